import hashlib

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction
from django.forms import model_to_dict

from core.audit.triggers import drop_triggers
from core.event_hashes import event_hash
from core.models import AuditEvent, Unit
from tests.factories import make, make_plant, make_sif


@pytest.fixture
def events(plant):
    make_plant("OTHER")
    for code in "ABC":
        make(Unit, plant, code=code, name="단위 " + code)
    return list(AuditEvent.objects.filter(chain=plant.pk).order_by("sequence"))


def behind_the_back(sql, *parameters):
    connection.check_constraints()  # PostgreSQL alters no table that has checks pending
    drop_triggers(connection)
    with connection.cursor() as cursor:
        cursor.execute(sql, parameters)


def test_an_intact_trail_passes_and_prints_its_head(events, capsys):
    call_command("audit")
    assert f"plant P1, 4 events, head {events[-1].hash}" in capsys.readouterr().out


@pytest.mark.parametrize("table", ["core_auditevent", "verification_result"])
@pytest.mark.parametrize("sql", ["UPDATE {} SET id = id", "DELETE FROM {}"])
def test_the_database_refuses_to_touch_append_only_rows(plant, table, sql):
    make_sif(plant)
    with pytest.raises(DatabaseError, match="append-only"), transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(sql.format(table))


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("actor", "someone else"),
        ("reason", "invented"),
        ("time", "2020-01-01 00:00:00"),
        ("detail", "{}"),
        ("detail", "not JSON"),
        ("record_id", 999),
        ("hash", "0" * 64),
    ],
)
def test_an_altered_event_is_named(events, column, value):
    behind_the_back(f'UPDATE core_auditevent SET "{column}" = %s WHERE id = %s', value, events[1].pk)
    with pytest.raises(CommandError, match=rf"Event {events[1].pk} \(number 2 of plant P1.* was altered"):
        call_command("audit")


@pytest.mark.parametrize(("place", "message"), [(1, "number 2 should be"), (3, "number 4 of plant P1.* is missing")])
def test_a_removed_event_is_named(events, place, message):
    behind_the_back("DELETE FROM core_auditevent WHERE id = %s", events[place].pk)
    with pytest.raises(CommandError, match=message):
        call_command("audit")


@pytest.mark.parametrize(("place", "message"), [(1, "number 3 .* does not follow"), (3, "recorded head")])
def test_an_event_forged_with_a_fitting_hash_is_exposed(events, place, message):
    forged = event_hash(model_to_dict(events[place]) | {"actor": "forger"})
    behind_the_back("UPDATE core_auditevent SET actor = 'forger', hash = %s WHERE id = %s", forged, events[place].pk)
    with pytest.raises(CommandError, match=message):
        call_command("audit")


def test_an_altered_result_is_named(plant):
    result = make_sif(plant).results.get()
    behind_the_back("UPDATE verification_result SET status = 'fail'")
    with pytest.raises(CommandError, match=f"Result {result.pk} of the SIF SIF-1 was altered"):
        call_command("audit")


def test_the_hash_is_the_documented_one():
    # Stored trails and auditors' own scripts rely on exactly this text.
    text = (
        '{"action":"a","actor":"\\uac00","chain":1,"detail":{"x":1e-07},"previous_hash":"p","reason":"",'
        '"record_id":2,"record_label":"l","record_type":"t","sequence":3,"time":"2026-01-01T00:00:00.000000+00:00"}'
    )
    event = {"action": "a", "actor": "가", "chain": 1, "detail": {"x": 1e-7}, "previous_hash": "p", "reason": ""}
    event |= {"record_id": 2, "record_label": "l", "record_type": "t", "sequence": 3, "time": "2026-01-01T09:00+09:00"}
    assert event_hash(event) == hashlib.sha256(text.encode()).hexdigest()
