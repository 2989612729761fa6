"""Two 1oo1 devices of λDU 1e-7 /h, tested yearly: PFDavg 8.76e-4 by the simplified formula, peak twice that."""

import html
import re

import pytest

from core.changes import SYSTEM
from core.services.plants import save_plant
from tests.core.api.clients import api_for, refusal
from tests.factories import make_device, make_sif, simple_design
from tests.verification.pages.helpers import outdate, words


@pytest.fixture
def client(engineer, client_for):
    return client_for(engineer)


@pytest.fixture
def doubtful(plant):
    """A day's bypass a year adds 2.7e-3, which the simplified formula leaves out."""
    plant.method = "simplified"
    save_plant(plant, by=SYSTEM)
    return make_sif(plant, "DOUBT", simple_design(make_device(plant), bypass_duration=24), target_rrf=1000)


def test_the_tab_shows_disagreement_its_reason_and_the_working(doubtful, client):
    response = client.get(f"/plants/P1/sifs/{doubtful.pk}/methods/")
    for text in ("The methods disagree", "8.76E-4", "optimistic", "With no bypass"):
        assert text in words(response)
    links = re.findall(r'class="explained" href="([^"]+)"', response.text)
    assert len(links) == 5 * 5 + 5 * 4
    assert {client.get(html.unescape(link)).status_code for link in links[::4]} == {200}


def test_a_pass_in_doubt_is_flagged_and_needs_attention(plant, doubtful, client):
    make_sif(plant, "SOUND")
    overview = client.get("/plants/P1/")
    assert [sif.tag for sif, _ in overview.context["attention"]] == ["DOUBT"]
    assert overview.context["attention_count"] == 1
    assert [count for _, count in overview.context["tiles"][:2]] == [1, 1]
    assert "met by simplified but missed" in words(overview)
    assert words(client.get("/plants/P1/sifs/")).count("Passes, in doubt") == 1
    assert "SOUND" not in client.get("/plants/P1/sifs/?doubtful=yes").text


def test_the_api_gives_comparison_curve_and_working(plant, engineer):
    api, address = api_for(engineer), f"/api/v1/sifs/{make_sif(plant).pk}"
    found = api.get(f"{address}/methods/").json()
    assert found["parts"][0]["pfd_avg"]["simplified"]["value"] == pytest.approx(8.76e-4)
    assert found["verdicts_agree"]
    curve = api.get(f"{address}/curve/").json()
    assert curve["peak"] == pytest.approx(2 * 8.76e-4, rel=0.01)
    assert curve["time_in_band"]["2"] == pytest.approx(1 - 1e-3 / 1.752e-3, abs=0.01)
    assert all(entry["steps"] for entry in api.get(f"{address}/working/").json()["working"])


def test_no_figure_is_given_for_an_outdated_or_unfinished_sif(plant, engineer, client):
    old, draft = make_sif(plant), make_sif(plant, "DRAFT", {"subsystems": []})
    outdate(old)
    api = api_for(engineer)
    for sif in (old, draft):
        assert "E-4" not in words(client.get(f"/plants/P1/sifs/{sif.pk}/methods/"))
        for part in ("methods", "curve", "working"):
            refusal(api.get(f"/api/v1/sifs/{sif.pk}/{part}/"), 409)


def test_a_devices_redundancy(plant, engineer, client):
    device = make_device(plant, lambda_su=3e-7, type="B", systematic_capability=2)  # SFF 75 %
    assert "at most SIL 2" in words(client.get(f"/plants/P1/devices/{device.pk}/redundancy/"))
    api, address = api_for(engineer), f"/api/v1/devices/{device.pk}/redundancy/"
    (target,) = api.get(f"{address}?sil=3").json()["targets"]
    assert [target["hft"][route]["low_demand"] for route in ("1H", "2H", "61511")] == [2, 2, 1]
    assert "sil" in refusal(api.get(f"{address}?sil=5"), 400)
