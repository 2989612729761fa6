"""Which database errors count as an outage, and a worker that meets one at an awkward moment."""

import sqlite3
import threading
from contextlib import closing

import pytest
from django.db import OperationalError, connection

from config.celery import run_job_task
from core.changes import SYSTEM
from core.jobs import enqueue, housekeeping
from core.outages import UNAVAILABLE, is_outage
from core.results.catching_up import CATCH_UP
from tests.processes import wait_until


def sqlite_error(path, statement):
    """The error of a statement while another connection writes."""
    with closing(sqlite3.connect(path)) as writer, closing(sqlite3.connect(path, timeout=0)) as other:
        writer.execute("BEGIN IMMEDIATE")
        with pytest.raises(sqlite3.OperationalError) as raised:
            other.execute(statement)
    error = OperationalError(*raised.value.args)
    error.__cause__ = raised.value
    return error


@pytest.mark.parametrize("address", ["/", "/api/v1/plants/"])
@pytest.mark.parametrize(("statement", "status"), [("BEGIN IMMEDIATE", 503), ("SELECT * FROM nowhere", 500)])
def test_a_busy_database_is_an_outage_and_a_wrong_statement_is_not(
    engineer, client_for, tmp_path, address, statement, status
):
    def fail(*_):
        raise sqlite_error(tmp_path / "busy.sqlite3", statement)

    client = client_for(engineer)
    client.raise_request_exception = False
    with connection.execute_wrapper(fail):
        response = client.get(address)
    assert response.status_code == status
    assert (UNAVAILABLE in response.text) == ("Retry-After" in response) == (status == 503)
    assert client.get(address, follow=True).status_code == 200


@pytest.mark.postgres
def test_a_statement_past_a_limit_of_postgresql_is_no_outage(db):
    with pytest.raises(OperationalError) as raised, connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join(["1"] * 2000))
    assert not is_outage(raised.value)


def test_a_worker_that_starts_during_an_outage_still_looks_for_jobs(monkeypatch):
    stop, looked, forgotten = threading.Event(), threading.Event(), threading.Event()
    outages = [OperationalError("database is locked")]
    before = set(threading.enumerate())

    def forget():
        if outages:
            raise outages.pop()
        forgotten.set()

    for name, value in {
        "forget_sent_messages": forget,
        "send_waiting_jobs": looked.set,
        "recover_abandoned_jobs": lambda: None,
        "sweeps": [],
        "worker_stopping": stop,
        "RETRY_SECONDS": 0,
    }.items():
        monkeypatch.setattr(housekeeping, name, value)
    try:
        housekeeping.start_housekeeping()
        wait_until(lambda: looked.is_set() and forgotten.is_set())
    finally:
        stop.set()
        for thread in set(threading.enumerate()) - before:
            thread.join()


@pytest.mark.postgres
def test_a_worker_whose_connection_broke_while_it_was_idle_runs_the_next_job(transactional_db, plant):
    job = enqueue(CATCH_UP, plant=plant, by=SYSTEM, title="Verify")
    with closing(connection.copy()) as other, other.cursor() as cursor:
        cursor.execute("SELECT pg_terminate_backend(%s, 60000)", [connection.connection.info.backend_pid])
    run_job_task(job.pk)
    job.refresh_from_db()
    assert job.state == "succeeded"
