from math import expm1

import pytest
from pytest import approx  # noqa: PT013

import sifcalc
from core.changes import SYSTEM
from core.jobs import run_pending_jobs
from core.models import AuditEvent, Job
from core.results.catching_up import find_what_was_left
from core.services.plants import save_plant
from core.services.records import save_record
from sif_registry.models import Instrument, Sif
from sif_registry.services import save_sif
from tests.factories import make_device, make_sif, result_of, simple_design
from verification import outdating, services
from verification.models import Result, Standing, with_status


def two_in_series(rate, interval=8760):
    """The mean of 1 - exp(-2λt) over one interval. The repair time adds 0.2 %."""
    exposure = 2 * rate * interval
    return approx(1 + expm1(-exposure) / exposure, rel=0.003)


@pytest.fixture
def device(plant):
    return make_device(plant)


def statuses():
    return set(with_status(Sif.objects.all()).values_list("status", flat=True))


def test_a_saved_sif_has_a_result_that_its_document_reproduces(plant):
    result = result_of(make_sif(plant))
    assert (result.status, result.pfd_avg) == ("pass", two_in_series(1e-7))
    assert sifcalc.calculate(result.document) == result.output
    assert (result.document_hash, result.engine_version) == (
        sifcalc.document_hash(result.document),
        sifcalc.ENGINE_VERSION,
    )


def test_a_worse_rate_fails_the_sifs_that_use_it_and_says_why(plant, device, engineer):
    user, bystander = make_sif(plant), make_sif(plant, "SIF-2", simple_design(make_device(plant, "Other")))
    device.lambda_du = 2e-6
    save_record(device, by=engineer, reason="New certificate")

    assert (result_of(user).status, result_of(user).pfd_avg) == ("fail", two_in_series(2e-6))
    assert (user.results.count(), bystander.results.count()) == (2, 1)
    event = AuditEvent.objects.filter(record_type="sif", record_id=user.pk).first()
    assert event.reason == "engineer changed the device model Transmitter: λDU. Reason: New certificate"
    assert {"label": "Verdict", "before": "Passes", "after": "Fails"} in event.detail["differences"]


def test_a_plant_default_reaches_only_the_sifs_that_rely_on_it(plant, device):
    own = simple_design(device)
    for subsystem in own["subsystems"]:
        subsystem["groups"][0]["proof_test_interval"] = "1 y"
    relying, independent = make_sif(plant), make_sif(plant, "SIF-2", own)
    plant.proof_test_interval = 17520
    save_plant(plant, by=SYSTEM)
    assert result_of(relying).pfd_avg == two_in_series(1e-7, 17520)
    assert independent.results.get() == result_of(independent)


def test_replacing_an_instruments_model_flows_into_its_sif(plant, device):
    sif = make_sif(plant, design=simple_design(device, channel=[{"device": device.pk, "instruments": ["XV-1"]}]))
    valve = Instrument.objects.get()
    valve.device = make_device(plant, "Worse", lambda_du=3e-7)
    save_record(valve, by=SYSTEM)
    assert result_of(sif).pfd_avg == two_in_series(2e-7)


@pytest.mark.parametrize(
    ("settings", "needed"),
    [
        ({"channel": []}, "add an element"),
        ({"channel": [{}]}, "choose a device"),
        ({"voting": "1oo2"}, "common-cause factor"),
        ({"partial_test_interval": "1 month"}, "coverage of the partial test"),
    ],
)
def test_an_unfinished_sif_is_incomplete_and_has_no_figures(plant, device, settings, needed):
    result = result_of(make_sif(plant, design=simple_design(device, **settings)))
    assert (result.status, result.output, result.pfd_avg) == ("incomplete", None, None)
    assert needed in result.verdict


def test_a_sif_without_a_final_element_does_not_pass(plant, device):
    result = result_of(make_sif(plant, design={"subsystems": simple_design(device)["subsystems"][:1]}))
    assert (result.status, result.verdict) == ("incomplete", "Add a final element subsystem.")


def test_a_sif_without_a_requirement_has_figures_but_does_not_pass(plant):
    result = result_of(make_sif(plant, target_sil=None))
    assert (result.status, result.pfd_avg) == ("incomplete", two_in_series(1e-7))


def test_filling_in_a_device_completes_its_sifs(plant):
    device = make_device(plant, lambda_du=None, data_pending=True)
    sif = make_sif(plant)
    assert result_of(sif).status == "incomplete"
    device.lambda_du, device.data_pending = 1e-7, False
    save_record(device, by=SYSTEM)
    assert result_of(sif).status == "pass"


def test_a_default_that_the_engine_refuses_makes_the_sif_incomplete(plant):
    sif = make_sif(plant)
    plant.proof_test_interval = 0.01
    save_plant(plant, by=SYSTEM)
    assert result_of(sif).status == "incomplete"


def test_a_certificate_without_pfh_leaves_a_high_demand_sif_incomplete(plant):
    make_device(plant, lambda_du=None, pfd_avg=1e-4, certified_sil=3)
    assert result_of(make_sif(plant, mode="high_demand")).status == "incomplete"


def test_many_sifs_are_outdated_at_once_and_verified_by_one_job(plant, device, monkeypatch):
    monkeypatch.setattr(outdating, "VERIFIED_BEFORE_RESPONDING", 2)
    sifs = [make_sif(plant, f"SIF-{number}") for number in range(4)]
    device.lambda_du = 2e-6
    save_record(device, by=SYSTEM)
    assert (statuses(), result_of(sifs[0])) == ({"outdated"}, None)

    sifs[0].name = "Edited while the job waits"
    save_sif(sifs[0], by=SYSTEM)
    assert (result_of(sifs[0]).status, Job.objects.count()) == ("fail", 1)
    run_pending_jobs()
    assert statuses() == {"fail"}


def test_a_calculation_overtaken_by_a_change_is_dropped(plant, device, monkeypatch):
    sif = make_sif(plant)
    calculate = services.calculate_draft

    def change_meanwhile(draft):
        monkeypatch.undo()
        device.lambda_du = 2e-6
        save_record(device, by=SYSTEM)
        return calculate(draft)

    monkeypatch.setattr(services, "calculate_draft", change_meanwhile)
    services.verify(sif.pk)
    assert result_of(sif).status == "fail"


def test_the_sweep_verifies_what_a_dead_process_left(plant):
    sif = make_sif(plant)
    Standing.objects.update(outdated=True)
    find_what_was_left()
    run_pending_jobs()
    assert result_of(sif) == Result.objects.get()


def test_a_crash_of_the_engine_never_leaves_a_pass(plant, device, monkeypatch):
    sif = make_sif(plant)
    monkeypatch.setattr(sifcalc, "calculate", lambda document: 1 / 0)
    device.lambda_du = 2e-7
    save_record(device, by=SYSTEM)
    assert result_of(sif).status == "incomplete"
