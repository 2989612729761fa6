"""What linked sequences and sizings do to a SIF's verdict."""

import json
from copy import deepcopy

import pytest

import sifcalc
from config.cli import main
from core.changes import SYSTEM
from core.exchange.writing import plant_file
from core.imports import importers
from core.jobs import run_pending_jobs
from core.results.catching_up import find_what_was_left
from core.services.records import archive_record, restore_record
from reports.pdf import verification_pdf
from sif_registry.models import Sif
from sif_registry.revisions import basis
from sif_registry.services import save_sif
from sifcalc.errors import DocumentError, Problem
from sifcalc.hydraulics.sequence.starters import shutdown_valve
from simulation.models.sequences import HydraulicSequence
from simulation.models.sizing import Sizing
from simulation.sequences.services import run, save_sequence
from simulation.sizing.api import VALVE
from simulation.sizing.services import save_sizing
from tests.core.api.clients import ANY_VERSION, api_for, created
from tests.factories import make_plant, make_sif, result_of
from tests.reports.pdf.reading import absent
from tests.sifcalc.hydraulics.sequence.circuits import actuator, bank, circuit
from tests.verification.pages.helpers import words
from tests.verification.timing.test_budgets import budget, require, timed_sif
from verification.services import verify
from verification.timing import supply_times

STALLS = {"spring_preload": "5 kN"}  # against 1.5 kN of friction and 8 kN at the seat
SLOW = {"valve": {"cv": 0.02}}  # 0.75 L at about 30 bar through Cv 0.02 takes some 25 s


def valve(step="Close shutdown valve", **changes):
    document = shutdown_valve()
    document["steps"][0]["name"] = step
    document["actuators"][0] |= {"step": step, **changes}
    return document


def link(sif, document, name="Stroke", *, simulate=True):
    sequence = save_sequence(HydraulicSequence(plant=sif.plant, name=name, sif=sif, document=document), by=SYSTEM)
    if simulate:
        run(sequence, by=SYSTEM)
    return sequence


def size(sif, **changes):
    return save_sizing(Sizing(plant=sif.plant, name="Bank", sif=sif, document=VALVE | changes), by=SYSTEM)


def slow_recharge(sif):
    """450 L at 1 L/s."""
    pumps = [{"flow": "1 L/s", "cut_in": "90 bara", "cut_out": "100 bara"}]
    return link(sif, circuit(bank=bank(1000, 50), recharge={"pumps": pumps, "volume": "450 L", "limit": "2 min"}))


def rebudget(sif, time_budget):
    sif = Sif.objects.get(pk=sif.pk)
    sif.time_budget = time_budget
    save_sif(sif, by=SYSTEM)


def standing(sif):
    """The status and the codes of the errors, once the document alone has been seen to give the same."""
    result = result_of(sif)
    assert sifcalc.calculate(result.document) == result.output
    assert result.output["meets_target"] is (result.status == "pass")
    return result.status, {each["code"] for each in result.output["findings"] if each["severity"] == "error"}


def warned_of(sif):
    return " ".join(concern.message for concern in result_of(sif).as_designed.warnings)


@pytest.mark.parametrize("time_budget", [budget(), budget(None), {}], ids=["timed", "untimed", "no budget"])
def test_a_slow_valve_fails_the_sif_whatever_its_step_is_called(plant, time_budget):
    sif = make_sif(plant, time_budget=time_budget)
    require(sif, "10 s")
    link(sif, valve(**SLOW))
    status, errors = standing(sif)
    assert status == "fail"
    assert {"response_too_slow", "response_step_not_counted"} <= errors


def test_a_step_that_the_budget_loses_leaves_the_sif_incomplete_and_a_renamed_one_does_not(plant):
    sif = timed_sif(plant)
    sequence = link(sif, valve(" CLOSE "))
    assert standing(sif) == ("pass", set())
    assert "hydraulics" not in result_of(sif).document["response_time"]  # as release 0.1.0 had it
    renamed = budget()
    renamed["steps"][1]["name"] = "닫기"
    for time_budget in (renamed, {"steps": budget()["steps"][:1]}, {}):
        rebudget(sif, time_budget)
        assert standing(sif)[0] == "incomplete"
        assert "response_step_not_counted" in standing(sif)[1]
    rebudget(sif, budget())
    sequence.document = valve("닫기")
    save_sequence(sequence, by=SYSTEM)
    assert standing(sif) == ("incomplete", {"response_step_outdated"})
    run(sequence, by=SYSTEM)
    assert standing(sif) == ("pass", set())


