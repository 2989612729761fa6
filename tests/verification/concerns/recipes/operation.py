"""Concerns as operated. The SIF is that of `make_tagged_sif`, tested yearly."""

from datetime import timedelta

from django.utils import timezone

from core.changes import SYSTEM
from core.roles import Role
from core.services.plants import save_plant
from core.services.records import save_record
from operations.field.standings import weigh_what_is_due
from operations.models import Demand, ProofTest
from operations.operated.standings import reassess
from operations.records.services import record_event, withdraw_event
from sif_registry.models import DeviceModel, Instrument
from tests.factories import make, make_user
from tests.operations.factories import (
    make_bypass,
    make_demand,
    make_failure,
    make_tagged_sif,
    make_test,
    put_in_service,
)
from tests.sif_registry.revisions.support import alter
from tests.verification.concerns.recipes import recipe


def ago(days):
    return timezone.now() - timedelta(days=days)


def in_service(plant, days=100, **fields):
    return put_in_service(make_tagged_sif(plant, **fields), ago(days).date())


def assessed(sif):
    reassess(sif.pk)
    return sif


@recipe("awaiting_assessment")
def not_yet_assessed(plant):
    return in_service(plant)


@recipe("no_figure_as_operated")
def tested_before_service(plant):
    sif = make_tagged_sif(plant)
    make_test(sif, ago(10))
    return assessed(sif)


@recipe("design_in_doubt")
def doubtful_design(plant):
    return assessed(in_service(plant, sensors={"beta": 0.001}))


@recipe("bypassed", "short_as_operated")
def bypassed(plant):
    sif = in_service(plant)
    make_bypass(sif, ago(1))
    return assessed(sif)


@recipe("shared_instrument_bypassed")
def bypassed_for_another(plant):
    sif = in_service(plant)
    shared = Instrument.objects.get(tag="PT-1A")
    other = make_tagged_sif(
        plant, "SIF-2", 2, sensors={"voting": "1oo1", "beta": None, "channel": [{"instruments": [shared.pk]}]}
    )
    make_bypass(other, ago(1), instruments=[shared.pk])
    return assessed(sif)


@recipe("failure_not_repaired", "degraded")
def one_transmitter_failed(plant):
    sif = in_service(plant)
    make_failure(Instrument.objects.get(tag="PT-1A"), ago(1))
    return assessed(sif)


@recipe("left_failed")
def left_failed(plant):
    sif = in_service(plant)
    make_test(sif, ago(1), as_found="fail", as_left="fail")
    return assessed(sif)


@recipe("tested_group_unknown")
def naming_a_group_that_is_not_there(plant):
    sif = in_service(plant)
    passed = {"performed_at": ago(1), "performed_by": "Day shift", "as_found": "pass", "as_left": "pass"}
    record_event(ProofTest(plant=plant, sif=sif, groups=["Sensor: Long gone"], **passed), by=SYSTEM, as_history=True)
    return assessed(sif)


@recipe("test_overdue")
def overdue_but_within_target(plant):
    return assessed(in_service(plant, days=400))


@recipe("test_undated")
def without_an_interval(plant):
    sif = in_service(plant)
    plant.proof_test_interval = None
    save_plant(plant, by=SYSTEM)
    return sif


@recipe("failed_demand", "not_low_demand", "demand_rate", "spurious_trips")
def many_demands(plant):
    sif = in_service(plant, demand_rate=0.1, max_spurious_trip_rate=0.1)
    for day in range(1, 7):
        make_demand(sif, ago(day * 10), outcome="failure" if day == 6 else "success")
        make_demand(sif, ago(day * 10 + 1), kind=Demand.Kind.SPURIOUS)
    return assessed(sif)


@recipe("useful_life_past", "useful_life_near")
def ageing(plant):
    sif = in_service(plant)
    alter(DeviceModel.objects.get(name="Valve 1"), useful_life=50 * 24.0)
    alter(DeviceModel.objects.get(name="Transmitter 1"), useful_life=110 * 24.0)
    return assessed(sif)


@recipe("unreviewed_pass", "record_eased")
def eased_by_one_person(plant):
    sif, lead = in_service(plant), make_user("lead", plant, Role.ENGINEER, Role.TECHNICIAN)
    valve = alter(DeviceModel.objects.get(name="Valve 1"), lambda_du=1e-4)
    valve.lambda_du = 1e-7
    save_record(valve, by=lead, reason="New data sheet")
    failure = make_failure(Instrument.objects.get(tag="XV-1"), ago(5), ago(4))
    withdraw_event(failure, by=lead, reason="The wrong tag")
    return assessed(sif)


@recipe("worse_in_the_field")
def another_tag_of_its_model_keeps_failing(plant):
    sif = assessed(in_service(plant))
    twin = make(
        Instrument, plant, tag="XV-9", device=DeviceModel.objects.get(name="Valve 1"), installed_on=ago(90).date()
    )
    for day in (50, 30, 10):
        make_failure(twin, ago(day), ago(day - 1))
    weigh_what_is_due()
    return assessed(sif)
