"""The rules of the job table, with the test itself as the worker."""

import threading
from contextlib import suppress
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import OperationalError, connection, transaction
from django.utils import timezone

from core.changes import SYSTEM, change
from core.errors import Refused
from core.jobs import RunningJob, cancel_job, run_job, run_pending_jobs
from core.jobs.execution import MAX_ATTEMPTS, claim, recover_abandoned_jobs
from core.jobs.housekeeping import keep_running
from core.jobs.registry import JobKind, Sweep, job_kinds
from core.jobs.running import Interrupted
from core.jobs.services import prune_finished_jobs
from core.models import AuditEvent, Job, Unit
from core.roles import Role
from sifcalc.errors import DocumentError, Problem
from tests.factories import make_user
from tests.hooks import for_this_test


def stored(job):
    return Job.objects.get(pk=job.pk)


def fall_silent():
    Job.objects.update(heartbeat_at=timezone.now() - timedelta(minutes=5))
    recover_abandoned_jobs()


def test_a_job_runs_and_keeps_its_outcome(start):
    job = start()
    assert run_pending_jobs() == 1
    job = stored(job)
    assert (job.state, job.outcome["sum"], job.attempts, job.percent) == ("succeeded", 5, 1, 100)


def test_a_second_delivery_does_nothing(start):
    deliveries = []
    job = start(lambda running: deliveries.append(run_job(running.id)))
    assert run_job(job.pk)
    assert not run_job(job.pk)
    assert deliveries == [False]


def test_a_job_is_rolled_back_with_its_callers_transaction(start):
    with suppress(Refused), change(SYSTEM):
        start()
        raise Refused
    assert not Job.objects.exists()


def test_an_undeclared_kind_is_a_programming_error(start):
    with pytest.raises(LookupError):
        start("test.nothing")


def test_a_worker_of_another_version_says_so(start):
    job = start()
    Job.objects.update(kind="later.invention")
    run_pending_jobs()
    assert "does not know jobs of the kind later.invention" in stored(job).error


def test_once_reuses_only_an_identical_job_that_has_not_started(start):
    first = start("test.count", {"to": 2}, once=True)
    assert start("test.count", {"to": 2}, once=True) == first
    assert start("test.count", {"to": 3}, once=True) != first
    run_job(first.pk)
    assert stored(first).state == "queued"
    assert start("test.count", {"to": 2}, once=True) != first


def test_the_limit_counts_a_users_own_active_requests(start, settings, monkeypatch):
    settings.JOBS_PER_USER = 2
    for_this_test(monkeypatch, job_kinds).register(JobKind("test.automatic", lambda _: None, automatic=True))
    start("test.automatic")
    first, _ = start(), start()
    with pytest.raises(Refused, match="2 jobs waiting or running"):
        start()
    start("test.automatic")
    start(by=SYSTEM)
    run_job(first.pk)
    assert start().state == "queued"


def test_a_short_job_passes_a_long_one(start):
    order = []

    def long(job):
        order.append("long")
        Job.objects.filter(state="queued").update(queued_at=timezone.now() - timedelta(seconds=1))
        return job.continue_later(1) if job.checkpoint is None else None

    start(long)
    start(lambda _: order.append("short"))
    run_pending_jobs()
    assert order == ["long", "short", "long"]


def test_turns_resume_from_the_checkpoint_and_are_not_attempts(start):
    job = start("test.count", {"to": 7})
    assert run_pending_jobs() == 7
    assert (stored(job).outcome, stored(job).attempts) == ({"reached": 7}, 1)


@pytest.mark.parametrize(
    ("error", "shown"),
    [
        (Refused("The SIF is archived."), "The SIF is archived."),
        (DocumentError([Problem("beta", "Must be at most 1.")]), "beta: Must be at most 1."),
        (ValidationError({"tag": "Taken."}), "Taken."),
        (KeyError("/private/path"), "The job stopped on a fault in Sifline."),
    ],
)
def test_a_failure_reads_as_a_sentence(start, error, shown):
    def fail(_):
        raise error

    job = start(fail)
    run_pending_jobs()
    assert stored(job).state == "failed"
    assert stored(job).error.startswith(shown)
    assert "private" not in stored(job).error


def test_an_outcome_that_is_not_json_fails_the_job(start):
    job = start(lambda _: {"pfd": float("nan")})
    run_pending_jobs()
    assert stored(job).state == "failed"


def test_losing_the_database_is_an_attempt_not_a_failure(start):
    def disconnect(_):
        raise OperationalError("server closed the connection")

    job = start(disconnect)
    run_pending_jobs()
    fall_silent()
    assert (stored(job).state, stored(job).attempts) == ("queued", 2)


def test_a_living_workers_job_is_left_alone(start):
    job = start()
    claim(job.pk)
    recover_abandoned_jobs()
    assert stored(job).state == "running"


