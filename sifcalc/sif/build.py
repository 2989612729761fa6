"""From a `sif` document to its immutable model."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from pydantic import ValidationError

from sifcalc.bands import sil_from_pfd, sil_from_pfh
from sifcalc.errors import DocumentError, Problem, problems_from, quoted
from sifcalc.quantities import MAPPINGS
from sifcalc.sif import limits
from sifcalc.sif.budget import default_budget, with_reserve
from sifcalc.sif.credit import credited
from sifcalc.sif.document import (
    ElementDocument,
    GroupDocument,
    Settings,
    SifDocument,
    SubsystemDocument,
    TargetDocument,
    keyword,
)
from sifcalc.sif.model import Certificate, Channel, Element, Group, Sif, Subsystem, Target, repeated_tags
from sifcalc.sif.operators import operator_group, operator_problems
from sifcalc.sif.problem_texts import PROBLEMS
from sifcalc.sif.rules import broken_rules
from sifcalc.timing import document as timing
from sifcalc.timing.schedule import schedule
from sifcalc.vote import Vote

_SETTINGS = frozenset(Settings.model_fields)
# β and bypasses belong to the place where an instrument is used; these belong to the instrument.
_INSTRUMENT_FACTS = (
    *("lambda_du", "lambda_dd", "lambda_su", "lambda_sd", "certificate", "type", "systematic_capability"),
    *("certified_sil", "proof_test_interval", "proof_test_coverage", "partial_test_interval", "partial_test_coverage"),
    *("mttr", "mrt", "diagnostic_interval", "certified_hft"),
)


def one_spelling(tag: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", tag).upper().split())


def _stated(given: Settings) -> dict[str, float]:
    values = vars(given)
    return {key: values[key] for key in given.model_fields_set & _SETTINGS if values[key] is not None}


def _element(
    given: ElementDocument, inherited: dict[str, float], path: str, default_name: str, mission: float
) -> Element:
    settings = inherited | _stated(given)
    certified = given.pfd_avg is not None or given.pfh is not None
    capability = given.systematic_capability
    if not certified and given.certified_sil is not None:  # beside failure rates it can only limit the claim
        capability = given.certified_sil if capability is None else min(capability, given.certified_sil)
    if given.certified_interval:
        settings["certified_interval"] = given.certified_interval
    return Element(
        path=path,
        name=given.name or given.tag or default_name,
        tag=one_spelling(given.tag) if given.tag else "",
        lambda_du=given.lambda_du or 0.0,
        lambda_dd=given.lambda_dd,
        lambda_su=given.lambda_su,
        lambda_sd=given.lambda_sd,
        certificate=Certificate(given.pfd_avg, given.pfh, given.certified_interval) if certified else None,
        proof_test_interval=settings.get("proof_test_interval", mission),
        proof_test_coverage=settings.get("proof_test_coverage", 1.0),
        partial_test_interval=settings.get("partial_test_interval", 0.0),
        partial_test_coverage=settings.get("partial_test_coverage", 0.0),
        mttr=settings.get("mttr", 0.0),
        mrt=settings.get("mrt", settings.get("mttr", 0.0)),
        beta=settings.get("beta", 0.0),
        beta_d=settings.get("beta_d", settings.get("beta", 0.0) / 2),
        diagnostic_interval=settings.get("diagnostic_interval", 0.0),
        bypass_duration=settings.get("bypass_duration", 0.0),
        type=given.type or "B",
        programmable=given.type != "A" if given.programmable is None else given.programmable,
        systematic_capability=capability,
        certified_sil=given.certified_sil,
        useful_life=given.useful_life,
        source=given.source or "",
        stated=frozenset(settings),
        has_safe_rates=not given.model_fields_set.isdisjoint(("lambda_su", "lambda_sd")),
        certified_hft=given.certified_hft,
    )


def _channel(
    given: list[ElementDocument], inherited: dict[str, float], path: str, group_name: str, mission: float
) -> Channel:
    elements = []
    for index, element in enumerate(given):
        elements.append(_element(element, inherited, f"{path}.{index}", f"{group_name}, element {index + 1}", mission))
    return tuple(elements)


def _group(given: GroupDocument, path: str, default_name: str, mission: float) -> Group:
    name, inherited = given.name or default_name, _stated(given)

    if given.channel:
        channels = (_channel(given.channel, inherited, f"{path}.channel", name, mission),) * given.voting.n
    else:
        listed = enumerate(given.channels or ())
        channels = tuple(_channel(elements, inherited, f"{path}.channels.{k}", name, mission) for k, elements in listed)
    trips = given.on_detected_fault == "trip"
    return Group(path, name, given.voting, channels, given.staggered, given.apply_table_d5, trips)


def _subsystem(given: SubsystemDocument, index: int, mission: float, demand_rate: float | None) -> Subsystem:
    path, name = f"subsystems.{index}", given.name or f"Subsystem {index + 1}"
    if not given.groups:
        name = given.name or "Operator"
        group = _group(operator_group(given, name, demand_rate), f"{path}.groups.0", name, mission)
        person = group.channels[0][0]._replace(human=True, has_safe_rates=True, programmable=False)
        return Subsystem(
            path, name, given.role, group.vote, (replace(group, channels=((person,),)),), 0.0, 0.0, given.reserved
        )
    groups = tuple(
        _group(group, f"{path}.groups.{k}", f"{name}, group {k + 1}", mission) for k, group in enumerate(given.groups)
    )
    beta = given.beta or 0.0
    vote = given.voting or Vote(len(groups), len(groups))
    beta_d = beta / 2 if given.beta_d is None else given.beta_d
    return Subsystem(path, name, given.role, vote, groups, beta, beta_d, beta_d_stated=given.beta_d is not None)


def build_target(given: TargetDocument | None) -> Target | None:
    if given is None or all(value is None for _, value in given):
        return None
    pfd, rrf = given.pfd, given.rrf
    if rrf and (pfd is None or 1 / rrf <= pfd):
        pfd = 1 / rrf
    elif pfd:
        rrf = 1 / pfd
    sil = max(given.sil or 0, sil_from_pfd(pfd) if pfd else 0, sil_from_pfh(given.pfh) if given.pfh else 0)
    return Target(sil, pfd, rrf, given.pfh)


def _tag_problems(sif: Sif) -> Iterator[Problem]:
    first_use: dict[str, Element] = {}
    places: dict[str, list[tuple[str, int]]] = defaultdict(list)
    for group in sif.groups():
        for index, channel in enumerate(group.channels):
            for element in (element for element in channel if element.tag):
                places[element.tag].append((group.path, index))
                first = first_use.setdefault(element.tag, element)
                if differing := [key for key in _INSTRUMENT_FACTS if getattr(first, key) != getattr(element, key)]:
                    yield Problem(
                        f"{element.path}.tag",
                        PROBLEMS.message(
                            "mismatch.instrument",
                            tag=quoted(element.tag),
                            path=first.path,
                            differing=", ".join(differing),
                        ),
                    )
    if len({frozenset(uses) for uses in places.values() if len(set(uses)) > 1}) > limits.MAX_SHARED_INSTRUMENTS:
        yield Problem(
            "subsystems",
            PROBLEMS.message("too_many.shared_instruments", most=limits.MAX_SHARED_INSTRUMENTS),
        )


def build_sif(document: Mapping[str, Any]) -> Sif:
    """Raises DocumentError with every problem that the document has."""
    problems = list(broken_rules(document)) if isinstance(document, MAPPINGS) else []
    try:
        given = SifDocument.model_validate(document)
    except ValidationError as error:
        unreadable = problems_from(error)
        places = {problem.path for problem in unreadable}
        raise DocumentError(unreadable + [problem for problem in problems if problem.path not in places]) from None
    if response := given.response_time:
        broken = timing.broken_rules(response.steps, response.runs)
        problems += [Problem(f"response_time.{problem.path}", problem.message) for problem in broken]
    if problems:
        raise DocumentError(problems)
    target = build_target(given.target)
    stated = given.budget.model_dump(exclude_none=True) if given.budget else {}
    has_operator = "operator" in [item.role for item in given.subsystems]
    budget = stated or default_budget(has_operator=has_operator)
    sif = Sif(
        name=given.name,
        mode=given.mode,
        mission_time=given.mission_time,
        demand_rate=given.demand_rate,
        target=target,
        method=given.method,
        route=given.route,
        subsystems=tuple(
            _subsystem(item, index, given.mission_time, given.demand_rate)
            for index, item in enumerate(given.subsystems)
        ),
        requirement=target,
        budget=tuple(budget.items()),
        budget_stated=bool(stated),
        max_spurious_trip_rate=given.max_spurious_trip_rate,
        restart_time=given.restart_time,
        response=schedule(response) if response else None,
    )
    if repeated_tags(sif.elements()):
        problems += _tag_problems(sif)
    if has_operator:
        problems += operator_problems(given, sif)
    if problems:
        raise DocumentError(problems)
    return credited(with_reserve(sif) if has_operator else sif)


def integrity_basis(document: Mapping[str, Any]) -> dict[str, Any]:
    """The document with only as much of its `response_time` as a PFD, a PFH or a SIL depends on.

    That is the process safety time, and only where diagnostics owe their credit to it.
    """
    without = {key: value for key, value in document.items() if key != "response_time"}
    safety_time = (document.get("response_time") or {}).get("process_safety_time")
    if not safety_time or keyword(document.get("mode")) == "low_demand":
        return without
    kept = without | {"response_time": {"process_safety_time": safety_time}}
    try:
        return without if build_sif(kept).subsystems == build_sif(without).subsystems else kept
    except DocumentError:  # an unfinished design has no figures
        return without
