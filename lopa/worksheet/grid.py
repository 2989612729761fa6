"""A worksheet as a table: a row for each cause, and a column for each condition, layer and modifier of any cause."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from lopa.schemas import Worksheet
from sifcalc.documents import Json

KINDS = {"enabling_conditions": "Enabling conditions", "layers": "Layers", "modifiers": "Conditional modifiers"}
OWN_TO_A_CELL = ("probability", "note")


@dataclass
class Grid:
    """A column has `key`, `kind` and `shared`, which its cells have in common. A row has `cells`, by column key."""

    columns: list[Json]
    rows: list[Json]

    @classmethod
    def of(cls, worksheet: Any) -> "Grid":
        columns: dict[tuple[str, int], Json] = {}
        rows: list[Json] = [cause.model_dump() | {"cells": {}} for cause in Worksheet.read(worksheet).causes]
        for kind in KINDS:
            for row in rows:
                seen: Counter[str] = Counter()
                for index, item in enumerate(row.pop(kind)):
                    shared = {name: value for name, value in item.items() if name not in OWN_TO_A_CELL}
                    identity = repr((kind, shared))
                    seen[identity] += 1  # a cause may claim the same thing twice
                    fresh = {"key": f"c{len(columns)}", "kind": kind, "shared": shared}
                    column = columns.setdefault((identity, seen[identity]), fresh)
                    own = {name: item[name] for name in OWN_TO_A_CELL if name in item}
                    row["cells"][column["key"]] = {"index": index, "own": own}
        return cls(list(columns.values()), rows)
