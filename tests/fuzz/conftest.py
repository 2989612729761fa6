import sys
from contextlib import contextmanager

import pytest
from django.core import signals
from django.core.cache import cache
from django.db import close_old_connections, transaction

from core.roles import Role
from tests.access.test_every_route import full_plant, records  # noqa: F401  (fixtures)
from tests.factories import make_plant, make_user
from tests.fuzz.support import Faults


@pytest.fixture
def faults():
    return Faults()


@pytest.fixture
def plant(request, db):
    return request.getfixturevalue("full_plant")[0] if "records" in request.fixturenames else make_plant()


@pytest.fixture
def root(plant):
    return make_user("root", plant, *Role, is_superuser=True)


@pytest.fixture
def attempt(db, faults):
    """Wraps one request: notes a server error or a hang in `faults`, and undoes whatever it wrote."""

    @contextmanager
    def one_request(what):
        def failed(**_):
            faults.note(sys.exception(), what)

        cache.clear()  # the rate limit
        signals.got_request_exception.connect(failed)
        try:
            with faults.watch(what), transaction.atomic():
                yield
                transaction.set_rollback(True)
        finally:
            signals.got_request_exception.disconnect(failed)

    # As in Django's own test client: a request must not close the test's connection.
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield one_request
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)
