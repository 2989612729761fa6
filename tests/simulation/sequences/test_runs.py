from copy import deepcopy

import pytest
from django.db import connection
from django.urls import reverse

import sifcalc
from config.cli import main
from core.audit.triggers import drop_triggers
from core.changes import SYSTEM
from core.errors import Refused
from core.exchange.writing import plant_file
from core.imports import importers
from core.jobs import cancel_job, run_pending_jobs
from core.pages.history import events_of
from core.results.audit import altered_results
from core.services.records import archive_record, restore_record
from reports.regulator.checking import recomputing
from sif_registry.design.simulations import simulations_of
from sif_registry.lifecycle import set_phase
from simulation.models.sequences import HydraulicSequence
from simulation.sequences import queries
from simulation.sequences.services import run, save_sequence, start_run
from tests.core.api.clients import ANY_VERSION, api_for, created, refusal
from tests.factories import make_plant, make_sif, result_of
from tests.sifcalc.hydraulics.sequence.circuits import actuator, circuit

TIME = pytest.approx(35.588, abs=1e-3)  # 10 L / (0.6 × π mm² × √(2 × 100 bar / 900 kg/m³))


def edit(sequence, by, reason="", **fields):
    sequence = HydraulicSequence.objects.get(pk=sequence.pk)
    for name, value in fields.items():
        setattr(sequence, name, value)
    return save_sequence(sequence, by=by, reason=reason)


def supplied(sif):
    return {each.source: None if each.outdated else each.times for each in simulations_of(sif)}


def test_a_job_stores_the_result_and_gives_its_times_to_the_budget(sequence, sif, engineer):
    assert result_of(sif).status == "incomplete"
    job = start_run(sequence, by=engineer)
    run_pending_jobs()
    job.refresh_from_db()
    result = queries.current_result(sequence)
    assert job.outcome == {"result": result.pk, "status": "completed"}
    assert (result.document, result.total_time, result.started_by) == (circuit(), TIME, "engineer")
    assert supplied(sif) == {sequence.name: {"Go": TIME}}
    assert result_of(sif).status == "pass"


def test_an_edit_outdates_the_times_and_a_stall_then_fails_the_sif(sequence, sif, engineer):
    first = run(sequence, by=engineer)
    edit(sequence, engineer, description="Words change nothing.")
    assert result_of(sif).status == "pass"
    sequence = edit(sequence, engineer, document=circuit(actuator(friction="200 kN")))
    assert (queries.current_result(sequence), result_of(sif).status) == (None, "incomplete")
    run(sequence, by=engineer)
    assert supplied(sif) == {sequence.name: {"Go": "A stalls at 0 % of its stroke."}}
    assert result_of(sif).status == "fail"
    assert sequence.results.get(pk=first.pk).document == circuit()


def test_the_times_follow_a_rename_a_move_and_the_archive(sequence, sif, plant, engineer):
    run(sequence, by=engineer)
    edit(sequence, engineer, name="Renamed")
    assert supplied(sif) == {"Renamed": {"Go": TIME}}
    other = make_sif(plant, "SIF-2")
    sequence = edit(sequence, engineer, sif=other)
    assert (supplied(sif), supplied(other)) == ({}, {"Renamed": {"Go": TIME}})
    archive_record(sequence, by=engineer)
    assert supplied(other) == {}
    restore_record(sequence, by=engineer)
    assert supplied(other) == {"Renamed": {"Go": TIME}}


def test_a_sif_in_service_is_never_changed_in_silence(sequence, sif, engineer):
    run(sequence, by=engineer)
    set_phase(sif, "operation", by=SYSTEM, reason="Commissioned")
    slower = circuit(actuator(friction="1 kN"))
    for fields in ({"document": slower}, {"sif": None}):
        with pytest.raises(Refused, match="in service"):
            edit(sequence, engineer, **fields)
    with pytest.raises(Refused, match="Give a reason"):
        archive_record(HydraulicSequence.objects.get(pk=sequence.pk), by=engineer)
    assert supplied(sif) == {sequence.name: {"Go": TIME}}
    edit(sequence, engineer, "Friction measured", document=slower)
    event = events_of(sif).get(action="sif.sequence_changed")
    assert (event.actor, event.reason) == ("engineer", "Friction measured")
    assert {"label": "Actuator A › friction", "before": "", "after": "1 kN"} in event.detail["differences"]


