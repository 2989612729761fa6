"""The factory's SIF has RRF ≈ 1 / (1e-7 × 8760) = 1,140, and its architecture allows SIL 2."""

import pytest
from django.utils.html import strip_tags

from core.changes import SYSTEM
from sif_registry.design.binding import Binding
from sif_registry.models import Hazard
from sif_registry.requirements import set_requirement
from tests.core.api.clients import api_for
from tests.factories import make, make_sif


def sif_with(plant, *sources, **fields):
    sif = make_sif(plant, **{"target_sil": None} | fields)
    for number, figures in enumerate(sources, 1):
        set_requirement(sif, source=make(Hazard, plant, reference=f"H-{number}", title="T"), by=SYSTEM, **figures)
    return sif


@pytest.mark.parametrize(
    ("second", "total", "met"),
    [(100, 800, True), (350, 1050, False), (600, 1300, False)],  # RRF 1,050 is reached, but it is SIL 3
)
def test_the_sum_is_judged_beside_the_strictest(plant, engineer, client_for, second, total, met):
    sif = sif_with(plant, {"rrf": 700}, {"rrf": second})
    api, client = api_for(engineer), client_for(engineer)
    requirement = api.get(f"/api/v1/sifs/{sif.pk}/").json()["requirement"]
    first = api.get(f"/api/v1/requirements/?sif={sif.pk}").json()["results"][0]
    assert requirement["strictest"] == {"sil": None, "rrf": 700, "pfh": None, "source": first["id"], "met": True}
    assert requirement["sum"] == {"rrf": total, "pfh": None, "met": met}
    assert ("but not their sum" in client.get(sif.get_absolute_url()).text) is not met
    tab = client.get(f"{sif.get_absolute_url()}requirement/").text
    assert Hazard.objects.first().get_absolute_url() in tab
    assert (tab.count("Strictest"), tab.count("Not met")) == (1, 0 if met else 1)


def test_an_incomplete_source_leaves_no_sum_and_is_named_everywhere(plant, engineer, client_for):
    sif = sif_with(plant, {"rrf": 700}, {"incomplete": "No criterion <b>"})
    requirement = api_for(engineer).get(f"/api/v1/sifs/{sif.pk}/").json()["requirement"]
    assert (requirement["complete"], requirement["sum"], requirement["strictest"]["met"]) == (False, None, None)
    for page in ("", "requirement/", "history/"):
        assert "No criterion &lt;b&gt;" in client_for(engineer).get(sif.get_absolute_url() + page).text
    assert "H-2</a>: Incomplete" in client_for(engineer).get(f"{sif.get_absolute_url()}edit/").text


def test_demands_that_add_up_to_high_demand_put_a_pass_in_doubt(plant, engineer):
    sif_with(plant, {"rrf": 20, "demand_rate": 0.6}, {"rrf": 20, "demand_rate": 0.6})
    make_sif(plant, "SIF-2")
    for answer, tag in (("true", "SIF-1"), ("false", "SIF-2")):
        found = api_for(engineer).get(f"/api/v1/sifs/?doubtful={answer}").json()["results"]
        assert [(sif["tag"], sif["doubtful"]) for sif in found] == [(tag, answer == "true")]


def test_the_binding_number_is_shown_and_each_figure_has_its_own_source(plant, engineer, client_for):
    sif = sif_with(plant, {"sil": 2, "rrf": 200, "mode": "low_demand"}, {"sil": 3})
    said = "SIL 3 (RRF above 1,000), from hazard H-2. RRF 200, from hazard H-1, asks less."
    requirement = api_for(engineer).get(f"/api/v1/sifs/{sif.pk}/").json()["requirement"]
    assert requirement["binding"] == {"sil": 3, "rrf": 1000, "pfh": None, "text": said}
    assert [(each["source"], each["binds"]) for each in requirement["origins"]] == list(
        zip(reversed(requirement["sources"]), (True, False), strict=True)
    )
    for page, expected in (("", said), ("requirement/", said), ("srs/", "SIL 3 (RRF above 1,000)")):
        text = strip_tags(client_for(engineer).get(sif.get_absolute_url() + page).text)
        assert expected in text
        assert "SIL 3, RRF 200" not in text


@pytest.mark.parametrize(
    ("target", "mode", "limits"),
    [
        ({"sil": 1, "rrf": 5000}, "low_demand", {"sil": 3, "rrf": 5000}),
        ({"sil": 2, "rrf": 100}, "low_demand", {"sil": 2, "rrf": 100}),
        ({"sil": 3, "pfh": 5e-7}, "continuous", {"sil": 3, "pfh": 1e-7}),
        ({"sil": 3, "rrf": 200}, "high_demand", {"sil": 3, "rrf": 200}),  # the SIL is of the PFH, so both bind
    ],
)
def test_a_sil_and_a_number_bind_by_the_bands_of_the_mode(target, mode, limits):
    assert Binding.of(target, mode).limits == limits
