"""A cross-check of the heater trip and of the emergency disconnect, queued for the first worker."""

from core.changes import SYSTEM
from core.models import Plant
from sif_registry.models import Sif
from simulation.runs import start_run


def load_heater(plant: Plant) -> None:
    start_run(Sif.objects.get(plant=plant, tag="105-UC-010-1"), by=SYSTEM, histories=200_000, seed=1)


def load_rig(plant: Plant) -> None:
    start_run(Sif.objects.get(plant=plant, tag="EDS-001"), by=SYSTEM, histories=1_000_000, seed=1)