def test_every_simulated_step_must_be_counted_and_in_its_order(plant):
    """Each stroke takes 35.6 s, so 20 + 2 × 35.6 s is over 80 s, although the two alone are not."""
    sif = make_sif(plant)
    require(sif, "80 s")
    steps = [{"name": "Go"}, {"name": "Then", "after": ["Go"]}]
    link(sif, circuit(actuator(), actuator(name="B", step="Then"), steps=steps))
    first = [{"name": "Sense", "time": "20 s"}, {"name": "Go", "after": ["Sense"]}]
    for more, expected in [
        ([], ("incomplete", {"response_step_not_counted"})),
        ([{"name": "Then"}], ("incomplete", {"response_order_differs"})),
        ([{"name": "Then", "after": ["Go"]}], ("fail", {"response_too_slow"})),
    ]:
        rebudget(sif, {"steps": first + more})
        assert standing(sif) == expected


def test_sequences_whose_names_differ_only_in_spacing_both_count(plant):
    sif = timed_sif(plant)
    link(sif, valve("Close", **SLOW), "Cold  oil")
    link(sif, valve("Close"), "Cold oil")
    assert standing(sif) == ("fail", {"response_too_slow"})


@pytest.mark.parametrize(
    ("cause", "phrase"),
    [
        (lambda sif: link(sif, valve(**STALLS)), "stalls at"),
        (lambda sif: link(sif, circuit(bank=bank(10, 50))), "The bank runs out"),  # 5 L at most, for a stroke of 10 L
        (lambda sif: size(sif, installed_bottles=1), "1 installed, 2 needed"),
    ],
    ids=["stall", "empty bank", "too few bottles"],
)
def test_hydraulics_that_cannot_act_fail_a_sif_with_no_time_to_keep(plant, engineer, client_for, cause, phrase):
    sif, other = make_sif(plant), make_sif(plant, "SIF-2")
    model = cause(sif)
    assert standing(sif) == ("fail", {"hydraulics_failed"})
    shown = api_for(engineer).get(f"/api/v1/sifs/{sif.pk}/").json()
    (told,) = shown["hydraulic_shortfalls"]
    assert (shown["status"], phrase in told) == ("fail", True)
    for address in ("response-time", "srs"):
        assert phrase in api_for(engineer).get(f"/api/v1/sifs/{sif.pk}/{address}/").text
        assert phrase in words(client_for(engineer).get(f"/plants/P1/sifs/{sif.pk}/{address}/"))
    assert any(phrase in text for text in basis.shortfalls(basis.freeze(sif, brief=True)))

    archive_record(model, by=SYSTEM)
    assert standing(sif) == ("pass", set())
    assert phrase in warned_of(sif)
    restore_record(model, by=SYSTEM)
    assert standing(sif)[0] == "fail"
    address = f"/api/v1/{'sizings' if isinstance(model, Sizing) else 'hydraulic-sequences'}/{model.pk}/"
    assert api_for(engineer).patch(address, {"sif": other.pk}, format="json", headers=ANY_VERSION).status_code == 200
    assert (standing(sif)[0], standing(other)[0]) == ("pass", "fail")


def test_the_report_and_the_command_line_say_why_it_fails(plant, tmp_path, capsys):
    size(sif := make_sif(plant), installed_bottles=1)
    assert not absent(verification_pdf(sif), "1 installed, 2 needed")
    (file := tmp_path / "sif.json").write_text(json.dumps(result_of(sif).document))
    main(["calc", str(file), "--json"])
    assert json.loads(capsys.readouterr().out)["meets_target"] is False


def test_the_verdict_follows_each_change_of_a_sizing(plant):
    sif = make_sif(plant)
    sizing = size(sif, installed_bottles=2)
    for changes, expected in [
        ({"installed_bottles": 1}, ("fail", {"hydraulics_failed"})),
        ({"installed_bottles": 9, "supply_pressure": "400 barg"}, ("incomplete", {"hydraulics_unproven"})),
        ({}, ("pass", set())),
    ]:
        sizing.document = VALVE | changes
        save_sizing(sizing, by=SYSTEM)
        assert standing(sif) == expected
    assert "gives no installed bottles" in warned_of(sif)


