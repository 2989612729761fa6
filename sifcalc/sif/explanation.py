"""Every figure's formula with its numbers filled in, recorded by the code that computes the figure."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from sifcalc.sif import architecture
from sifcalc.sif.approximate import FIGURES, add_up, group_figure
from sifcalc.sif.build import build_sif
from sifcalc.sif.certificates import for_figure
from sifcalc.sif.credit_findings import what_diagnostics_need
from sifcalc.sif.events import Event, Kind
from sifcalc.sif.model import Element, Group, Sif, Solution, Subsystem
from sifcalc.sif.report import solve_all
from sifcalc.sif.spurious import SpuriousTrips
from sifcalc.sif.structure import Block, Node, blocks_under, build_structure
from sifcalc.sif.verdict import ROUTE_NAMES
from sifcalc.sif.working import Working, shown

Entry = dict[str, Any]
_SOLVED_AS = {"pfd_avg": "pfd_avg", "pfh": "pfh", "pfh_conditional": "pfh"}


def _entry(path: str, method: str, figure: str, value: float, work: Working) -> Entry:
    def safe(number: object) -> object:
        return "inf" if number == math.inf else number

    steps = [step | {"value": safe(step["value"])} for step in work.steps]
    return {"path": path, "method": method, "figure": figure, "value": safe(value), "steps": steps}


def _children(part: Sif | Subsystem) -> tuple[Subsystem, ...] | tuple[Group, ...]:
    return part.subsystems if isinstance(part, Sif) else part.groups


def _write_event(block: Block, event: Event, work: Working) -> None:
    label = f"{block.label}: {event.label}, {event.kind}"
    rate, down = shown(event.rate), shown(event.down_time)
    if event.probability:
        work.write(label, "q, constant in time", shown(event.probability), event.probability)
    elif event.kind == Kind.CERTIFIED:
        work.write(f"{label}, /h", "w, constant in time", rate, event.rate)
    elif event.kind in (Kind.DETECTED, Kind.UNSWITCHED):
        down_share = event.rate * event.down_time
        filled = f"{rate} × {down} / (1 + {rate} × {down})"
        work.write(label, "q = λ × down time / (1 + λ × down time)", filled, down_share / (1 + down_share))
    elif event.kind == Kind.NEVER:
        work.write(f"{label}: rate λ, /h", "q(t) = 1 − exp(−λ × t)", f"1 − exp(−{rate} × t)", event.rate)
    else:
        tests = " and ".join(
            f"every {shown(interval)} h" + (f" from {shown(first)} h" if first else "")
            for interval, first in sorted(event.tests)
        )
        work.write(
            f"{label}: rate λ, /h",
            "q(t) = 1 − exp(−λ × (t − T)), T the last test at least MRT ago",
            f"1 − exp(−{rate} × (t − T)), tests {tests}, MRT {down} h",
            event.rate,
        )


def _describe(node: Node, names: Mapping[Node, str]) -> str:
    if node in names:
        return f"[{names[node]}]"
    if isinstance(node, Block):
        return f"[{node.label}]"
    members = [_describe(member, names) for member in node.members]
    if node.threshold == 1:
        return f"({' OR '.join(members)})"
    if node.threshold == len(members):
        return f"({' AND '.join(members)})"
    return f"(at least {node.threshold} of {', '.join(members)})"


def _write_counted_rate(element: Element, sif: Sif, work: Working) -> None:
    """How a λDU that the document does not state came about."""
    stated, rate = element.as_stated, element.lambda_du
    if element.original and (given := stated.certificate):
        formula = "λDU solves 1 − (1 − exp(−λDU × T)) / (λDU × T) = PFDavg, T the certified interval"
        filled = f"PFDavg {shown(given.pfd_avg or 0)} at T = {shown(given.interval or 0)} h"
        work.write(f"λDU of {element.name} from its certificate, /h", formula, filled, rate)
    elif element.original:
        label = f"λDU of {element.name}, whose diagnostics do not run {what_diagnostics_need(sif)}, /h"
        work.write(label, "λDU + λDD", f"{shown(stated.lambda_du)} + {shown(stated.lambda_dd)}", rate)


def _counted_rates(sif: Sif, path: str, figure: str) -> Working:
    work = Working()
    for element in (e for group in sif.groups() if group.path == path for e in group.listed_elements()):
        _write_counted_rate(element, sif, work)
        if figure != "pfd_avg" and element.least_pfh > element.lambda_du:
            filled = f"max({shown(element.lambda_du)}, {shown(element.least_pfh)})"
            work.write(f"λDU of {element.name} for the PFH, /h", "max(λDU, certified PFH)", filled, element.least_pfh)
    return work


def _exact(sif: Sif, solution: Solution, figure: str) -> Iterator[Entry]:
    kind = _SOLVED_AS[figure]
    nodes, symbol = build_structure(for_figure(sif, kind), kind).nodes, FIGURES[kind]
    parts: list[Sif | Subsystem | Group] = [sif, *sif.subsystems, *sif.groups()]
    for part in parts:
        if (value := solution[part.path].get(figure)) is None:
            continue
        work, names = _counted_rates(sif, part.path, figure), {}
        if isinstance(part, Group):
            for block in dict.fromkeys(blocks_under(nodes[part.path])):
                for event in block.events:
                    _write_event(block, event, work)
        else:
            for child in _children(part):
                node, own = nodes[child.path], solution[child.path].get(figure) or 0.0
                names[node] = child.name
                work.write(f"{child.name}, on its own", symbol, shown(own), own)
        structure = _describe(nodes[part.path], names)
        work.write("Structure function", "PFD(t) = P(failed at t), from independent events", structure, None)
        mission = shown(sif.mission_time)
        if figure == "pfd_avg":
            work.write("Mean over the mission", "PFDavg = (1/LT) ∫ PFD(t) dt", f"(1/{mission}) ∫ PFD(t) dt", value)
        elif figure == "pfh_conditional":
            formula = "PFH = (1/LT) ∫ w(t) / (1 − PFD(t)) dt, w the frequency of failing other than by detected faults"
            filled = f"(1/{mission}) ∫ w(t) / (1 − PFD(t)) dt"
            work.write("Mean over the mission, given that it works, /h", f"{formula} alone", filled, value)
        else:
            formula = "PFH = (1/LT) ∫ w(t) dt, w the frequency of failing other than by detected faults alone"
            work.write("Mean over the mission, /h", formula, f"(1/{mission}) ∫ w(t) dt", value)
        yield _entry(part.path, "exact", figure, value, work)


def _formula(sif: Sif, method: str, solution: Solution, figure: str) -> Iterator[Entry]:
    wholes: list[Sif | Subsystem] = [sif, *sif.subsystems]
    kind = _SOLVED_AS[figure]
    for part in wholes:
        if solution[part.path].get(figure) is not None:
            work = Working()
            value = add_up([solution[child.path].get(figure) or 0.0 for child in _children(part)], kind, work)
            work.steps[0]["label"] = " + ".join(child.name for child in _children(part))
            yield _entry(part.path, method, figure, value, work)
    for group in for_figure(sif, kind).groups():
        if solution[group.path].get(figure) is not None:
            work = _counted_rates(sif, group.path, figure)
            yield _entry(group.path, method, figure, group_figure(group, method, kind, sif.mission_time, work), work)


def _table_row(element: Element, hft: int, subsystem: Subsystem, sif: Sif, work: Working) -> tuple[str, str]:
    """The formula and the filled formula of the route's table."""
    route, mode = architecture.route_of(element, subsystem, sif), sif.mode.replace("_", " ")
    if route != "1H":
        return f"{ROUTE_NAMES[route]} table", f"{mode}, HFT {hft}"
    formula, sff = "Route 1H table (type, SFF, HFT)", "not known"
    if element.sff is not None:
        _write_counted_rate(element, sif, work)
        work.symbols |= {"λS": element.lambda_su + element.lambda_sd, "λDD": element.lambda_dd}
        work.symbols["λDU"] = element.lambda_du
        fraction = "({λS} + {λDD}) / ({λS} + {λDD} + {λDU})"
        work.step(f"Safe failure fraction of {element.name}", "SFF", fraction, element.sff)
        sff = f"{math.floor(element.sff * 1000 + 1e-9) / 10:g} %"
    if sif.route == "2H":
        label = f"Diagnostic coverage of {element.name}: under 60 %, so type B cannot claim Route 2H"
        work.step(label, "DC", "{λDD} / ({λDD} + {λDU})", element.diagnostic_coverage or 0.0)
        formula += f", and no more than the Route 2H table for {mode}"
    return formula, f"type {element.type}, SFF {sff}, HFT {hft}"


