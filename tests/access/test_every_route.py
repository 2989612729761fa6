"""Requests every route, by every method, as every kind of user. A new route fails until a table names it."""

import json
import pkgutil
from importlib import import_module

import pytest
from django.core.cache import cache
from django.db import transaction
from django.test import Client
from django.urls import reverse

from core.models import AuditEvent
from core.roles import Role
from tests.access import tables
from tests.access.routes import all_routes
from tests.access.rows import ANYONE, SECRET
from tests.factories import make_plant, make_user
from tests.snapshots import made_once

TABLES = [import_module(f"{tables.__name__}.{module.name}") for module in pkgutil.iter_modules(tables.__path__)]
ROWS = {name: row for table in TABLES for name, row in table.ROWS.items()}


def test_the_tables_name_exactly_the_routes_that_exist():
    assert set(ROWS) == {name for name, _, _ in all_routes()}


def test_only_sign_in_and_health_are_open():
    assert {name for name, row in ROWS.items() if ANYONE in row.who.values()} == {"sign-in", "health"}


@made_once
def plant_with_every_kind_of_record():
    plant = make_plant(name=SECRET)
    makers = [table.records for table in TABLES if hasattr(table, "records")]
    return plant, {name: record for make in makers for name, record in make(plant).items()}


@pytest.fixture
def full_plant(db):
    return plant_with_every_kind_of_record()


@pytest.fixture
def plant(full_plant):
    return full_plant[0]


@pytest.fixture
def records(full_plant):
    return full_plant[1]


def make_visitor(kind, plant):
    if kind == "outsider":
        return make_user("visitor", make_plant("OTHER"), Role.ADMINISTRATOR)
    if kind == "site administrator":
        return make_user("visitor", is_superuser=True)
    return None if kind == "anonymous" else make_user("visitor", plant, Role(kind))


def requests(plant_code, records):
    for name, argument_names, methods in all_routes():
        row = ROWS[name]
        known = {"plant": plant_code, "code": plant_code, "pk": row.record and records[row.record].pk}
        known |= row.arguments or {}
        for method in sorted(methods):
            yield name, method, reverse(name, kwargs={key: known[key] for key in argument_names})


def send(client, method, url, plant):
    """Returns the status, the body and whether anything was written. Whatever it did is then undone."""
    cache.clear()  # the rate limit
    cookies = {name: cookie.value for name, cookie in client.cookies.items()}
    with transaction.atomic():
        last_event = AuditEvent.objects.first()
        body = "" if method == "get" else json.dumps({"plant": plant.code})
        response = client.generic(method.upper(), url, body, "application/json", headers={"If-Match": "*"})
        content = response.getvalue().decode(errors="replace")
        wrote = AuditEvent.objects.first() != last_event
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.load(cookies)
    sent_to_sign_in = response.get("Location", "").startswith(reverse("sign-in") + "?")
    return 401 if sent_to_sign_in else response.status_code, content, wrote


@pytest.mark.parametrize("kind", sorted(ANYONE))
def test_each_route_admits_just_the_users_in_its_row(kind, plant, records, client_for):
    visitor = make_visitor(kind, plant)
    client = client_for(visitor) if visitor else Client()
    faults = []
    for name, method, url in requests(plant.code, records):
        status, content, wrote = send(client, method, url, plant)
        allowed = kind in ROWS[name].allowed(method)
        if (status not in (401, 403, 404)) != allowed or status >= 500 or (wrote and not allowed):
            faults.append(f"{method} {name}: {status}")
        if kind in ("outsider", "anonymous") and SECRET in content:
            faults.append(f"{method} {name} shows the plant's records")
    assert not faults


def test_a_record_is_not_reached_through_another_plants_address(plant, records, client_for):
    client = client_for(make_visitor("outsider", plant))
    statuses = {
        f"{method} {name}": send(client, method, url, plant)[0]
        for name, method, url in requests("OTHER", records)
        if url.startswith("/plants/") and ROWS[name].record
    }
    assert {request: status for request, status in statuses.items() if status != 404} == {}
