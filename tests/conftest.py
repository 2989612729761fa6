import gc

import pytest
from django.test import Client
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

from config.cli import GARBAGE_THRESHOLDS
from core.roles import Role
from tests import factories

pytest_plugins = [
    "tests.processes",
    "tests.browser_fixtures",
    "tests.databases",
    "tests.markers",
    "tests.quick",
    "tests.snapshots",
]

# Property tests are seeded, and never judged by the clock.
settings.register_profile(
    "sifline", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("sifline")

# By default a tenth of the run goes into looking for garbage among modules, models and collected tests.
gc.set_threshold(*GARBAGE_THRESHOLDS)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True)
def _same_examples_whatever_ran_before(monkeypatch):
    """Hypothesis also draws constants from every module imported so far, which differs from worker to worker."""
    none = providers.Constants()
    monkeypatch.setattr(providers, "_get_local_constants", lambda: none)
    providers.CONSTANTS_CACHE.cache.clear()


@pytest.fixture
def plant(db):
    return factories.make_plant()


@pytest.fixture
def engineer(plant):
    return factories.make_user("engineer", plant, Role.ENGINEER)


@pytest.fixture
def client_for():
    def signed_in(user):
        client = Client()
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        return client

    return signed_in
