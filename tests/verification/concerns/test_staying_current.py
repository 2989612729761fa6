"""Stored concerns follow the records that they were found in, and counts as operated follow the clock."""

from datetime import timedelta

import pytest
from django.utils import timezone

from core.changes import SYSTEM
from core.jobs import run_pending_jobs
from core.results.audit import altered_results
from core.services.plants import save_plant
from operations.field.standings import watch_earlier_failures, weigh_what_is_due
from operations.models import FieldStanding
from operations.operated.standings import reassess
from reports.dashboard.summary import summarise
from reports.pdf.editions import standing_revision
from reports.pdf.verification import verification_pdf
from sif_registry.models import DeviceModel, Sif
from sif_registry.verdicts import verdict_of
from simulation.runs.services import start_run
from tests.factories import make_device, make_sif, result_of, simple_design
from tests.operations.clock import stop_clock
from tests.operations.factories import make_bypass
from tests.reports.pdf.reading import absent
from tests.sif_registry.revisions.support import alter, approved
from tests.verification.concerns.recipes import operation, records
from tests.verification.pages.helpers import words

ALL_CLEAR = "Every SIF meets its requirement"


def verdicts(sif):
    return verdict_of(Sif.objects.get(pk=sif.pk))


def test_a_simulation_that_agrees_settles_one_that_did_not(plant):
    sif = records.contradicted(plant)
    assert verdicts(sif).as_designed.label == "Passes, in doubt"
    start_run(sif, by=SYSTEM, histories=20_000, seed=2)
    run_pending_jobs()
    assert verdicts(sif).as_designed.label == "Passes"
    assert list(altered_results()) == []


def test_an_approved_report_is_not_served_as_present_once_the_pass_is_in_doubt(plant):
    sif = make_sif(plant)
    approved(sif)
    assert standing_revision(sif)
    records.contradict(sif)
    assert standing_revision(sif) is None
    assert absent(verification_pdf(sif), "As designed: Passes, in doubt", "disagrees with the exact figure") == []


def test_links_follow_a_new_plant_code(plant):
    sif = make_sif(plant)
    plant.code = "NEW"
    save_plant(plant, by=SYSTEM)
    assert {each["url"].split("/")[2] for each in result_of(sif).concerns} == {"NEW"}


@pytest.mark.parametrize("twin", ["XV-01", "xv 1", "ХV-1"], ids=["zero", "space", "cyrillic"])
def test_one_valve_spelled_twice_is_no_sound_redundancy(plant, twin):
    device = make_device(plant)
    channel = [{"device": device.pk, "instruments": ["XV-1", twin]}]
    sif = make_sif(plant, design=simple_design(device, voting="1oo2", beta=0.1, channel=channel))
    assert [each.code for each in verdicts(sif).as_designed.errors] == ["look_alike_tags"]


def test_all_clear_is_said_only_while_both_axes_are_plain_passes(plant, engineer, client_for, monkeypatch):
    def all_clear():
        return ALL_CLEAR in words(client_for(engineer).get(plant.get_absolute_url()))

    sif = operation.in_service(plant, days=360)
    assert not all_clear()  # not assessed yet
    reassess(sif.pk)
    assert all_clear()

    # Only time passes: the yearly test is now overdue, though the figure is still far within its target.
    stop_clock(monkeypatch, timezone.now() + timedelta(days=10))
    assert not all_clear()
    reassess(sif.pk)
    assert verdicts(sif).as_operated.label == "Passes, in doubt"
    assert summarise([plant]).totals["in_doubt_as_operated"] == 1
    assert not all_clear()


def test_a_bypass_ends_the_all_clear_before_any_worker_has_looked(plant, engineer, client_for):
    sif = operation.assessed(operation.in_service(plant))
    make_bypass(sif, operation.ago(0.1))
    text = words(client_for(engineer).get(plant.get_absolute_url()))
    assert ALL_CLEAR not in text
    assert "Bypassed (the whole function)" in text


def test_field_failures_put_a_pass_in_doubt_until_the_rate_allows_for_them(plant):
    sif = operation.another_tag_of_its_model_keeps_failing(plant)
    assert [each.code for each in verdicts(sif).as_operated.errors] == ["worse_in_the_field"]
    assert summarise([plant]).totals["in_doubt_as_operated"] == 1

    # As after an upgrade, the failures are there and the row is not.
    FieldStanding.objects.all().delete()
    watch_earlier_failures()
    weigh_what_is_due()
    assert verdicts(sif).as_operated.errors

    alter(DeviceModel.objects.get(name="Valve 1"), lambda_du=2e-3)  # at least 4 failures in 90 days
    weigh_what_is_due()
    assert "worse_in_the_field" not in [each.code for each in verdicts(sif).concerns]