def test_a_run_cancelled_under_way_leaves_no_result(sequence, engineer, monkeypatch):
    job = start_run(sequence, by=engineer)
    validate = sifcalc.hydraulics.sequence.validate
    monkeypatch.setattr(sifcalc.hydraulics.sequence, "validate", lambda d: cancel_job(job, by=engineer) or validate(d))
    run_pending_jobs()
    job.refresh_from_db()
    assert (job.state, sequence.results.count()) == ("cancelled", 0)


def test_an_edit_during_the_run_keeps_its_times_out_of_the_budget(sequence, sif, engineer):
    def meddle(share):
        if share < 1:
            edit(sequence, engineer, document=circuit(actuator(friction="1 kN")))

    with pytest.raises(Refused, match="changed while"):
        run(sequence, by=engineer, progress=meddle)
    assert supplied(sif) == {sequence.name: None}


def test_another_engine_outdates_the_times(sequence, sif, monkeypatch):
    run(sequence, by=SYSTEM)
    monkeypatch.setattr(sifcalc, "ENGINE_VERSION", "99")
    assert supplied(sif) == {sequence.name: None}


def test_the_audit_finds_an_altered_result(sequence):
    run(sequence, by=SYSTEM)
    assert not list(altered_results())
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        drop_triggers(connection)
        cursor.execute("UPDATE simulation_sequenceresult SET total_time = 1")
    assert "was altered" in next(altered_results())


def test_the_recheck_forgives_last_digits_but_no_changed_time_or_curve(sequence):
    output = run(sequence, by=SYSTEM).output

    def difference(change):
        stored = deepcopy(output)
        change(stored)
        return recomputing.first_difference(stored, recomputing.integrate(circuit(), {"output": stored}))

    assert not difference(lambda stored: stored["curves"]["supply_flow"].__setitem__(0, 1e-12))
    assert "supply_flow" in difference(lambda stored: stored["curves"]["supply_flow"].__setitem__(9, 1.0))
    assert "duration" in difference(lambda stored: stored["steps"][0].update(duration=35.5))


def test_the_api_stores_runs_and_outdates(plant, sif, engineer):
    api, address = api_for(engineer), reverse("api:hydraulic-sequences-list")
    body = {"plant": "P1", "name": "Valve", "sif": sif.pk, "document": circuit(supply_pressure="100 bar")}
    assert "gauge or absolute" in refusal(api.post(address, body, format="json"), 400)["document.supply_pressure"]
    made = created(api.post(address, body | {"document": circuit()}, format="json"))
    address += f"{made['id']}/"
    assert (made["standing"], api.post(f"{address}run/").status_code) == ("not_run", 202)
    run_pending_jobs()
    found = api.get(address).json()
    assert (found["standing"], found["total_time"]) == ("completed", TIME)
    result = reverse("api:hydraulic-results-detail", args=[found["result"]])
    assert api.get(f"{result}curves/").json()["actuators"][0]["stroke"][-1] == 1
    changed = api.patch(address, {"document": circuit(time_limit="9 s")}, format="json", headers=ANY_VERSION).json()
    assert (changed["standing"], changed["total_time"], changed["result"]) == ("outdated", None, None)
    stored = api.get(result).json()
    assert (stored["outdated"], stored["document"], stored["output"]["total_time"]) == (True, circuit(), TIME)


def test_the_downloaded_document_runs_on_the_command_line(sequence, client_for, engineer, tmp_path, capsys):
    file = tmp_path / "sequence.json"
    file.write_bytes(client_for(engineer).get(reverse("sequence-document", args=["P1", sequence.pk])).content)
    assert main(["calc", str(file)]) == 0
    assert "The sequence ends after 35.59 s." in capsys.readouterr().out


def test_times_from_a_plant_file_count_only_once_they_have_been_simulated_here(sequence, sif, plant):
    run(sequence, by=SYSTEM)
    set_phase(sif, "operation", by=SYSTEM, reason="Commissioned")
    copy = make_plant("P2")
    plan = importers()["plant"].plan(copy, plant_file(plant), {})
    assert not plan.errors
    plan.apply(SYSTEM)
    twin = HydraulicSequence.objects.get(plant=copy).sif
    assert supplied(twin) == {sequence.name: None}
    run_pending_jobs()
    assert supplied(twin) == {sequence.name: {"Go": TIME}}
