"""Fault trees for the plants of other studies."""

from core.changes import SYSTEM
from core.models import Plant
from sif_registry.models import Sif
from verification.models import FaultTree
from verification.trees.services import generated_tree, save_tree


def load_heater_tree(plant: Plant) -> None:
    sif = Sif.objects.filter(plant=plant).earliest("pk")
    description = "A copy of the generated tree. Kwak and Park average its events before combining them."
    tree = FaultTree(plant=plant, sif=sif, name="Heater trip fails", description=description)
    tree.document = generated_tree(sif)
    save_tree(tree, by=SYSTEM)