def test_a_job_is_given_up_after_its_last_attempt(start):
    job = start()
    for _ in range(MAX_ATTEMPTS):
        assert claim(job.pk)
        fall_silent()
    assert (stored(job).state, stored(job).attempts) == ("failed", MAX_ATTEMPTS)
    assert "given up" in stored(job).error


def test_a_worker_that_lost_its_claim_cannot_report_or_store(start, plant):
    job = start()
    first = RunningJob(claim(job.pk))
    fall_silent()
    RunningJob(claim(job.pk)).progress(1, 10, "second")

    def store_a_piece():
        with change(SYSTEM):
            Unit(plant=plant, code="U1", name="Heater").save()
            first.progress(9, 10, "first")

    with pytest.raises(Interrupted):
        store_a_piece()
    assert (stored(job).done, stored(job).message, Unit.objects.count()) == (1, "second", 0)


@pytest.mark.parametrize("ending", [lambda _: {"late": True}, lambda job: job.continue_later(5), lambda _: 1 / 0])
def test_a_worker_that_lost_its_claim_cannot_finish(start, ending):
    def overtaken(job):
        fall_silent()
        claim(job.id)
        return ending(job)

    job = start(overtaken)
    run_job(job.pk)
    job = stored(job)
    assert (job.state, job.outcome, job.checkpoint, job.error) == ("running", None, None, "")


def test_a_cancelled_job_never_starts(start, engineer):
    job = start()
    cancel_job(job, by=engineer)
    cancel_job(job, by=engineer)
    assert (job.state, job.cancelled_by, run_pending_jobs()) == ("cancelled", "engineer", 0)
    event = AuditEvent.objects.get(action="plant.job_cancelled")
    assert (event.actor, event.chain, event.detail["differences"][0]["after"]) == ("engineer", job.plant_id, "Add up")


def test_finished_jobs_are_pruned_after_90_days(start):
    old, recent = start(), start()
    run_pending_jobs()
    waiting = start()
    Job.objects.update(created_at=timezone.now() - timedelta(days=200))
    for job, days in ((old, 91), (recent, 89)):
        Job.objects.filter(pk=job.pk).update(finished_at=timezone.now() - timedelta(days=days))
    prune_finished_jobs()
    assert set(Job.objects.all()) == {recent, waiting}


def test_a_running_job_stops_at_its_next_report_even_if_it_catches_errors(start, engineer):
    def stubborn(running):
        for step in range(10):
            if step == 3:
                cancel_job(job, by=engineer)
            with suppress(Exception):
                running.progress(step, 10)

    job = start(stubborn)
    run_pending_jobs()
    assert (stored(job).state, stored(job).done) == ("cancelled", 2)


def test_a_cancelled_job_whose_worker_died_stays_cancelled(start, engineer):
    job = start()
    claim(job.pk)
    cancel_job(job, by=engineer)
    fall_silent()
    assert stored(job).state == "cancelled"


def test_a_finished_job_cannot_be_cancelled(start, engineer):
    job = start()
    run_pending_jobs()
    with pytest.raises(Refused, match="already finished"):
        cancel_job(job, by=engineer)
    assert not AuditEvent.objects.filter(action="plant.job_cancelled").exists()


def test_only_its_user_or_an_administrator_cancels(start, plant):
    job = start()
    with pytest.raises(PermissionDenied):
        cancel_job(job, by=make_user("colleague", plant, Role.ENGINEER))
    cancel_job(job, by=make_user("manager", plant, Role.ADMINISTRATOR))
    assert job.state == "cancelled"


def test_a_failing_sweep_does_not_stop_the_others(transactional_db):
    stop, calls = threading.Event(), []

    def often():
        calls.append("often")
        if calls.count("often") == 2:
            stop.set()

    keep_running([Sweep(lambda: 1 / 0, 0), Sweep(lambda: calls.append("seldom"), 3600), Sweep(often, 0)], stop)
    assert calls == ["seldom", "often", "often"]


def in_threads(count, function):
    together, outcomes = threading.Barrier(count), []

    def call():
        together.wait()
        try:
            outcomes.append(function())
        except Refused:
            outcomes.append(None)
        finally:
            connection.close()

    threads = [threading.Thread(target=call) for _ in range(count)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(outcomes) == count
    return list(filter(None, outcomes))


def test_one_of_many_racing_workers_gets_the_job(transactional_db, start):
    job = start()
    assert len(in_threads(8, lambda: claim(job.pk))) == 1


def test_racing_requests_do_not_pass_the_limit(transactional_db, start, settings):
    settings.JOBS_PER_USER = 3
    assert len(in_threads(8, start)) == 3


@pytest.mark.postgres
def test_a_reused_job_cannot_be_claimed_before_the_caller_commits(transactional_db, start):
    job = start(once=True)

    def claim_impatiently():
        with connection.cursor() as cursor:
            cursor.execute("SET lock_timeout = '100ms'")
        with suppress(OperationalError):
            return claim(job.pk)

    with transaction.atomic():
        assert start(once=True) == job
        assert in_threads(1, claim_impatiently) == []
    assert in_threads(1, claim_impatiently) == [job]
