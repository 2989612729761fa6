"""Runs through the job queue. `petri.simulate`, which the command line calls, is the reference for sameness."""

import math
import random

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from core.audit.triggers import drop_triggers
from core.errors import Refused, UnauditedWrite
from core.jobs import RunningJob, cancel_job, run_pending_jobs, running
from core.jobs.execution import claim
from core.jobs.running import Interrupted
from core.jobs.services import prune_finished_jobs
from core.models import AuditEvent, Job
from core.services.records import save_record
from sif_registry.services import save_sif
from sifcalc import petri
from simulation.models import Chunk, Run
from simulation.runs import cancel_run, jobs, latest_cross_check, services, start_run
from tests.simulation.runs.support import MISSION, RATE, make_net, one_part, stored

HISTORIES = 200_000


def finished(subject, by, **settings):
    run = start_run(subject, by=by, **{"histories": HISTORIES, "seed": 1} | settings)
    run_pending_jobs()
    return stored(run)


def join(run):
    """One more worker takes the run's waiting job."""
    share = jobs.Share(Run.objects.get(pk=run.pk), RunningJob(claim(Job.objects.get(state="queued").pk)))
    share.invite_another_worker()
    return share


def test_a_net_gives_its_closed_form(net, engineer):
    (estimate,) = finished(net, engineer).output["observers"].values()
    assert estimate["mean"] == pytest.approx(1 + math.expm1(-RATE * MISSION) / (RATE * MISSION), rel=0.01)
    assert not Chunk.objects.exists()
    assert set(Job.objects.values_list("state", flat=True)) == {"succeeded"}


@pytest.mark.parametrize(("precision", "order"), [(None, 0), (0.006, 1), (0.006, 2), (0.0001, 3)])
def test_any_order_of_workers_and_lost_chunks_gives_the_same_result(net, engineer, precision, order):
    settings = {"histories": HISTORIES, "precision": precision, "seed": 5}
    run, chance = start_run(net, by=engineer, **settings), random.Random(order)
    in_hand = {share: share.take() for share in [join(run) for _ in range(3)]}
    while in_hand:
        share = chance.choice(list(in_hand))
        index = in_hand.pop(share)
        if chance.random() > 0.3:
            share.submit_chunk(index, share.compute(index))
        if (following := share.take()) is not None:
            in_hand[share] = following
    for _ in range(2):
        services.finish_run(share.run)
    assert stored(run).result.output == petri.simulate(net.document, **settings)
    assert (stored(run).histories_done < run.histories) == (precision == 0.006)
    assert AuditEvent.objects.filter(action="net.simulation_finished").count() == 1


def test_a_run_in_many_turns_gives_the_same_result(net, engineer, monkeypatch):
    monkeypatch.setattr(running, "TURN_SECONDS", 0)
    assert finished(net, engineer).output == petri.simulate(net.document, histories=HISTORIES, seed=1)
    assert Job.objects.count() == 2


def test_a_worker_that_lost_its_claim_stores_nothing(net, engineer):
    share = join(start_run(net, by=engineer))
    index = share.take()
    Job.objects.filter(pk=share.job.id).update(claim=None)
    with pytest.raises(Interrupted):
        share.submit_chunk(index, share.compute(index))
    assert not Chunk.objects.exists()


@pytest.mark.parametrize("cancel", [cancel_run, lambda run, by: cancel_job(run.progress.job, by=by)])
def test_cancelling_stops_every_worker_and_leaves_no_result(net, engineer, cancel):
    run = start_run(net, by=engineer)
    shares = [join(run), join(run)]
    cancel(stored(run), by=engineer)
    assert [share.take() for share in shares] == [None, None]
    run_pending_jobs()
    assert (stored(run).state, stored(run).finished) == ("cancelled", None)


def test_a_run_keeps_its_job_when_old_jobs_are_pruned(net, engineer):
    run = start_run(net, by=engineer)
    join(run)
    cancel_run(stored(run), by=engineer)
    Job.objects.update(state="cancelled", finished_at="2020-01-01T00:00Z")
    assert Job.objects.count() > 1
    prune_finished_jobs()
    assert (Job.objects.count(), stored(run).state) == (1, "cancelled")


def test_a_run_counts_once_against_the_limits(net, engineer, settings):
    settings.JOBS_PER_USER = services.RUNS_PER_USER + 1
    first = start_run(net, by=engineer)
    for _ in range(4):
        join(first)
    for _ in range(services.RUNS_PER_USER - 1):
        start_run(net, by=engineer)
    with pytest.raises(Refused, match="3 simulations"):
        start_run(net, by=engineer)
    cancel_run(stored(first), by=engineer)
    assert start_run(net, by=engineer).state == "queued"


def test_a_net_that_goes_wrong_fails_with_its_reason(plant, engineer):
    loop = {"name": "spin", "delay": {"type": "immediate"}, "inputs": {"down": 1}, "outputs": {"down": 1}}
    document = one_part()
    document["transitions"].append(loop)
    run = finished(make_net(plant, document=document), engineer)
    assert (run.state, run.finished) == ("failed", None)
    assert "spin" in run.progress.job.error


def test_a_sif_is_confirmed_until_its_document_changes(sif, engineer):
    assert latest_cross_check(sif) is None
    run = finished(sif, engineer)
    assert run.result.comparison["exact"] == pytest.approx(1e-7 * 8760, rel=0.01)  # two parts, each λτ/2
    assert run.result.comparison["outcome"] in ("confirms", "near_miss")  # as 999 seeds in 1,000 give
    beyond = finished(sif, engineer, test_duration="24 h", histories=20_000)
    assert beyond.result.comparison["outcome"] == "differs_as_expected"
    assert (latest_cross_check(sif), latest_cross_check(sif).outdated) == (run, False)
    sif.mission_time = 8760
    save_sif(sif, by=engineer)
    assert latest_cross_check(sif).outdated


def test_a_nets_run_is_outdated_by_its_document_alone(net, engineer):
    run = start_run(net, by=engineer)
    net.description = "Reworded"
    save_record(net, by=engineer)
    assert not stored(run).outdated
    net.document = one_part(2 * RATE)
    save_record(net, by=engineer)
    assert stored(run).outdated


def test_a_result_never_changes_unnoticed(net, engineer):
    run = finished(net, engineer)
    with pytest.raises(Refused, match="finished"):
        cancel_run(run, by=engineer)
    with pytest.raises(UnauditedWrite):
        run.result.save()
    assert not list(services.altered_simulations())
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        drop_triggers(connection)
        cursor.execute("UPDATE simulation_run SET seed = 2")
    assert "was altered" in next(services.altered_simulations())


@pytest.mark.parametrize(
    "bad", [{"histories": 0}, {"histories": 10**10}, {"precision": 5}, {"seed": -1}, {"repair_crews": 1}, {"sead": 1}]
)
def test_bad_settings_are_refused_by_name(net, engineer, bad):
    with pytest.raises(ValidationError) as refusal:
        start_run(net, by=engineer, **bad)
    assert list(refusal.value.error_dict) == list(bad)
    assert not Run.objects.exists()
