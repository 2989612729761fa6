"""Concerns as designed that come from the records around the calculation."""

from unittest import mock

from core.changes import SYSTEM
from core.jobs import run_pending_jobs
from sif_registry.models import Sif
from sif_registry.models.srs import Srs
from sif_registry.requirements import set_requirement
from sif_registry.services import save_sif
from sif_registry.srs.services import save_srs
from simulation.runs import services as runs
from tests.factories import make_device, make_sif, simple_design
from tests.verification.concerns.recipes import recipe
from tests.verification.pages.helpers import outdate
from verification.concerns import checks


@recipe("input_missing")
def unfinished(plant):
    return make_sif(plant, design={"subsystems": []})


@recipe("out_of_date")
def waiting(plant):
    return outdate(make_sif(plant))


@recipe("check_failed")
def broken_check(plant):
    with mock.patch.object(checks, "concern_checks", [lambda subject: 1 / 0]):
        return make_sif(plant)


@recipe("several_tags_as_one", "look_alike_tags", "coverage_above_device", "example_data")
def slips(plant):
    device = make_device(plant, "예시 밸브", is_example=True, proof_test_coverage=0.6)
    channel = [{"device": device.pk, "instruments": ["XV-01", "XV 1", "XV-2A/B"]}]
    return make_sif(
        plant, design=simple_design(device, voting="1oo3", beta=0.1, proof_test_coverage=0.9, channel=channel)
    )


@recipe("srs_row_without_group")
def trip_point_of_a_removed_group(plant):
    sif = make_sif(plant)
    [group] = sif.design["subsystems"][0]["groups"]
    save_srs(Srs(plant=plant, sif=sif, measurements={group["id"]: {"trips": "signal"}}), by=SYSTEM)
    sif.design["subsystems"][0]["groups"] = [{"channel": [{"device": make_device(plant, "Switch").pk}]}]
    return save_sif(sif, by=SYSTEM)


@recipe("shared_instrument")
def one_tag_twice(plant):
    device = make_device(plant)
    channel = [{"device": device.pk, "instruments": ["XV-1", "XV-1"]}]
    return make_sif(plant, design=simple_design(device, voting="1oo2", beta=0.1, channel=channel))


@recipe("simulation_disagrees")
def contradicted(plant):
    return contradict(make_sif(plant))


def contradict(sif):
    compare = runs.compare
    with mock.patch.object(runs, "compare", lambda *given, **more: compare(*given, **more) | {"outcome": "disagrees"}):
        runs.start_run(sif, by=SYSTEM, histories=1000, seed=1)
        run_pending_jobs()
    return Sif.objects.get(pk=sif.pk)


@recipe("target_does_not_suit_mode")
def continuous_with_a_low_demand_source(plant):
    sif = make_sif(plant, mode="continuous", target_sil=1)
    set_requirement(sif, source=make_device(plant, "Any record"), by=SYSTEM, mode="low_demand", rrf=20)
    return sif
