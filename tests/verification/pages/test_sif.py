"""The figures are worked out by hand in helpers.py."""

import html
import re

import pytest

from core import panels
from core.changes import SYSTEM
from core.roles import Role
from core.services.records import archive_record
from sif_registry.models import Instrument
from tests.factories import make_device, make_sif, make_user, simple_design
from tests.hooks import for_this_test
from tests.verification.pages.helpers import address, figures_in, outdate, words


def test_the_verdict_leads_and_each_requirement_is_judged_on_its_own(plant, client):
    text = words(client.get(address("sif", make_sif(plant, target_rrf=2000, target_sil=None))))
    assert text.index("Fails") < text.index("RRF 1,140 is short of the required 2,000") < text.index("Block diagram")
    assert "1,140 Not met Required: at least 2,000" in text
    assert "8.77E-4 Not met Allowed: at most 5.00E-4" in text
    assert "Probabilistic SIL 3 Architecture SIL 2 Short Systematic Not given" in text


@pytest.mark.parametrize(
    ("target", "line"),
    [
        ({"target_sil": 2}, "1,140 Met SIL 2 needs above 100"),
        ({"target_sil": 4, "target_rrf": 200}, "1,140 Not met SIL 4 needs above 10,000"),
        ({"target_sil": 1, "target_rrf": 1100}, "1,140 Met Required: at least 1,100"),
        ({"mode": "high_demand", "target_sil": 1, "target_pfh": 1e-7}, "2.00E-7 /h Not met Allowed: at most 1.00E-7"),
    ],
)
def test_a_figure_stands_against_the_stricter_requirement(plant, client, target, line):
    assert line in words(client.get(address("sif", make_sif(plant, **target))))


def test_the_chart_has_the_sawtooth_its_average_its_peak_and_the_target(plant, client):
    (figure,) = figures_in(client.get(address("sif", make_sif(plant, target_rrf=500))))
    curve, average, target, peak = figure["data"]
    assert (curve["x"][0], curve["x"][-1]) == (0, 10)
    assert average["y"][0] == pytest.approx(8.776e-4, rel=1e-3)
    assert peak["y"][0] == pytest.approx(2e-7 * 8768, rel=2e-3)
    assert target["y"] == [2e-3, 2e-3]
    assert figure["layout"]["yaxis"]["type"] == "log"
    names = {name["text"]: name["y"] for name in figure["layout"]["annotations"]}
    assert (names["SIL 2"], names["SIL 3"]) == (-2.5, -3.5)


def test_high_demand_is_charted_by_pfh(plant, client):
    response = client.get(address("sif", make_sif(plant, mode="high_demand", target_sil=1)))
    assert figures_in(response)[0]["data"][0]["y"] == pytest.approx([1e-7, 1e-7, 2e-7], rel=2e-3)
    assert "Risk reduction" not in words(response)


@pytest.mark.parametrize("mode", ["low_demand", "continuous"])
@pytest.mark.parametrize(
    "data", [{"lambda_su": 1e-6}, {"lambda_du": 0}, {"lambda_du": None, "pfd_avg": 1e-4, "pfh": 1e-8}]
)
def test_every_figure_opens_to_its_working(plant, client, mode, data):
    design = simple_design(make_device(plant, **data), voting="1oo2", beta=0.05)
    design["subsystems"][0]["groups"] *= 2
    design["subsystems"][0]["voting"] = "1oo2"
    design["subsystems"][0]["beta"] = 0.1
    sif = make_sif(plant, design=design, mode=mode)
    links = set(re.findall(r'class="explained" href="([^"]*)"', client.get(address("sif", sif)).text))
    assert len(links) >= 15
    assert all('class="formula filled"' in client.get(html.unescape(link)).text for link in links)
    assert "SIF-1" in words(client.get(plant.get_absolute_url()))


@pytest.mark.parametrize("fields", [{"design": {"subsystems": []}}, {"target_sil": None}])
def test_an_incomplete_sif_says_what_is_missing_and_never_looks_passing(plant, client, fields):
    sif = make_sif(plant, **fields)
    response = client.get(address("sif", sif))
    assert ("Add a sensor subsystem." if "design" in fields else "Give the requirement") in words(response)
    assert f'href="{address("sif-edit", sif)}">Complete it' in response.text
    assert not re.search("tone-pass|state-pass|Passes", response.text)


def test_an_outdated_sif_shows_its_design_and_no_figure(plant, client):
    response = client.get(address("sif", outdate(make_sif(plant))))
    text = words(response)
    assert "It is waiting to be verified again. A device changed." in text
    assert "Transmitter" in text
    assert not re.search("1,140|E-4|Passes", text)
    assert not figures_in(response)


def test_an_archived_sif_does_not_look_passing(plant, client):
    sif = make_sif(plant)
    archive_record(sif, by=SYSTEM)
    response = client.get(address("sif", sif))
    assert "Passed at the time" in words(response)
    assert "tone-pass" not in response.text


def test_equipment_links_to_its_records_and_warns_of_example_data(plant, client):
    valve = make_device(plant, "차단 밸브", is_example=True, source="A <i>handbook</i>")
    channel = [{"device": valve.pk, "instruments": ["UV-1", "UV-2"]}]
    design = simple_design(make_device(plant), voting="1oo2", beta="5 %", channel=channel)
    response = client.get(address("sif", make_sif(plant, design=design)))
    for record in (valve, *Instrument.objects.all()):
        assert f'href="{record.get_absolute_url()}">{record}<' in response.text
    assert "2 × 차단 밸브 UV-1, UV-2 1 y, 100 % assumed — MTTR 8 h β 5 %" in words(response)
    assert "차단 밸브 has example failure data" in words(response)
    assert "A &lt;i&gt;handbook" in response.text


@pytest.mark.parametrize(("role", "offered"), [(Role.ENGINEER, True), (Role.AUDITOR, False), (Role.TECHNICIAN, False)])
def test_changes_are_offered_by_role(plant, client_for, role, offered):
    sif = make_sif(plant)
    page = client_for(make_user("someone", plant, role)).get(address("sif", sif)).text
    links = address("sif-edit", sif), address("sif-archive", sif), f"?clone={sif.pk}"
    assert [link in page for link in links] == [offered] * 3


def test_a_higher_app_adds_a_notice(plant, client, monkeypatch):
    sources = for_this_test(monkeypatch, panels.notice_sources["sif"], emptied=True)
    sources.register(lambda _, sif: [panels.Notice(f"{sif} is <bypassed>.", "danger")], order=1)
    text = words(client.get(address("sif", make_sif(plant))))
    assert text.index("SIF-1 is <bypassed>.") < text.index("Passes")
