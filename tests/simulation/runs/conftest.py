import pytest

from core.roles import Role
from demo import rig
from sif_registry.models import Sif
from tests.factories import make_sif, make_user
from tests.simulation.runs.support import make_net


@pytest.fixture
def sif(plant):
    return make_sif(plant)


@pytest.fixture
def net(plant):
    return make_net(plant)


@pytest.fixture
def disconnect(db):
    return Sif.objects.get(plant=rig.load(), tag="EDS-001")


@pytest.fixture
def driller(disconnect):
    return make_user("driller", disconnect.plant, Role.ENGINEER)