def _rule(element: Element, hft: int, subsystem: Subsystem, sif: Sif, work: Working) -> tuple[str, str]:
    if element.human:
        return "The constraints are on hardware", "an operator sets no limit"
    claim = architecture.claim_of(element, subsystem)
    certified, lacking = f"SIL {claim.certified_sil}", claim.lacking_hft(hft)
    if claim.certified_hft is not None:
        certified += f" at HFT {claim.certified_hft}"
    if claim.certified_sil is not None and lacking == 0:
        return "SIL of the certificate", certified
    formula, filled = _table_row(element, hft, subsystem, sif, work)
    if claim.certified_sil is None:
        return formula, filled
    less = ", less one for each fault of tolerance that is missing" if lacking else ", which states no HFT"
    return f"The lower of the {formula} and the SIL of the certificate{less}", f"{filled}; certified {certified}"


def _write_elements(group: Group, hft: int, subsystem: Subsystem, sif: Sif, work: Working) -> list[int]:
    sils = []
    for element in group.listed_elements():
        formula, filled = _rule(element, hft, subsystem, sif, work)
        sils.append(architecture.element_sil(element, hft, subsystem, sif))
        work.write(f"Highest SIL of {element.name}", formula, filled, sils[-1])
    return sils


def _architecture(sif: Sif, method: str) -> Iterator[Entry]:
    def lowest(path: str, sils: list[int], work: Working) -> Entry:
        work.write("The weakest member decides", "SIL = min(SILi)", f"min({', '.join(map(str, sils))})", min(sils))
        return _entry(path, method, "architecture", min(sils), work)

    total, subsystem_sils = Working(), []
    for subsystem in sif.subsystems:
        whole, sils = Working(), []
        for group, hft in zip(subsystem.groups, architecture.tolerances(subsystem), strict=True):
            work, own = Working(), architecture.group_hft(group)
            filled = f"{group.vote.n} − {group.vote.m}"
            shared = ", less what shared instruments defeat"
            work.write("Hardware fault tolerance", "HFT = N − M" + shared * (own < group.vote.hft), filled, own)
            yield lowest(group.path, _write_elements(group, own, subsystem, sif, work), work)
            formula = "HFT = its own + that across groups" + shared * (hft < own + subsystem.vote.hft)
            whole.write(f"Fault tolerance of {group.name}", formula, f"{own} + {subsystem.vote.hft}", hft)
            sils += _write_elements(group, hft, subsystem, sif, whole)
        yield lowest(subsystem.path, sils, whole)
        subsystem_sils.append(min(sils))
        total.write(f"Highest SIL of {subsystem.name}", ROUTE_NAMES[sif.route], f"SIL {min(sils)}", min(sils))
    yield lowest("", subsystem_sils, total)


def explain(document: Mapping[str, Any]) -> list[Entry]:
    """{"path", "method", "figure", "value", "steps"} for each figure of the result.

    Figures that are the same in every method (architecture, spurious trips) are listed under the verdict's method.
    """
    sif = build_sif(document)
    chosen, solutions = solve_all(sif)
    entries: list[Entry] = []
    for method, solution in solutions.items():
        for figure in _SOLVED_AS:
            entries += _exact(sif, solution, figure) if method == "exact" else _formula(sif, method, solution, figure)
        if (pfd := solution[""].pfd_avg) is not None:
            work = Working(symbols={"PFDavg": pfd})
            rrf = work.step("Risk reduction factor", "RRF", "1 / {PFDavg}", 1 / pfd if pfd else math.inf)
            entries.append(_entry("", method, "rrf", rrf, work))
    trips = SpuriousTrips(sif, recording=True)
    entries += (
        _entry(path, chosen, "spurious_trip_rate", rate, trips.workings[path]) for path, rate in trips.rates.items()
    )
    return [*entries, *_architecture(sif, chosen)]
