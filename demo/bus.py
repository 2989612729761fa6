"""The 415 V diesel bus of Jin, Song, Yeo and Kim: from SIL 2 to SIL 3 in two replacements."""

from copy import deepcopy

from core.changes import SYSTEM
from core.models import Plant
from demo.records import example_plant
from verification.models import FaultTree, Retrofit
from verification.trees.retrofit import save_study
from verification.trees.services import save_tree

SOURCE = "Jin, Song, Yeo and Kim, 2002"
EVENTS = {
    "EXT-GRID": ("External grid fails", 0.00911),
    "ISO-D": ("Isolation switch D", 0.012),
    "DIESEL": ("Diesel generator fails", 0.204),
    "CON-A": ("Connection switch A", 0.0622),
    "ISO-A": ("Isolation switch A", 0.0622),
}
TREE = {
    "kind": "fault_tree",
    "target": {"sil": 3},
    "gates": [
        {"name": "Bus is dead", "type": "or", "inputs": ["No supply", "Grid not isolated"]},
        {"name": "No supply", "type": "and", "inputs": ["Grid lost", "Diesel lost"]},
        {"name": "Grid lost", "type": "or", "inputs": ["EXT-GRID", "ISO-D"]},
        {"name": "Diesel lost", "type": "or", "inputs": ["DIESEL", "CON-A"]},
        {"name": "Grid not isolated", "type": "and", "inputs": ["EXT-GRID", "ISO-A"]},
    ],
    "events": [
        {"name": name, "label": label, "probability": probability, "source": SOURCE}
        for name, (label, probability) in EVENTS.items()
    ],
}
STEPS = [
    {"event": "DIESEL", "data": {"probability": 0.000204}, "note": "A better generator"},
    {"event": "CON-A", "data": {"probability": 0.00622}, "note": "A better connection switch"},
]


def load() -> Plant:
    plant = example_plant(
        "BUS",
        "415 V diesel bus",
        description=f"After {SOURCE}. The study is a fault tree; the plant's default times are assumed.",
        proof_test_interval="1 y",
        repair_time="8 h",
        mission_time="1 y",
    )
    description = "The paper's 5.91E-3 is a cut-set bound."
    tree = FaultTree(plant=plant, name="415 V bus", description=description, document=deepcopy(TREE))
    save_tree(tree, by=SYSTEM)
    save_study(Retrofit(plant=plant, tree=tree, name="From SIL 2 to SIL 3", steps=deepcopy(STEPS)), by=SYSTEM)
    return plant
