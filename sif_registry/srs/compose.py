"""A SIF's whole specification, from its records, its own wording and the plant's."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from core.hooking import Hook
from sif_registry.models import Sif
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.schemas.clauses import BY_KEY, CLAUSES, NUMBERS, Clause
from sif_registry.schemas.srs import Wording
from sif_registry.srs.facts import Gap, RecordFacts

FactSource = Callable[[Sif], Iterable[tuple[str, Any]]]

# By the clause's key. A value of None or a `Gap` marks the clause as missing.
srs_facts: dict[str, Hook[FactSource]] = {key: Hook(ordered=True) for key in BY_KEY}


@dataclass(frozen=True)
class Filled:
    """A clause as it stands for one SIF."""

    clause: Clause
    wording: Wording
    origin: str
    inherited: Wording | None
    facts: list[tuple[str, str | Gap]]
    needs_text: bool

    @property
    def number(self) -> int:
        return NUMBERS[self.clause.key]

    @property
    def lines(self) -> list[tuple[str, str, bool]]:
        """Label, value, and whether it is a gap."""
        return [(label, str(value), isinstance(value, Gap)) for label, value in self.facts]

    @property
    def lacking(self) -> list[str]:
        gaps = [label for label, _, gap in self.lines if gap]
        return list(dict.fromkeys([*gaps, *(["Wording"] if self.needs_text and not self.wording.text else [])]))

    def as_json(self) -> dict[str, Any]:
        return {
            "key": self.clause.key,
            "number": self.number,
            "title": self.clause.title,
            "text": str(self.wording),
            "origin": self.origin,
            "facts": [{"label": label, "value": value} for label, value, _ in self.lines],
            "missing": bool(self.lacking),
        }


def fill(sif: Sif) -> list[Filled]:
    srs = Srs.of(sif)
    own, records = srs.rows("clauses"), RecordFacts(sif, srs)
    plant = {item.key: item.wording for item in PlantClause.objects.filter(plant=sif.plant_id, archived=False)}
    filled = []
    for clause in CLAUSES:
        key = clause.key
        wording = own.get(key) or plant.get(key) or Wording.model_construct()
        added = (fact for source in srs_facts[key] for fact in source(sif))
        facts = [*records.under(key), *((str(label), _as_fact(value)) for label, value in added)]
        if wording.not_applicable:
            facts = [fact for fact in facts if not isinstance(fact[1], Gap)]
        origin = "own" if key in own else "plant" if key in plant else ""
        needs_power = key == "trip_principle" and srs.trip_principle == Srs.TripPrinciple.ENERGISE
        filled.append(Filled(clause, wording, origin, plant.get(key), facts, clause.needs_text or needs_power))
    return filled


def _as_fact(value: Any) -> str | Gap:
    return Gap() if value is None else value if isinstance(value, Gap) else str(value)


def compose(sif: Sif) -> dict[str, Any]:
    """Plain JSON that changes only when the content does, so it can be hashed and compared."""
    clauses = [item.as_json() for item in fill(sif)]
    return {"clauses": clauses, "missing": [clause["title"] for clause in clauses if clause["missing"]]}
