import pytest

from core.changes import SYSTEM
from lopa.criteria.examples import add_example_criteria
from lopa.models.criteria import Severity
from lopa.scenarios.hazards import severities_of, short_of_their_hazards
from lopa.scenarios.services import scenario_from_hazard
from sif_registry.models import Hazard
from tests.factories import make, make_plant
from tests.lopa.scenarios.test_scenarios import edit

pytestmark = pytest.mark.django_db


@pytest.fixture
def plant():
    add_example_criteria(plant := make_plant(), by=SYSTEM)
    return plant


def levels(plant, words, rank=None):
    ids = severities_of(Hazard(plant=plant, severity=words, severity_level=rank)).values()
    return {each.category.name: each.level for each in Severity.objects.filter(pk__in=ids)}


def test_words_that_are_not_all_understood_prefill_nothing(plant):
    for words in (
        *("1 fatality", "1-2 fatalities", "사망 1명", "$1M", "1,000 t", "2.5", "3+", ">3", "3/6", "2 x 4", "1E-4"),
        *("not minor", "Minor to fatal", "Safety: 1 fatality", "Safety 2, 1 fatality", "Biosafety 1", "1 (worst)"),
    ):
        assert (levels(plant, words), levels(plant, words, 1)) == ({}, {}), words


def test_of_two_readings_the_worse_is_taken_and_doubt_stays_in_its_category(plant):
    for words, rank, expected in (
        ("Safety: 1 fatality, Asset 2", None, {"Asset": 2}),
        ("One death", None, {"Safety": 4}),
        ("Widespread, lasting harm", None, {"Environment": 5}),
        ("Safety 1: Catastrophic", None, {"Safety": 5}),
        ("Safety level ４ (one death); asset none", None, {"Safety": 4}),
        ("Safety 2", 5, {}),
        ("5", 1, {"Safety": 5, "Environment": 5, "Asset": 5}),
        ("", 3, {"Safety": 3, "Environment": 3, "Asset": 3}),
    ):
        assert levels(plant, words, rank) == expected, words


def test_a_severity_that_cannot_be_compared_is_a_caution_until_the_hazard_has_a_level(plant):
    hazard = make(Hazard, plant, reference="H-1", title="Fire", severity="1 fatality")
    scenario = scenario_from_hazard(hazard, by=SYSTEM)
    assert not scenario.results.first().complete
    minor, major = (Severity.objects.get(category__name="Safety", level=level) for level in (1, 4))
    edit(scenario, severities={minor.category_id: minor.pk})
    assert "not in the words of the risk criteria" in short_of_their_hazards([scenario])[scenario.pk].words
    edit(hazard, severity_level=4)
    assert "a worse severity (1 fatality)" in short_of_their_hazards([scenario])[scenario.pk].words
    assert not short_of_their_hazards([edit(scenario, severities={major.category_id: major.pk})])
