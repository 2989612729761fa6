"""What every study shares: the design as given, changed copies of it, and a limit on work."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from copy import copy
from typing import Any

from sifcalc.bands import pfd_limit, pfh_limit
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, refusal
from sifcalc.sensitivity.problem_texts import PROBLEMS
from sifcalc.sif.build import build_sif
from sifcalc.sif.exact import Timeline
from sifcalc.sif.model import Element, Sif
from sifcalc.sif.outcome import Outcome, assess
from sifcalc.sif.verdict import limits_on_sil, listing
from sifcalc.units import Dimension, parse_quantity

Changes = dict[str, Json]  # new keys by the path of the part that takes them; "" is the document

# Work is counted, not timed, so that a study gives the same answer on every machine.
MAX_WORK = 600_000_000
WORK_PER_ELEMENT = 20_000  # reading and building one element takes about as long as this many steps


def read(path: str, value: object, dimension: Dimension, least: float = 0.0, most: float = math.inf) -> float:
    """An argument of a study, which may carry its unit."""
    try:
        number = parse_quantity(value, dimension)
    except ValueError as error:
        raise refusal(path, str(error)) from None
    if dimension == Dimension.FRACTION and not 0 <= number <= 1:
        raise refusal(path, PROBLEMS.message("out_of_range.fraction"))
    if not least <= number <= most:
        span = f"from {least:,.10g} to {most:,.10g}" if math.isfinite(most) else f"at least {least:g}"
        raise refusal(path, PROBLEMS.message("out_of_range.value", span=span))
    return number


def names_of(elements: Iterable[Element]) -> str:
    return listing(element.name for element in elements)


def part_at(document: Any, path: str) -> Any:
    for step in path.split(".") if path else ():
        document = document[int(step) if step.isdigit() else step]
    return document


def changed(document: Mapping[str, Any], changes: Changes) -> Json:
    """A copy with the changes. Only what lies on their paths is copied, so parts that YAML aliases come apart."""
    root = dict(document)
    for path, keys in changes.items():
        node: Any = root
        for step in path.split(".") if path else ():
            key = int(step) if step.isdigit() else step
            node[key] = list(node[key]) if isinstance(node[key], tuple) else copy(node[key])
            node = node[key]
        node.update(keys)
    return root


class Study:
    def __init__(self, document: Mapping[str, Any]) -> None:
        self.document = document
        self.sif = build_sif(document)
        self.outcome = assess(self.sif)
        listed = (element for group in self.sif.groups() for element in group.listed_elements())
        self.elements = [element.as_stated for element in listed if not element.human]  # an operator has no place here
        self._spent = 0

    def devices(self, *, by_name: bool = False) -> list[list[Element]]:
        """The elements, gathered by their failure data and, if asked, their name. One tag is always one device."""
        name_of_tag = {element.tag: element.name for element in self.elements if element.tag}
        alike: dict[object, list[Element]] = defaultdict(list)
        for e in self.elements:
            name = name_of_tag.get(e.tag, e.name) if by_name else ""
            alike[name, e.lambda_du, e.lambda_dd, e.lambda_su, e.lambda_sd, e.certificate].append(e)
        return list(alike.values())

    def work(self, sif: Sif) -> int:
        """The steps that one calculation takes."""
        steps = WORK_PER_ELEMENT * (3 + sum(1 for _ in sif.elements()))
        if self.outcome.method != "exact":
            return steps
        return steps + Timeline(sif, sif.measure).work

    def plan(self, calculations: int, path: str, advice: str) -> None:
        """Refuse before starting what the design as it stands could not finish."""
        if calculations > (most := MAX_WORK // self.work(self.sif)):
            raise refusal(
                path,
                PROBLEMS.message(
                    "too_much_work.calculations", calculations=f"{calculations:,}", most=f"{most:,}", advice=advice
                ),
            )

    def figures(self, outcome: Outcome) -> Json:
        return {
            "figure": getattr(outcome, self.sif.judged_by),
            "rrf": ("inf" if outcome.rrf == math.inf else outcome.rrf) if self.sif.low_demand else None,
            "sil": outcome.achieved_sil,
            "meets_target": outcome.meets_target,
            "method": outcome.method,
            "reason": "",
        }

    def point(self, changes: Changes) -> Json:
        """The figures of the changed design, or a gap with its `reason`."""
        try:
            sif = build_sif(changed(self.document, changes))
            if self._spent + (work := self.work(sif)) > MAX_WORK:
                raise refusal("", PROBLEMS.message("too_much_work.steps", most=f"{MAX_WORK:,}"))
            self._spent += work
            return self.figures(assess(sif))
        except DocumentError as error:
            reason = " ".join(dict.fromkeys(problem.message for problem in error.problems))
            return dict.fromkeys(self.figures(self.outcome)) | {"reason": reason}

    def allowed(self) -> float | None:
        """The most that the figure may be, by the required SIL and the required number, less any reserve."""
        target, low_demand = self.sif.target, self.sif.low_demand
        if target is None:
            return None
        by_sil = target.sil and (pfd_limit if low_demand else pfh_limit)(target.sil) - self.sif.reserve
        return min(filter(None, (by_sil, target.pfd if low_demand else target.pfh)), default=None)

    def barred(self) -> list[str]:
        """Why no figure, however good, would meet the target."""
        limits = limits_on_sil(self.sif, self.outcome, self.sif.target.sil) if self.sif.target else {}
        return [
            f"The target is missed whatever the figure: {why}." for key, why in limits.items() if key != "probabilistic"
        ]

    def notes(self) -> list[str]:
        reserved = "The operator's reserved share is no part of these figures, and has been taken off the target."
        return self.barred() + ([reserved] if self.sif.reserve else [])

    def heading(self) -> Json:
        return {"measure": self.sif.measure, "allowed": self.allowed(), "present": self.figures(self.outcome)}
