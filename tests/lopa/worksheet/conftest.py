import pytest

from core.roles import Role
from demo import hds
from lopa.models.scenarios import Scenario
from tests.factories import make_user


@pytest.fixture
def heater(db):
    """The scenario of Kwak and Park (2017): 4.0E-2 a year against 1E-4."""
    return Scenario.objects.get(plant=hds.load())


@pytest.fixture
def analyst(heater):
    return make_user("analyst", heater.plant, Role.ENGINEER)
