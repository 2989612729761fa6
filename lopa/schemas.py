"""A scenario's worksheet as it is stored. Cells keep what was typed, even if blank or wrong: the engine judges them."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, PlainValidator, ValidationError

from sifcalc.errors import DocumentError, Problem, problems_from
from sifcalc.lopa.document import MAX_CAUSES, MAX_ITEMS, CauseType
from sifcalc.quantities import Strict
from sifcalc.sif.document import Name, Text

MAX_CELL = 80
MAX_TAGS = 100
Basis = Literal["frequency", "opportunities", "sources", "fault_tree"]


def _cell(value: Any) -> Any:
    if isinstance(value, str) and len(value) <= MAX_CELL and value.isprintable():
        return value.strip() or None
    if value is None or (type(value) in (int, float) and abs(value) < 1e300):
        return value
    raise ValueError(f"Expected a number, or a text of at most {MAX_CELL} characters.")


Cell = Annotated[Any, PlainValidator(_cell)]
Id = Annotated[int, Field(ge=1, lt=2**63)]
CategoryIds = Annotated[list[Id], Field(max_length=MAX_ITEMS)]  # empty for every category


class Source(Strict):
    name: Name = ""
    frequency: Cell = None
    weight: Cell = None


class Condition(Strict):
    name: Name = ""
    probability: Cell = None


class Modifier(Condition):
    categories: CategoryIds = []


class Claim(Strict):
    layer: Id | None = None
    after_sif: bool = False
    categories: CategoryIds = []
    note: Text = ""


class Cause(Strict):
    name: Name = ""
    type: CauseType = "other"
    basis: Basis | None = None  # which cells count; without it, those that are filled in
    frequency: Cell = None
    opportunities: Cell = None
    error_probability: Cell = None
    sources: Annotated[list[Source], Field(max_length=MAX_ITEMS)] = []
    fault_tree: Id | None = None
    equipment: Annotated[list[Name], Field(max_length=MAX_TAGS)] = []
    enabling_conditions: Annotated[list[Condition], Field(max_length=MAX_ITEMS)] = []
    modifiers: Annotated[list[Modifier], Field(max_length=MAX_ITEMS)] = []
    layers: Annotated[list[Claim], Field(max_length=MAX_ITEMS)] = []
    note: Text = ""

    def frequency_cells(self) -> dict[str, Any]:
        """The cells that give the frequency, as the keys of a `lopa` document, or else `fault_tree`."""
        ways: dict[str, dict[str, Any]] = {
            "frequency": {"frequency": self.frequency},
            "opportunities": {"opportunities": self.opportunities, "error_probability": self.error_probability},
            "sources": {"sources": [source.model_dump() for source in self.sources]},
            "fault_tree": {"fault_tree": self.fault_tree},
        }
        if self.basis:
            return ways[self.basis]
        filled = [cells for cells in ways.values() if any(cell not in (None, []) for cell in cells.values())]
        return {key: cell for cells in filled for key, cell in cells.items()} or ways["frequency"]


class Worksheet(Strict):
    causes: Annotated[list[Cause], Field(max_length=MAX_CAUSES)] = []

    @classmethod
    def read(cls, data: Any) -> Self:
        try:
            return cls.model_validate(data)
        except ValidationError as error:
            problems = problems_from(error)
            raise DocumentError(Problem(f"worksheet.{p.path}".rstrip("."), p.message) for p in problems) from None

    def as_json(self) -> dict[str, Any]:
        return {"causes": [cause.model_dump(exclude_defaults=True) for cause in self.causes]}

    def claims(self) -> Iterator[tuple[str, Claim]]:
        for number, cause in enumerate(self.causes):
            for index, claim in enumerate(cause.layers):
                yield f"worksheet.causes.{number}.layers.{index}", claim

    def layer_ids(self) -> set[int]:
        return {claim.layer for _, claim in self.claims() if claim.layer}

    def describe(
        self, layers: Mapping[int, str], categories: Mapping[int, str], trees: Mapping[int, str]
    ) -> dict[str, str]:
        """One readable line for each cell, labelled by names so that moving a row is not a change."""
        lines: dict[str, str] = {}

        def add(label: str, *parts: Any) -> str:
            unique, count = label, 1
            while unique in lines:
                count += 1
                unique = f"{label} ({count})"
            lines[unique] = ", ".join(str(part) for part in parts if part != "")
            return unique

        def shown(cell: Any) -> str:
            return "blank" if cell is None else str(cell)

        def only(ids: list[int]) -> str:
            return f"for {' and '.join(categories.get(pk, str(pk)) for pk in ids)}" if ids else ""

        for number, cause in enumerate(self.causes, 1):
            at = add(f"Cause {cause.name or number}", f"type {cause.type}")
            for key, cell in cause.frequency_cells().items():
                if key != "sources":
                    add(f"{at} › {key.replace('_', ' ')}", shown(trees.get(cell) if key == "fault_tree" else cell))
            for source in cause.sources:
                add(f"{at} › source {source.name}", shown(source.frequency), f"weight {shown(source.weight)}")
            for condition in cause.enabling_conditions:
                add(f"{at} › enabling condition {condition.name}", shown(condition.probability))
            for modifier in cause.modifiers:
                add(f"{at} › modifier {modifier.name}", shown(modifier.probability), only(modifier.categories))
            for claim in cause.layers:
                when = "Claimed after the SIF" if claim.after_sif else "Claimed"
                add(f"{at} › layer {layers.get(claim.layer or 0, '')}", when, only(claim.categories), claim.note)
            add(f"{at} › equipment", *cause.equipment)
            add(f"{at} › note", cause.note)
        return {label: text for label, text in lines.items() if text}
