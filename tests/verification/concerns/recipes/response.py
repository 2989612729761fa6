"""The response time, and the hydraulics behind it."""

from django.db import connection

from core.changes import SYSTEM
from core.services.records import archive_record
from tests.factories import make_sif
from tests.operations.factories import make_test
from tests.simulation.test_sif_verdict import STALLS, link, rebudget, size, slow_recharge, valve
from tests.verification.concerns.recipes import recipe
from tests.verification.timing.test_budgets import budget, require, timed_sif
from verification.timing import supply_times


@recipe("response_step_not_counted", "hydraulics_failed")
def stalling_valve_under_another_name(plant):
    link(sif := timed_sif(plant), valve(**STALLS))
    return sif


@recipe("hydraulics_unproven", "response_order_differs", "response_one_limit")
def unrun_and_reordered_sequences(plant):
    link(sif := timed_sif(plant), valve(), simulate=False)
    supply_times(sif, "Bench", {"Close": 6}, by=SYSTEM, total=9)
    return sif


@recipe("hydraulics_recharge_failed", "hydraulics_idealised", "hydraulics_warning", "hydraulics_set_aside")
def slow_recharge_and_an_archived_bank(plant):
    slow_recharge(sif := make_sif(plant))
    archive_record(size(sif, installed_bottles=1), by=SYSTEM)
    return sif


@recipe("response_steps_in_parallel", "response_step_instant", "response_required_too_long")
def flattering_budget(plant):
    require(sif := make_sif(plant), "10 s")
    with connection.cursor() as cursor:  # the SRS refuses this, but a document may have it
        cursor.execute("UPDATE sif_registry_srs SET process_safety_time = %s WHERE sif_id = %s", [9 / 3600, sif.pk])
    sense, close = budget("0 s")["steps"]
    rebudget(sif, {"steps": [sense, close | {"after": []}]})
    return sif


@recipe("measured_too_slow")
def measured_over_the_requirement(plant):
    make_test(sif := timed_sif(plant), "2021-01-01", response_time="11 s")
    return sif


@recipe("measured_over_budget")
def measured_over_the_budget(plant):
    make_test(sif := timed_sif(plant), "2021-01-01", response_time="9 s")
    return sif


@recipe("response_too_slow", "response_step_failed", "response_step_outdated", "response_step_without_time")
def steps_without_sound_times(plant):
    steps = [{"name": "Slow", "time": "11 s"}, *({"name": name, "after": ["Slow"]} for name in "ABC")]
    require(sif := make_sif(plant, time_budget={"steps": steps}), "10 s")
    supply_times(sif, "Failed", {"A": "It stalls."}, by=SYSTEM)
    for times in ({"B": 1}, None):
        supply_times(sif, "Changed", times, by=SYSTEM)
    return sif


@recipe("no_required_response_time", "response_role_without_step", "response_time_assumed")
def thin_budget(plant):
    return make_sif(plant, time_budget={"steps": [{"name": "Close", "time": "5 s", "assumed": True}]})


@recipe("no_time_budget")
def no_budget(plant):
    require(sif := make_sif(plant), "10 s")
    return sif


@recipe("response_margin_small")
def most_of_the_process_safety_time(plant):
    require(sif := make_sif(plant, time_budget=budget()), "10 s", "process_safety_time")
    return sif
