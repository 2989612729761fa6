"""The layers that a worksheet claims, as entries in the plant's register."""

from typing import Any

from core.tabular import split_tags
from core.tabular.cells import clean_text
from lopa.models.scenarios import Layer, Scenario
from sif_registry.importers.drafts import Draft, Drafts, listed
from sif_registry.models import Sif
from sifcalc.lopa.document import TESTS
from verification.models import FaultTree

FIGURES = ("pfd", "pfh", "exposure", "sif", "fault_tree")
PLAIN = ("type", "description", "pfd", "pfh", "exposure", *TESTS, "independent_of_bpcs", "justification")


def read_layer(drafts: Drafts, row: int, cells: dict[str, Any], key: str) -> Any:
    """The layer in the columns whose keys start with `key`."""
    draft = drafts.draft(Layer, cells[key], row, key)
    values = {name: cells.get(f"{key}_{name}") for name in PLAIN}
    for name, model in (("sif", Sif), ("fault_tree", FaultTree)):
        values[name] = drafts.existing(model, cells.get(f"{key}_{name}"), row, f"{key}_{name}")
    if tags := cells.get(f"{key}_equipment"):
        values["equipment"] = tags if tags == clean_text(draft.record.equipment) else ", ".join(split_tags(tags))
    for name, value in values.items():
        drafts.give(draft, name, value, row, f"{key}_{name}")
    return draft.record


def _figure_changed(draft: Draft) -> bool:
    fields = [Layer._meta.get_field(name) for name in FIGURES]
    lines = [line for field in fields for line in draft.record.readable_field(field).items()]
    return draft.before is not None and any(draft.before[label] != text for label, text in lines)


def warn_of_alarms(drafts: Drafts) -> None:
    layers = (each.record for each in drafts.of(Layer).values())
    if alarms := [each for each in layers if each.type == Layer.Type.ALARM and each.independent_of_bpcs is None]:
        drafts.warn(f"These alarms count as BPCS layers until they are marked as independent of it: {listed(alarms)}.")


def settle_layers(drafts: Drafts) -> None:
    """Once every row is read: one figure for each layer, and a word on those that earn nothing."""
    if untyped := [each.record for each in drafts.of(Layer).values() if not each.before and "type" not in each.given]:
        drafts.warn(f"Layers without a type were taken as “other”, so no BPCS limit acts on them: {listed(untyped)}.")
    warn_of_alarms(drafts)
    for draft in drafts.of(Layer).values():
        layer, given = draft.record, draft.given.keys()
        if ways := given & set(FIGURES):
            draft.put(**{name: None for name in FIGURES if name not in ways})
            if ways not in ({"pfd"}, {"pfh", "exposure"}, {"sif"}, {"fault_tree"}):
                message = f"Give {layer} one of: a PFD, a PFH with its exposure, a SIF, a fault tree."
                drafts.error(message, *draft.given[min(ways)][1:])
        if _figure_changed(draft):
            draft.put(**{test: None for test in TESTS if test not in given})  # they were answered for another figure
            users = listed(Scenario.claiming(layer.plant_id, {layer.pk})) or "none"
            drafts.warn(f"The figure of {layer} changes for every scenario that claims it: {users}.", draft.row)
        if unanswered := [test for test, answer in layer.tests.items() if answer is None]:
            drafts.warn(f"{layer} earns no credit until it is shown to be {', '.join(unanswered)}.", draft.row)
        elif not all(layer.tests.values()):
            drafts.warn(f"{layer} earns no credit: it fails one of the four tests.", draft.row)
        elif all(getattr(layer, name) is None for name in FIGURES):
            drafts.warn(f"{layer} has no PFD, so its scenarios will be incomplete.", draft.row)
        elif not given >= set(TESTS):
            drafts.warn(f"{layer} keeps the answers to the four tests that it has in the register.", draft.row)


def layer_cells(layer: Layer) -> dict[str, Any]:
    cells = {f"layer_{name}": getattr(layer, name) for name in (*PLAIN, "equipment")}
    return cells | {
        "layer": layer.name,
        "layer_sif": str(layer.sif or ""),
        "layer_fault_tree": str(layer.fault_tree or ""),
    }
