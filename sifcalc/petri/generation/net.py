"""Puts the subnets, the votes, the observers and the sampling schemes together as a `petri` document."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

from sifcalc.errors import DocumentError, Problem
from sifcalc.petri import limits
from sifcalc.petri.generation.biasing import biasing
from sifcalc.petri.generation.failures import SifOutages
from sifcalc.petri.generation.logic import Diagram, dangerous_failure
from sifcalc.petri.generation.options import NetOptions, read_options
from sifcalc.petri.generation.outage import FIGURES, Outage
from sifcalc.petri.generation.subnets import CREWS, Item, Net, Subnet, add_subnet
from sifcalc.petri.problem_texts import PROBLEMS
from sifcalc.sif.build import build_sif
from sifcalc.sif.model import Sif


def _figures(sif: Sif) -> list[str]:
    """Those that every certificate and operator gives."""
    certificates = [element.certificate for element in sif.elements() if element.certificate]
    figures = [figure for figure in FIGURES if all(getattr(given, figure) is not None for given in certificates)]
    if not figures:
        raise DocumentError([Problem("subsystems", PROBLEMS.message("needed.certified_figure"))])
    return figures


def _add_subnets(net: Net, sif: Sif, outages_by_figure: dict[str, SifOutages], options: NetOptions) -> list[Subnet]:
    bearing: dict[Outage, list[str]] = defaultdict(list)
    for figure, found in outages_by_figure.items():
        for outage in found.outages():
            bearing[outage].append(figure)
    taken: Counter[str] = Counter()
    subnets = []
    for outage in sorted(bearing, key=lambda outage: max(outage.slots) if outage.common else min(outage.slots)):
        name = f"{outage.stem}_{outage.cause}"
        taken[name] += 1
        name += str(taken[name]) if taken[name] > 1 else ""
        subnet = add_subnet(net, outage, name, tuple(bearing[outage]), options, sif.mission_time)
        subnets.append(subnet)
    if any(CREWS in transition["inputs"] for transition in net.transitions):
        net.place(CREWS, "Repair crews that are free", 2, options.repair_crews or 0)
        net.rows += 1
    return subnets


def _check_size(net: Net) -> None:
    if (
        len(net.places) > limits.MAX_PLACES
        or len(net.transitions) > limits.MAX_TRANSITIONS
        or len(net.definitions) > limits.MAX_DEFINITIONS
        or any(len(expression) > limits.MAX_EXPRESSION_LENGTH for expression in net.definitions.values())
    ):
        raise DocumentError([Problem("subsystems", PROBLEMS.message("too_much_work.net"))])


def generate_net(
    sif_document: Mapping[str, Any], options: Mapping[str, Any] | NetOptions | None = None
) -> dict[str, Any]:
    """The `petri` document of a `sif` document. Raises DocumentError."""
    sif, chosen = build_sif(sif_document), read_options(options)
    outages_by_figure = {figure: SifOutages(sif, figure, chosen.test_duration) for figure in _figures(sif)}
    net = Net()
    subnets = _add_subnets(net, sif, outages_by_figure, chosen)
    _check_size(net)
    by_figure = {figure: [subnet for subnet in subnets if figure in subnet.figures] for figure in outages_by_figure}
    if all(len(own) == len(subnets) for own in by_figure.values()):
        diagrams = dict.fromkeys(outages_by_figure, Diagram(net, sif, subnets, "down"))
    else:
        suffixes = {"pfd_avg": "down", "pfh": "down_pfh"}
        diagrams = {figure: Diagram(net, sif, own, suffixes[figure]) for figure, own in by_figure.items()}

    observers: list[Item] = []
    if "pfd_avg" in outages_by_figure:
        expression = diagrams["pfd_avg"].top
        observers.append({"name": "pfd_avg", "type": "time_average", "expression": expression, "curve": True})
    last = list(outages_by_figure)[-1]  # PFH, where it can be given
    failed = dangerous_failure(net, sif, by_figure[last], diagrams[last].top)
    if "pfh" in outages_by_figure:
        observers.append({"name": "pfh", "type": "entries", "expression": failed})
    schemes = biasing(net, sif, subnets, diagrams, failed)
    _check_size(net)
    if not net.places:
        net.place("sif_working", "SIF: nothing in it changes with time", 0, tokens=1)
    return {
        "kind": "petri",
        "name": sif.name,
        "mission_time": sif.mission_time,
        "places": net.places,
        "variables": net.variables,
        "definitions": [{"name": name, "expression": text} for name, text in net.definitions.items()],
        "transitions": net.transitions,
        "observers": observers,
        "biasing": schemes,
    }
