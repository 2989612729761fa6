import pytest

from demo.criteria import load_criteria
from tests.factories import make_plant, make_sif


@pytest.fixture
def plant():
    plant = make_plant()
    load_criteria(plant)
    return plant


@pytest.fixture
def sif(plant):
    return make_sif(plant, target_sil=None)
