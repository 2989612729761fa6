"""The figures are worked out by hand in helpers.py."""

import pytest

from core import panels
from core.changes import SYSTEM
from core.models import Unit
from core.roles import Role
from core.services.records import archive_record
from tests.factories import make, make_plant, make_sif, make_user
from tests.hooks import for_this_test
from tests.verification.pages.helpers import edit, figures_in, one_of_each_status, outdate, words
from verification.pages import overview

OVERVIEW = "/plants/P1/"


def test_counts_cover_the_plants_live_sifs_and_link_to_the_list(plant, client):
    make_sif(plant, "ALSO", unit=make(Unit, plant, code="105", name="Heater"))
    archive_record(make_sif(plant, "GONE"), by=SYSTEM)
    make_sif(make_plant("P2"), "ELSEWHERE")
    make_sif(plant, "DOUBTED", demand_rate=2)  # more than low demand allows
    one_of_each_status(plant)
    response = client.get(OVERVIEW)
    counts = {tile.counted: count for tile, count in response.context["tiles"]}
    assert counts == {"pass": 2, "in_doubt": 1, "fail": 1, "incomplete": 1, "outdated": 1}
    for tile, count in response.context["tiles"]:
        assert len(client.get(f"/plants/P1/sifs/?{tile.query}").context["table"].rows) == count
    assert "No unit 1 1 1 1 1 105 Heater 1 0 0 0 0" in words(response)
    assert "ELSEWHERE" not in response.text


def test_the_worst_miss_comes_first_with_its_reason(plant, client):
    make_sif(plant, "WORST", target_sil=4)
    one_of_each_status(plant)
    response = client.get(OVERVIEW)
    assert [sif.tag for sif, _ in response.context["attention"]] == ["WORST", "SHORT", "DRAFT", "WAITING"]
    for reason in ("RRF 1,140 is short of the required 2,000", "Add a sensor subsystem.", "A device changed."):
        assert reason in words(response)


def test_the_chart_sets_current_figures_against_requirements(plant, client):
    one_of_each_status(plant, "<b>")
    (figure,) = figures_in(client.get(OVERVIEW))
    _, required, passing, failing = figure["data"]
    assert figure["layout"]["yaxis"]["ticktext"] == ["&lt;b&gt;SHORT", "&lt;b&gt;GOOD"]
    assert required["x"] == [2000, 500]
    assert (failing["y"], passing["y"]) == ([0], [1])
    assert passing["x"] == pytest.approx([1140], rel=1e-3)


def test_recent_changes_leave_out_accounts_and_automatic_steps(plant, client):
    edit(make_sif(plant), "Renamed on the drawing", name="Heater trip")
    response = client.get(OVERVIEW)
    actions = [event.action for event, *_ in response.context["changes"]]
    assert actions == ["sif.updated", "sif.created", "device.created"]
    assert "Renamed on the drawing" in words(response)


def test_an_empty_plant_tells_those_who_can_what_to_do(plant, client, client_for):
    assert "Add the first SIF" in words(client.get(OVERVIEW))
    text = words(client_for(make_user("auditor", plant, Role.AUDITOR)).get(OVERVIEW))
    assert "No SIFs yet" in text
    assert "Add the first SIF" not in text


@pytest.mark.parametrize("sets", [1, 4])
def test_queries_and_rows_are_bounded(plant, client, django_assert_num_queries, monkeypatch, sets):
    for_this_test(monkeypatch, panels.overview_cards, emptied=True)
    for limit, rows in {"ATTENTION_ROWS": 2 * sets + 1, "CHART_ROWS": 2, "UNIT_ROWS": 1}.items():
        monkeypatch.setattr(overview, limit, rows)
    units = [make(Unit, plant, code=f"U{number}", name="Unit") for number in range(sets)]
    for sifs in [one_of_each_status(plant, f"{unit}-", unit=unit) for unit in units]:
        outdate(sifs["outdated"])
    client.get(OVERVIEW)
    with django_assert_num_queries(24):
        response = client.get(OVERVIEW)
    assert len(response.context["attention"]) == overview.ATTENTION_ROWS
    assert len(response.context["units"]) == 1
    assert len(figures_in(response)[0]["layout"]["yaxis"]["ticktext"]) == 2


def test_a_higher_app_adds_panels_in_order(plant, client, monkeypatch, settings, tmp_path):
    (tmp_path / "panel.html").write_text("<p>{{ plant.code }} has {{ what }}.</p>")
    settings.TEMPLATES = [engine | {"DIRS": [*engine["DIRS"], tmp_path]} for engine in settings.TEMPLATES]
    cards = for_this_test(monkeypatch, panels.overview_cards, emptied=True)
    for order, context in ((2, {"what": "bypasses"}), (3, None), (1, {"what": "tests due"})):
        cards.register(panels.Panel("panel.html", lambda *_, context=context: context), order=order)
    assert words(client.get(OVERVIEW)).endswith("P1 has tests due. P1 has bypasses.")
