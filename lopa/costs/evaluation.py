"""A study, its event tree and its SIFs' current results as one `cost_benefit` document, and that document's result."""

from dataclasses import dataclass, field

import sifcalc
from core.errors import Refused
from lopa.event_trees import services as event_trees
from lopa.models.costs import CostOption, CostStudy
from lopa.scenarios.figures import NoFigure, equipment_of, pfd_of_result
from sif_registry.models import Sif
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem
from sifcalc.event_trees import validate
from verification.models import Status, current_result


@dataclass
class Evaluation:
    """`output` is None while anything is `missing`: a choice among some of the options would mislead."""

    options: list[CostOption]
    document: Json = field(default_factory=dict)
    output: Json | None = None
    missing: list[Problem] = field(default_factory=list)

    def complete_document(self) -> Json:
        if self.missing:
            raise Refused(f"This study is incomplete. {self.missing[0].message}")
        return self.document


def evaluate(study: CostStudy) -> Evaluation:
    options = list(study.options.filter(archived=False).select_related("plant", "sif__plant", "sif__standing__result"))
    tree, found = event_trees.evaluate(study.event_tree), Evaluation(options)
    found.missing += [Problem("event_tree", f"In {study.event_tree}: {each.message}") for each in tree.missing]
    if study.trip_downtime and tree.document.get("value_of_day") is None:
        found.missing.append(Problem("event_tree", f"Give {study.event_tree} the value of a day, to price a trip."))
    if not options:
        found.missing.append(Problem("options", "Add an option."))
    in_tree = {tag for used in tree.uses.values() if isinstance(used, Sif) for tag in equipment_of(used)}
    entries = []
    for number, option in enumerate(options):
        try:
            entries.append(_option(option, in_tree))
        except NoFigure as error:
            found.missing.append(Problem(f"options.{number}", f"{option}: {error}"))
    if tree.output and not found.missing:
        found.document = _document(study, tree.document, tree.output) | {"options": entries}
        try:
            found.output = sifcalc.calculate(found.document)
        except DocumentError as error:
            found.missing += error.problems
    return found


def _document(study: CostStudy, tree: Json, totals: Json) -> Json:
    values = validate(tree)
    return {
        "kind": "cost_benefit",
        "name": study.name,
        "currency": study.plant.currency,
        "baseline": {
            **{key: totals[key] for key in ("frequency", "expected_loss", "expected_fatalities")},
            "value_of_fatality": values.value_of_fatality or 0,
            "source": f"Event tree with SHA-256 {sifcalc.document_hash(tree)}",
        },
        **{key: getattr(study, key) for key in ("lifetime", "discount_rate", "trip_downtime", "count_spurious_trips")},
        "downtime_cost_per_day": values.value_of_day or 0,
    }


def _option(option: CostOption, equipment_in_tree: set[str]) -> Json:
    sif, result = option.sif, current_result(option.sif)
    if equipment_in_tree and (shared := equipment_in_tree.intersection(equipment_of(sif))):
        raise NoFigure(f"The event tree already takes credit for {', '.join(sorted(shared))}.")
    if sif.archived:
        raise NoFigure(f"{sif} is archived.")
    if result is None:
        raise NoFigure(f"{sif} is out of date, and is being verified.")
    if result.status == Status.INCOMPLETE:
        raise NoFigure(f"{sif} is incomplete. {result.verdict}")
    output = result.output
    unknown_trips = output["spurious_trips"]["missing_safe_rates"]
    if unknown_trips and option.study.count_spurious_trips:
        raise NoFigure(f"Spurious trips are counted, but a device of {sif} has no safe failure rates.")
    cautions = [each.message for each in result.as_designed.errors]
    return {
        "name": option.name,
        "pfd": pfd_of_result(sif, result),
        "installation_cost": option.installation_cost,
        "annual_cost": option.annual_cost,
        "spurious_trip_rate": None if unknown_trips else output["spurious_trip_rate"],
        "probabilistic_sil": output["sil"]["probabilistic"],
        "architecture_sil": output["sil"]["architecture"],
        "meets_target": output["meets_target"],
        "cautions": cautions[:50],
    }
