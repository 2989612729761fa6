"""The Methods tab of a SIF and the Redundancy tab of a device model."""

from itertools import starmap
from typing import Any

from django.urls import reverse

from core.pages import RecordView
from sif_registry.models import DeviceModel, Sif
from sifcalc.documents import Json
from sifcalc.sif.comparison import LARGE, OPTIMISTIC, compare_methods
from sifcalc.sif.differences import signed
from sifcalc.sif.model import pfhs_differ
from sifcalc.sif.verdict import ROUTE_NAMES
from verification.methods.devices import redundancy_of
from verification.models import current_result
from verification.pages.presentation import METHOD_NAMES

TITLES = {"pfd_avg": "PFDavg", "pfh": "Unconditional PFH, per hour", "pfh_conditional": "Conditional PFH, per hour"}


def _figures_shown(comparison: Json) -> dict[str, str]:
    """Titles by figure, the deciding one first. One table serves for both PFHs unless they differ."""
    exact = ([part[key]["exact"]["value"] for key in ("pfh", "pfh_conditional")] for part in comparison["parts"])
    titles = TITLES if any(starmap(pfhs_differ, exact)) else {"pfd_avg": "PFDavg", "pfh_conditional": "PFH, per hour"}
    return dict(sorted(titles.items(), key=lambda item: item[0] != comparison["judged_by"]))


def _table(comparison: Json, figure: str, title: str) -> Json:
    rows = []
    reasons: dict[tuple[str, ...], Json] = {}  # groups that differ alike share a line
    obstacles: dict[str, dict[str, None]] = {}
    for part in comparison["parts"]:
        name = "Whole SIF" if part["level"] == "sif" else part["name"]
        cells = []
        for method, cell in part[figure].items():
            gap = "" if cell["difference"] is None else signed(cell["difference"])
            cells.append(cell | {"method": method, "gap": gap})
            if cell["reasons"] and part["level"] != "subsystem":
                key = (method, gap, *(reason["message"] for reason in cell["reasons"]))
                line = reasons.setdefault(key, cells[-1] | {"parts": [], "label": METHOD_NAMES[method]})
                line["parts"].append(name)
            if why := cell.get("not_applicable"):
                obstacles.setdefault(why, {})[METHOD_NAMES[method]] = None
        rows.append(part | {"name": name, "cells": cells})
    return {
        "figure": figure,
        "title": title,
        "decides": figure == comparison["judged_by"],
        "rows": rows,
        "reasons": list(reasons.values()),
        "obstacles": [(", ".join(methods), why) for why, methods in obstacles.items()],
    }


class MethodsTab(RecordView):
    model = Sif
    template_name = "verification/methods/methods.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        result = current_result(self.record)
        if result and result.output:
            comparison = compare_methods(result.document)
            context |= {
                "comparison": comparison,
                "chosen": METHOD_NAMES[comparison["chosen_method"]],
                "decisions": [
                    decision | {"label": METHOD_NAMES[method], "decides": method == comparison["method"]}
                    for method, decision in comparison["decisions"].items()
                ],
                "tables": [_table(comparison, *shown) for shown in _figures_shown(comparison).items()],
                "working_url": reverse("result-working", args=[self.plant.code, result.pk]),
                "large": LARGE,
                "optimistic": OPTIMISTIC,
            }
        return super().get_context_data(result=result, **context)


class RedundancyTab(RecordView):
    model = DeviceModel
    template_name = "verification/methods/redundancy.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        redundancy = redundancy_of(self.record)
        modes = {"low_demand": "Low demand", "high_demand": "High demand or continuous"}
        rows = [
            (name, label, [(target["hft"][route][mode], target["caps"]) for target in redundancy["targets"]])
            for route, name in ROUTE_NAMES.items()
            for mode, label in modes.items()
        ]
        return super().get_context_data(redundancy=redundancy, rows=rows, **context)
