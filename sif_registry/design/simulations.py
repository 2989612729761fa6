"""What the simulations and sizings of higher apps say of a SIF, read from their own records whenever it is asked."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db.models import QuerySet

from core.hooking import Hook
from sif_registry.models import Sif
from sif_registry.models.timing import SuppliedTimes
from sif_registry.schemas.timing import Supplied, one_line
from sifcalc.timing.document import MAX_NAME


class Remark(NamedTuple):
    code: str
    message: str
    of_a_step: bool = False  # then the step has this failure in place of its time


@dataclass(frozen=True)
class Simulation:
    """While `outdated`, only the names of its steps and their order mean anything."""

    sif: int
    kind: str  # "sequence" or "sizing"
    source: str
    url: str
    outdated: bool = False
    times: Supplied = field(default_factory=dict)
    after: Mapping[str, Sequence[str]] | None = None  # by step, if its order is known
    total: float | None = None
    budget_steps: Mapping[str, str] = field(default_factory=dict)  # for each renamed step, the id of the budget's
    errors: Sequence[Remark] = ()
    warnings: Sequence[Remark] = ()
    omissions: Sequence[str] = ()  # the optional inputs that it leaves out

    def __str__(self) -> str:
        return f"Hydraulic {self.kind} {self.source}"

    @property
    def step_names(self) -> list[str]:
        return list(self.times)


Sifs = list[int] | QuerySet[Sif]
# A source's app must have a SIF verified again whenever what the source says of it changes.
simulation_sources: Hook[Callable[[Sifs], Iterable[Simulation]]] = Hook()


def linked_to(sifs: Sifs) -> dict[int, list[Simulation]]:
    """In queries that do not grow with the number of SIFs. A SIF without any gives an empty list."""
    found: dict[int, list[Simulation]] = defaultdict(list)
    for source in simulation_sources:
        for simulation in source(sifs):
            found[simulation.sif].append(simulation)
    return found


def simulations_of(sif: Sif) -> list[Simulation]:
    """With the times that programs supplied. By name, whatever the collation: their order is part of the document."""
    if not sif.pk:
        return []
    linked = linked_to([sif.pk])[sif.pk]
    # Release 0.1.0 kept a copy of each sequence's times under its name. The sequence itself is what counts.
    copied = {one_line(each.source, MAX_NAME) for each in linked if each.kind == "sequence"}
    supplied = [
        Simulation(sif.pk, "sequence", row.source, row.url, row.outdated, row.times, total=row.total)
        for row in SuppliedTimes.objects.filter(sif=sif.pk, archived=False)
        if row.source not in copied
    ]
    return sorted([*linked, *supplied], key=lambda each: (each.source, each.kind))
