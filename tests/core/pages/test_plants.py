from datetime import timedelta

import pytest
from django.db import OperationalError, connection
from django.utils import timezone

from core.models import Plant, Unit
from core.models.audit import chain_head
from core.roles import Role
from tests.core.pages.support import stored, submit, url
from tests.factories import make, make_plant, make_user


def test_home_lists_only_the_users_plants(browser):
    make_plant("ELSEWHERE")
    page = browser.get("/").text
    assert "Plant P1" in page
    assert "ELSEWHERE" not in page


def test_home_tells_a_newcomer_whom_to_ask(client_for, db):
    assert "not a member of any plant" in client_for(make_user("new")).get("/").text


def test_outsiders_get_404_and_members_without_the_role_403(client_for, plant, unit):
    other = make_plant("P2")
    outsider = client_for(make_user("outsider", other, Role.ADMINISTRATOR))
    auditor = client_for(make_user("auditor", plant, Role.AUDITOR))
    assert outsider.get(url("unit", plant, unit)).status_code == 404
    assert outsider.get(url("unit", other, unit)).status_code == 404
    assert auditor.get("/plants/%00/units/").status_code == 404
    assert auditor.get(url("unit", plant, unit)).status_code == 200
    for address in (
        url("unit-edit", plant, unit),
        url("unit-bulk", plant),
        "/new-plant/",
    ):
        assert (auditor.get(address).status_code, auditor.post(address).status_code) == (403, 403)


def test_the_menu_follows_the_role_and_marks_where_you_are(browser, administrator, plant, unit):
    page = browser.get(url("unit-history", plant, unit)).text
    assert f'href="{url("unit-list", plant)}" aria-current="page"' in page
    assert f'href="{url("unit-history", plant, unit)}" aria-current="page"' in page
    assert url("member-list", plant) not in page
    assert url("member-list", plant) in administrator.get(url("unit-list", plant)).text


def test_a_site_administrator_creates_a_plant_with_a_korean_code(client_for, db):
    client = client_for(make_user("root", is_superuser=True))
    submit(client, "/new-plant/", code="울산", name="Ulsan", proof_test_interval="4 y")
    plant = Plant.objects.get()
    assert plant.proof_test_interval == 4 * 8760
    assert f'href="{url("unit-list", plant)}" aria-current="page"' in client.get(url("unit-list", plant)).text


def test_settings_change_defaults_and_the_history_shows_it(administrator, plant):
    address = url("plant-settings", plant)
    assert list(submit(administrator, address, proof_test_interval="4").context["form"].errors) == [
        "proof_test_interval"
    ]
    assert submit(administrator, address, proof_test_interval="2 y", code="P9").url == "/plants/P9/settings/"
    assert "<del>1 y</del> → <ins>2 y</ins>" in administrator.get("/plants/P9/settings/history/").text


def test_an_archived_plant_says_so_offers_no_changes_and_can_be_restored(administrator, plant):
    submit(administrator, url("plant-archive", plant))
    page = administrator.get(url("unit-list", plant)).text
    assert "Archived plant." in page
    assert url("unit-new", plant) not in page
    submit(administrator, url("plant-archive", plant))
    assert not stored(plant).archived


def test_an_example_plant_is_labelled(client_for, db):
    plant = make_plant(is_example=True)
    assert "Example data." in client_for(make_user("u", plant, Role.AUDITOR)).get(url("unit-list", plant)).text


def test_the_trail_filters_one_plants_events_and_shows_its_head(administrator, plant, unit):
    make(Unit, make_plant("P2"), code="FOREIGN", name="x")
    submit(administrator, url("unit-edit", plant, unit), name="Renamed")
    today = timezone.now().date()
    for query, expected in [
        ({"record_type": "unit"}, ["unit.updated", "unit.created"]),
        ({"actor": "administrator"}, ["unit.updated"]),
        ({"action": "created", "q": "105"}, ["unit.created"]),
        ({"action": "updated", "since": today - timedelta(1), "until": today}, ["unit.updated"]),
        ({"since": today + timedelta(1)}, []),
        ({"until": "yesterday"}, []),
    ]:
        response = administrator.get(url("trail", plant), query)
        assert [event.action for event in response.context["events"]] == expected, query
    assert chain_head(plant.pk).hash in response.text
    exported = administrator.get(url("trail", plant), {"export": "csv"}).text
    assert "Name: Reactor → Renamed" in exported
    assert "FOREIGN" not in exported


def test_the_installations_trail_is_for_site_administrators(client_for, administrator):
    assert administrator.get("/trail/").status_code == 403
    events = client_for(make_user("root", is_superuser=True)).get("/trail/").context["events"]
    assert {event.record_type for event in events} == {"user"}


@pytest.mark.django_db
def test_health_needs_no_account_and_reports_a_failing_database(client):
    def fail(*_):
        raise OperationalError("secret detail")

    assert client.get("/health/").json() == {"status": "ok"}
    with connection.execute_wrapper(fail):
        response = client.get("/health/")
    assert (response.status_code, response.json()) == (503, {"status": "database unavailable"})
