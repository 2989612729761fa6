"""What the benchmark does inside an installation, each step in a process of its own. The answer is printed as JSON."""

import io
import json
import resource
import sys
import time
from collections.abc import Callable
from typing import Any

from config.commands import start_django

start_django()

from django.conf import settings  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402
from django.test import Client  # noqa: E402

from benchmarks.load import plant, trail  # noqa: E402
from core.accounts.tokens import create_token  # noqa: E402
from core.changes import SYSTEM  # noqa: E402
from core.jobs import run_pending_jobs  # noqa: E402
from core.models import AuditEvent, Plant, User  # noqa: E402
from core.results.catching_up import find_what_was_left  # noqa: E402
from core.services.plants import save_plant  # noqa: E402
from core.services.records import save_record  # noqa: E402
from operations.operated.standings import reassess_what_is_due  # noqa: E402
from sif_registry.models import DeviceModel, Sif  # noqa: E402
from verification.outdating import outdated_sifs  # noqa: E402

Answer = dict[str, Any]


def build(sifs: int, events: int) -> Answer:
    call_command("migrate", verbosity=0)
    made = plant.make_plant(sifs)
    if connection.vendor == "postgresql":
        trail.lengthen(made, events)
    plant.check_copies(made)
    return {}


def prepare() -> Answer:
    """Finish what an interrupted run left, and sign in."""
    call_command("migrate", verbosity=0)
    _verify_all()
    reassess_what_is_due()  # or the server's worker would, during the timing
    run_pending_jobs()
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("VACUUM ANALYZE")  # what autovacuum would have done in a plant that grew over years
    user, client = User.objects.get(username="engineer"), Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return {
        "cookie": f"{settings.SESSION_COOKIE_NAME}={client.cookies[settings.SESSION_COOKIE_NAME].value}",
        "token": create_token(user, by=SYSTEM, name="Benchmark")[1],
        "in_design": list(Sif.objects.filter(lifecycle=None).values_list("pk", flat=True)[:2]),
        "in_service": Sif.objects.exclude(lifecycle=None).values_list("pk", flat=True).first(),
    }


def audit() -> Answer:
    """Fails if the trail is broken."""
    return _measured(lambda: call_command("audit", stdout=io.StringIO())) | {"count": AuditEvent.objects.count()}


def change_device() -> Answer:
    device = DeviceModel.objects.get(name=plant.LOGIC_SOLVER)
    device.lambda_du = 2e-9 if device.lambda_du == 1e-9 else 1e-9
    return _measured(lambda: save_record(device, by=SYSTEM))


def change_default() -> Answer:
    site = Plant.objects.get()
    site.proof_test_interval = 9000 if site.proof_test_interval == 8760 else 8760
    return _measured(lambda: save_plant(site, by=SYSTEM))


def reverify() -> Answer:
    count = outdated_sifs().count()
    return _measured(_verify_all) | {"count": count}


def _verify_all() -> None:
    find_what_was_left()
    run_pending_jobs()
    if left := outdated_sifs().count():
        raise RuntimeError(f"{left} SIFs are still out of date.")


def _measured(work: Callable[[], object]) -> Answer:
    wall, cpu = time.perf_counter(), time.process_time()
    work()
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return {"seconds": time.perf_counter() - wall, "cpu": time.process_time() - cpu, "megabytes": peak}


STEPS: list[Callable[..., Answer]] = [build, prepare, audit, change_device, change_default, reverify]

if __name__ == "__main__":
    step = next(step for step in STEPS if step.__name__ == sys.argv[1])
    print(json.dumps(step(*map(int, sys.argv[2:]))))
