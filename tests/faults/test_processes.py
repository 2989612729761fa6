"""Real processes and real HTTP, with one part killed at a time."""

import os
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from core.outages import UNAVAILABLE
from tests.faults.installation import EVENTS_IN_A_LIST, rate_at
from tests.faults.saving import stream_of_saves
from tests.processes import has_ended, wait_until
from verification.outdating import VERIFIED_BEFORE_RESPONDING

FEW = 3  # SIFs, which the web process verifies itself
MANY = VERIFIED_BEFORE_RESPONDING + 2  # which take a job


def test_the_web_process_is_killed_during_saves(database, install, trap):
    site = install(database, sifs=FEW)

    def kill(model, nth=1):
        with stream_of_saves(site) as errors:
            assert trap.set(model, nth)()["pid"] == site.web.pid
            site.kill_web()
        assert [error.response for error in errors] == [None, None]
        trap.release()
        site.serve()

    kill("DeviceModel")  # the rate is written, and nothing yet marks its SIFs
    acknowledged = site.version
    assert site.check() == 0
    assert site.version == acknowledged

    kill("Demand", EVENTS_IN_A_LIST - 1)
    site.check()

    kill("Result")  # the rate is committed, and one of its results half stored
    acknowledged = site.version
    assert site.check() > 0
    assert site.version == acknowledged + 1

    site.start_worker()
    assert site.settles()
    site.passes_audit()


def test_the_web_process_is_killed_in_the_middle_of_an_import(database, install, trap):
    site = install(database, sifs=FEW)
    names = [f"Valve {number}" for number in range(20)]
    lines = ["Name,λDU (/h),Type,Source", f"Switch,{rate_at(2)!r},A,Test data"]
    table = "\n".join(lines + [f"{name},5e-7,A,Test data" for name in names])
    upload = site.api("POST", "imports/", data={"plant": "P1"}, files={"file": ("devices.csv", table.encode())})
    assert upload["preview"]["totals"] == {"create": 20, "change": 1, "unchanged": 0}, upload
    address, approval = f"imports/{upload['id']}/", {"fingerprint": upload["preview"]["fingerprint"]}
    feed = site.api("GET", "changes/")

    caught = trap.set("DeviceModel", 11)
    with ThreadPoolExecutor() as pool:
        answer = pool.submit(site.api, "POST", f"{address}apply/", approval)
        try:
            assert caught() == {"pid": site.web.pid, "in_transaction": True, "rows": 11}
        finally:
            site.kill_web()
    assert isinstance(answer.exception(), requests.ConnectionError)
    trap.release()

    site.serve()
    assert [device["name"] for device in site.every("devices/")] == ["Switch"]
    assert site.api("GET", "changes/")["results"] == feed["results"]
    assert (site.check(), site.version) == (0, 1)

    assert site.api("GET", address)["state"] == "ready"
    assert site.api("POST", f"{address}apply/", approval)["state"] == "imported"
    assert sorted(device["name"] for device in site.every("devices/")) == sorted(["Switch", *names])
    assert (site.check(), site.version) == (0, 2)
    site.passes_audit()


def test_a_worker_is_killed_during_reverification(database, install, trap):
    site = install(database, sifs=MANY)
    site.change_rate()
    caught = trap.set("Result", 5)
    site.start_worker()
    worker = caught()["pid"]
    assert site.check() == MANY - 4
    os.kill(worker, signal.SIGKILL)
    site.check()

    assert max(job["attempts"] for job in site.settles()) >= 2
    assert len(site.every("results/")) == 2 * MANY  # none was stored twice
    site.passes_audit()


@pytest.mark.redis
def test_redis_stops_and_starts_again_empty(database, redis, install, trap):
    site = install(database, sifs=MANY, REDIS_URL=redis.url)
    site.change_rate()
    caught = trap.set("Result", 5)
    site.start_worker()
    worker = caught()["pid"]
    redis.crash()
    trap.release()
    wait_until(lambda: not site.every("jobs/", state="running"), pause=0.3)
    assert site.check() == 0

    for _ in range(2):
        site.change_rate()
        site.post_events()
    assert site.check() == MANY

    caught = trap.set("Result")
    redis.start()
    assert caught()["pid"] == worker
    trap.release()
    site.settles()
    site.change_rate()
    site.settles()
    site.passes_audit()


@pytest.mark.postgres
def test_postgresql_crashes_under_saves_and_a_running_job(postgres, install, trap):
    site = install(postgres.url, "--processes", "2", sifs=MANY)
    site.start_worker()
    # A result is dropped if its rate has changed again, so the worker needs the time to finish one.
    with stream_of_saves(site, between_rates=2) as errors:
        worker = trap.set("Result")()["pid"]
        postgres.crash()
        trap.release()
    for error in errors:
        assert error.response.status_code == 503, error
        assert error.response.json() == {"errors": [{"path": "", "message": UNAVAILABLE}]}

    page = site.request("GET", "", cookies={"sessionid": "a" * 32})
    assert (page.status_code, page.headers["Content-Type"]) == (503, "text/html; charset=utf-8")
    assert UNAVAILABLE in page.text
    assert site.request("GET", "health/").status_code == 503

    postgres.start()
    assert "automatic recovery in progress" in postgres.output
    assert site.request("GET", "", cookies={"sessionid": "a" * 32}).status_code == 200
    site.check()
    assert max(job["attempts"] for job in site.settles()) >= 2
    assert not has_ended(worker)
    site.passes_audit()