def test_a_slow_recharge_puts_the_pass_in_doubt_and_an_edit_does_not_clear_it(plant, engineer):
    sequence = slow_recharge(sif := make_sif(plant))
    assert standing(sif) == ("pass", {"hydraulics_recharge_failed"})
    assert any("its limit of 120 s" in text for text in basis.shortfalls(basis.freeze(sif, brief=True)))
    sequence.document = deepcopy(sequence.document) | {"recharge": None}
    save_sequence(sequence, by=SYSTEM)
    assert standing(sif) == ("incomplete", {"hydraulics_unproven"})
    (told,) = api_for(engineer).get(f"/api/v1/sifs/{sif.pk}/").json()["hydraulic_shortfalls"]
    assert told == "Hydraulic sequence Stroke: It has not been run as it is now, so it may fail."
    run(sequence, by=SYSTEM)
    assert standing(sif) == ("pass", set())
    assert "does not check that the bank is recharged" in warned_of(sif)


def test_a_warning_of_a_model_is_a_concern_of_its_sif(plant):
    link(sif := make_sif(plant), valve(spring_preload="10 kN"))  # 10 kN against 9.5 kN and the back pressure
    assert "of stalling" in warned_of(sif)


@pytest.mark.parametrize("key", ["friction", "load", "line", "opening_time"])
def test_an_input_left_out_of_a_sequence_is_noted(plant, key):
    del (document := valve())["actuators"][0][key]
    link(whole := make_sif(plant), valve(), "Whole")
    link(idealised := make_sif(plant, "SIF-2"), document)
    noted = [
        [each.message for each in result_of(sif).as_designed.notes if each.code == "hydraulics_idealised"]
        for sif in (whole, idealised)
    ]
    assert noted[0] == []
    assert key.replace("_", " ") in noted[1][0]


def test_the_api_and_a_plant_file_reach_the_same_verdict(plant, engineer):
    sif, api = timed_sif(plant), api_for(engineer)
    body = {"plant": "P1", "name": "Valve", "sif": sif.pk, "document": valve(**SLOW)}
    made = created(api.post("/api/v1/hydraulic-sequences/", body, format="json"))
    assert standing(sif)[0] == "incomplete"
    api.post(f"/api/v1/hydraulic-sequences/{made['id']}/run/")
    run_pending_jobs()
    size(make_sif(plant, "SIF-2"), installed_bottles=1)
    importers()["plant"].plan(copy := make_plant("P2"), plant_file(plant), {}).apply(SYSTEM)
    twins = Sif.objects.filter(plant=copy).order_by("tag")
    assert [standing(each)[0] for each in twins] == ["incomplete", "fail"]
    run_pending_jobs()
    assert [standing(each)[0] for each in (sif, *twins)] == ["fail"] * 3


def test_the_copy_of_its_times_that_an_earlier_release_kept_never_counts(plant):
    sif = timed_sif(plant)
    sequence = link(sif, valve("Close"))
    supply_times(sif, "Stroke", {"Close": 30}, by=SYSTEM)
    assert standing(sif) == ("pass", set())
    sequence.name = "Renamed"
    save_sequence(sequence, by=SYSTEM)
    assert standing(sif) == ("pass", set())


def upgrade(monkeypatch):
    for module in ("sifcalc", "sifcalc.hydraulics.sequence.report"):
        monkeypatch.setattr(f"{module}.ENGINE_VERSION", "99")


def test_an_upgrade_runs_the_models_again_before_it_verifies_their_sif(plant, monkeypatch):
    sif = timed_sif(plant)
    link(sif, valve("Close"))
    size(sif, installed_bottles=2)
    last = result_of(sif).pk
    upgrade(monkeypatch)
    find_what_was_left()
    run_pending_jobs()
    assert list(sif.results.filter(pk__gt=last).values_list("status", flat=True)) == ["pass"]


def test_a_sif_verified_before_its_models_after_an_upgrade_does_not_pass_meanwhile(plant, monkeypatch):
    link(sif := make_sif(plant), valve(**STALLS))
    upgrade(monkeypatch)
    verify(sif.pk)
    assert result_of(sif).status == "incomplete"
    find_what_was_left()
    run_pending_jobs()
    assert result_of(sif).status == "fail"


def test_a_sequence_that_the_new_engine_refuses_leaves_its_sif_incomplete(plant, monkeypatch):
    def refuse(*_, **__):
        raise DocumentError([Problem("bank", "Out of range.")])

    link(sif := make_sif(plant), valve())
    upgrade(monkeypatch)
    monkeypatch.setattr("sifcalc.hydraulics.sequence.calculate", refuse)
    monkeypatch.setattr("simulation.sequences.budget.validate", refuse)
    find_what_was_left()
    run_pending_jobs()
    assert result_of(sif).status == "incomplete"
