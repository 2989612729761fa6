"""A scenario's result in the words and figures of its pages."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db import models

from lopa.models.criteria import Category
from lopa.models.scenarios import Layer, Scenario, ScenarioResult
from lopa.scenarios.doubts import doubts_about_risk, needs_a_sif
from lopa.scenarios.figures import acts_too_late
from lopa.scenarios.results import AwaitedFigures, current_result, output_with_residual, verification_of
from lopa.scenarios.wording import required
from lopa.worksheet.grid import KINDS, Grid
from sifcalc.documents import Json
from sifcalc.units import Dimension, format_quantity, format_required_rrf, format_rrf, format_scientific
from verification.figures import PFH
from verification.models import FaultTree

CAUSE_TYPES = {"other": "Other", "bpcs": "BPCS", "human": "Human", "equipment": "Equipment", "external": "External"}


class ScenarioStatus(models.TextChoices):
    """The values are in the addresses of filtered lists, so they stay when a label is reworded."""

    MET = "Met", "Met"
    MET_IN_DOUBT = "Met, in doubt", "Met, in doubt"
    NOT_MET = "Not met", "Not met"
    TOLERABLE = "Tolerable", "Tolerable"
    TOLERABLE_IN_DOUBT = "Tolerable, in doubt", "Tolerable, in doubt"
    NEEDS_A_SIF = "Needs a SIF", "Needs a SIF"
    NOT_VERIFIED = "Not verified", "Not verified"
    PARTLY_ASSESSED = "Partly assessed", "Partly assessed"
    INCOMPLETE = "Incomplete", "Incomplete"
    OUT_OF_DATE = "Out of date", "Out of date"
    ARCHIVED = "Archived", "Archived"


IN_DOUBT = {
    ScenarioStatus.MET: ScenarioStatus.MET_IN_DOUBT,
    ScenarioStatus.TOLERABLE: ScenarioStatus.TOLERABLE_IN_DOUBT,
}


def layer_figure(layer: Layer) -> str:
    if source := layer.sif or layer.fault_tree:
        return f"PFD of {source}"
    if layer.pfh is not None and layer.exposure is not None:
        return f"{format_scientific(layer.pfh)} /h × {format_quantity(layer.exposure, Dimension.DURATION)}"
    return "No PFD" if layer.pfd is None else f"PFD {format_scientific(layer.pfd)}"


def describe_layer(layer: Layer) -> Json:
    return {
        "id": layer.pk,
        "name": layer.name,
        "detail": " · ".join(filter(None, [layer.kind_text, layer_figure(layer), layer.equipment])),
        "proven": all(layer.tests.values()),
        "archived": layer.archived,
        "url": layer.get_absolute_url(),
    }


@dataclass
class Outcome:
    """`result` is None while none stands."""

    scenario: Scenario
    result: ScenarioResult | None

    @classmethod
    def current(cls, scenario: Scenario, awaited: AwaitedFigures | None = None) -> "Outcome":
        return cls(scenario, current_result(scenario, awaited))

    @cached_property
    def output(self) -> Json | None:
        return output_with_residual(self.result) if self.result else None

    @cached_property
    def standing(self) -> Json:
        """Whether the SIF's present design meets this scenario's need, which takes the number and the SIL."""
        state, status, sentence = self._standing()
        if state == "pass" and self.output and (doubts := doubts_about_risk(self.scenario, self.output)):
            state, status, sentence = "warning", IN_DOUBT[status], f"{sentence} {doubts[0]}"
        elif state == "pass" and self.result and (skipped := self.result.document.get("not_assessed")):
            state, status, sentence = (
                "warning",
                ScenarioStatus.PARTLY_ASSESSED,
                f"{sentence} Not assessed: {', '.join(skipped)}.",
            )
        return {"state": state, "status": status, "label": status.label, "sentence": sentence}

    def _standing(self) -> tuple[str, ScenarioStatus, str]:
        output, sif = self.output, self.scenario.sif
        if self.scenario.archived:
            return "archived", ScenarioStatus.ARCHIVED, "An archived scenario asks nothing of its SIF."
        if self.result is None:
            return "outdated", ScenarioStatus.OUT_OF_DATE, "It is being calculated again."
        if output is None:
            return "incomplete", ScenarioStatus.INCOMPLETE, "No requirement is given until every cell can be read."
        if not needs_a_sif(output):
            return "pass", ScenarioStatus.TOLERABLE, "The layers are enough."
        if sif is None:
            return "fail", ScenarioStatus.NEEDS_A_SIF, "No SIF is linked to this scenario."
        if any(finding["code"] == "cause_defeats_sif" for finding in output["findings"]):
            return (
                "fail",
                ScenarioStatus.NOT_MET,
                f"{sif} shares equipment with a cause, so no PFD of it meets this need.",
            )
        verified = verification_of(self.scenario)
        if verified is None or output["tolerable"] is None:
            return "warning", ScenarioStatus.NOT_VERIFIED, f"{sif} has no verified figure in this mode."
        if acts_too_late(verified):
            return "fail", ScenarioStatus.NOT_MET, f"{sif} does not act in time, so its figure earns no credit."
        sil = verified.sil or 0
        met = all(each["tolerable"] for each in output["categories"]) and sil >= output["required_sil"]
        if output["required_pfh"] is not None:
            figure = f"PFH {format_scientific(PFH.judged(verified.output) or 0.0)} /h"
        else:
            figure = f"RRF {format_rrf(verified.output['rrf'], target=output['required_rrf'])}"
        reaches = f"{sif} reaches {figure} and {f'SIL {sil}' if sil else 'no SIL'}"
        if not met:
            return "fail", ScenarioStatus.NOT_MET, f"{reaches}: not enough."
        if verified.missing:
            return (
                "warning",
                ScenarioStatus.NOT_VERIFIED,
                f"{reaches}, but it has no verdict. {verified.missing[0]['message']}",
            )
        return "pass", ScenarioStatus.MET, f"{reaches}: enough."

    @property
    def required(self) -> str:
        return required(self.output) if self.output else ""

    @property
    def required_rrf(self) -> str:
        return format_required_rrf(float(self.output["required_rrf"])) if self.output else ""

    @property
    def budget(self) -> list[tuple[str, float]]:
        """Each role's part of the required PFD or PFH."""
        parts = self.output["budget"] if self.output else {}
        return [(role.replace("_", " "), part) for role, part in parts.items()]

    @cached_property
    def messages(self) -> list[Json]:
        """Errors and findings, each at a path that starts at the scenario's fields."""
        found = [problem | {"kind": "error"} for problem in (self.result.missing if self.result else ())]
        for finding in self.output["findings"] if self.output else ():
            path = finding["path"]
            path = f"worksheet.{path}" if path.startswith("causes") else path.replace("categories", "severities")
            kind = "note" if finding["severity"] == "info" else finding["severity"]
            found.append({"path": path, "message": finding["message"], "kind": kind})
        return found

    @cached_property
    def categories(self) -> list[Json]:
        return [each | {"required": required(each)} for each in (self.output["categories"] if self.output else ())]

    @cached_property
    def causes(self) -> list[Json]:
        """Each cause in the governing category. A claim that a rule cut down is `struck`."""
        return [
            {
                "frequency": format_scientific(cause["frequency"]),
                "struck": cause["frequency"] > cause["claimed_frequency"],
                "mitigated": format_scientific(cause["mitigated_frequency"]),
                "layers": [_claim(claim) for claim in cause["layers"]],
            }
            for cause in (self.output["causes"] if self.output else ())
        ]

    def table(self) -> Json:
        """The worksheet for reading."""
        grid = Grid.of(self.scenario.worksheet)
        layers = Layer.objects.select_related("plant").in_bulk(self.scenario.layer_ids)
        names = dict(Category.objects.filter(plant=self.scenario.plant_id).values_list("pk", "name"))
        for column in grid.columns:
            column["layer"] = layers.get(column["shared"].get("layer"))
            column["only"] = [names[pk] for pk in column["shared"].get("categories", ())]
        trees = FaultTree.objects.select_related("plant").in_bulk(self.scenario.tree_ids)
        for row in grid.rows:
            row["tree"] = trees.get(row["fault_tree"]) if row["basis"] in (None, "fault_tree") else None
        rows = [self._row(number, row, grid.columns) for number, row in enumerate(grid.rows)]
        spans = [(label, sum(each["kind"] == kind for each in grid.columns)) for kind, label in KINDS.items()]
        return {"columns": grid.columns, "rows": rows, "groups": [group for group in spans if group[1]]}

    def _row(self, number: int, row: Json, columns: list[Json]) -> Json:
        path, figures = f"worksheet.causes.{number}", self.causes[number] if self.causes else None
        cells: list[Json | None] = []
        for column in columns:
            if cell := row["cells"].get(column["key"]):
                claim = figures["layers"][cell["index"]] if figures and column["kind"] == "layers" else None
                said = self._said(f"{path}.{column['kind']}.{cell['index']}")
                cell = cell["own"] | {"kind": column["kind"], "claim": claim, "messages": said}
            cells.append(cell)
        ways = ("frequency", "opportunities", "error_probability", "sources")
        said = self._said(*(f"{path}.{way}" for way in ways))
        return row | {"type_label": CAUSE_TYPES[row["type"]], "figures": figures, "cells": cells, "messages": said}

    def _said(self, *paths: str) -> list[Json]:
        return [each for each in self.messages if f"{each['path']}.".startswith(tuple(f"{path}." for path in paths))]


def _claim(claim: dict[str, Any]) -> Json:
    struck = claim["applies"] and claim["credited_pfd"] != claim["claimed_pfd"]
    instead = format_scientific(claim["credited_pfd"]) if struck and claim["credited"] else ""
    aside = instead if claim["applies"] else "other category"
    return {"claimed": format_scientific(claim["claimed_pfd"]), "struck": struck, "instead": aside}
