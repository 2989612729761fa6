"""From a `fault_tree` document to a `Tree`, or to every problem that it has."""

from collections.abc import Iterator, Mapping
from typing import Any

from pydantic import ValidationError

from sifcalc.errors import DocumentError, Problem, problems_from, quoted
from sifcalc.sif.build import build_target
from sifcalc.trees import limits
from sifcalc.trees.document import EventDocument, FaultTreeDocument
from sifcalc.trees.model import CommonCause, Cycle, Event, Gate, Tree, gate_problem, names_under, unreferenced
from sifcalc.trees.problem_texts import PROBLEMS

# For each type of event: the keys that it needs, and those that it may have. The first that fits is inferred.
_KEYS = {
    "tested": (("interval", "rate"), ("first_test", "repair_time", "coverage", "other_tests")),
    "repairable": (("repair_time", "rate"), ("steady_state", "probability")),
    "rate": (("rate",), ("probability",)),
    "frequency": (("frequency",), ()),
    "probability": (("probability",), ()),
    "house": (("state",), ()),
}
_DATA_KEYS = sorted({key for needed, optional in _KEYS.values() for key in (*needed, *optional)})


def _type_of(given: EventDocument) -> str:
    return given.type or next((kind for kind, (keys, _) in _KEYS.items() if getattr(given, keys[0]) is not None), "")


def event_problems(given: EventDocument, path: str) -> Iterator[Problem]:
    name, kind = quoted(given.name), _type_of(given)
    if not kind:
        yield Problem(path, PROBLEMS.message("needed.failure_data", name=name))
        return
    needed, optional = _KEYS[kind]
    for key in _DATA_KEYS:
        value = getattr(given, key)
        if value is None and key in needed:
            yield Problem(f"{path}.{key}", PROBLEMS.message("needed.for_type", name=name, kind=kind, key=key))
        elif value not in (None, []) and key not in needed + optional:
            yield Problem(f"{path}.{key}", PROBLEMS.message("not_allowed.for_type", name=name, kind=kind, key=key))
    if kind == "repairable" and given.repair_time is not None and given.repair_time < 1e-6:
        yield Problem(f"{path}.repair_time", PROBLEMS.message("too_small.repair_time", name=name))
    if given.steady_state and given.probability:
        yield Problem(f"{path}.probability", PROBLEMS.message("not_allowed.initial_probability", name=name))
    if given.error_factor and given.gamma_shape:
        yield Problem(f"{path}.gamma_shape", PROBLEMS.message("one_of.spread"))


def event_of(given: EventDocument) -> Event:
    series = [(s.interval, s.first_test) for s in given.other_tests or ()]
    series = [(given.interval, given.first_test), *series] if given.interval else []
    return Event(
        name=given.name,
        type=_type_of(given),
        label=given.label,
        probability=float(given.state or given.probability or 0.0),
        frequency=given.frequency or 0.0,
        rate=given.rate or 0.0,
        repair_time=given.repair_time or 0.0,
        steady_state=bool(given.steady_state),
        tests=tuple((interval, interval if first is None else first) for interval, first in series),
        coverage=1.0 if given.coverage is None else given.coverage,
        error_factor=given.error_factor,
        gamma_shape=given.gamma_shape,
        uncertainty_group=given.uncertainty_group,
        scope=given.scope,
        also_fails=tuple(given.also_fails),
    )


def _name_problems(given: FaultTreeDocument) -> Iterator[Problem]:
    names: set[str] = set()
    for key in ("gates", "events"):
        for number, node in enumerate(getattr(given, key)):
            if node.name in names:
                yield Problem(f"{key}.{number}.name", PROBLEMS.message("duplicate.node", name=quoted(node.name)))
            names.add(node.name)
    for number, gate in enumerate(given.gates):
        for position, name in enumerate(gate.inputs):
            if name not in names:
                message = PROBLEMS.message("unknown_name.input", name=quoted(name), gate=quoted(gate.name))
                yield Problem(f"gates.{number}.inputs.{position}", message)


def _gate_problems(gates: list[Gate]) -> Iterator[Problem]:
    for number, gate in enumerate(gates):
        if message := gate_problem(gate):
            key = "k" if message.code == "k_out_of_range" else "inputs"
            yield Problem(f"gates.{number}.{key}", message.after(f"{gate.name}: "))
        if gate.k is not None and gate.type != "atleast":
            yield Problem(f"gates.{number}.k", PROBLEMS.message("not_allowed.k", name=gate.name))
    by_name = {gate.name: gate for gate in gates}
    try:
        names_under(by_name, by_name)
    except Cycle as cycle:
        yield Problem(f"gates.{gates.index(by_name[cycle.names[0]])}.inputs", cycle.problems[0].message)


def _common_cause_problems(groups: tuple[CommonCause, ...], events: dict[str, Event]) -> Iterator[Problem]:
    taken: set[str] = set()
    names: set[str] = set()
    for number, group in enumerate(groups):
        path, count = f"common_cause.{number}", len(group.members)
        if group.name in names:
            yield Problem(f"{path}.name", PROBLEMS.message("duplicate.group", name=quoted(group.name)))
        names.add(group.name)
        if group.model == "mgl" and count > limits.MAX_MGL_MEMBERS:
            yield Problem(f"{path}.members", PROBLEMS.message("too_many.mgl_members", most=limits.MAX_MGL_MEMBERS))
        elif len(group.factors) != (wanted := 1 if group.model == "beta" else count - 1):
            yield Problem(
                f"{path}.factors",
                PROBLEMS.message("mismatch.factors", name=quoted(group.name), wanted=wanted, count=len(group.factors)),
            )
        first = events.get(group.members[0])
        for position, name in enumerate(group.members):
            place, event = f"{path}.members.{position}", events.get(name)
            if event is None:
                yield Problem(place, PROBLEMS.message("unknown_name.member", name=quoted(name)))
            elif name in taken:
                yield Problem(place, PROBLEMS.message("duplicate.member", name=quoted(name)))
            elif event.type in ("house", "frequency"):
                yield Problem(place, PROBLEMS.message("unsupported.common_cause", name=quoted(name), type=event.type))
            elif first and event.behaviour != first.behaviour:
                advice = "Give them the same, or add the common cause as an event under each."
                yield Problem(
                    place,
                    PROBLEMS.message("mismatch.members", name=quoted(name), other=quoted(first.name), advice=advice),
                )
            taken.add(name)


def build_tree(document: Mapping[str, Any]) -> Tree:
    """Raises DocumentError with every problem that the document has."""
    try:
        given = FaultTreeDocument.model_validate(document)
    except ValidationError as error:
        found = (Problem("top", p.message) if p.path.startswith("top.") else p for p in problems_from(error))
        raise DocumentError(found) from None
    listed = [Gate(gate.name, gate.type, tuple(gate.inputs), gate.k, gate.label) for gate in given.gates]
    gates = {gate.name: gate for gate in listed}
    events = {event.name: event_of(event) for event in given.events}
    groups = tuple(
        CommonCause(g.name, g.model, tuple(g.members), tuple(g.factors), g.label) for g in given.common_cause
    )
    tops = tuple(dict.fromkeys([given.top] if isinstance(given.top, str) else given.top or unreferenced(gates)))
    problems = [*_name_problems(given), *_gate_problems(listed), *_common_cause_problems(groups, events)]
    for number, event in enumerate(given.events):
        problems += event_problems(event, f"events.{number}")
    problems += [
        Problem("top", PROBLEMS.message("unknown_name.top", top=quoted(top))) for top in tops if top not in gates
    ]
    if len(tops) > limits.MAX_TOPS:
        problems.append(Problem("top", PROBLEMS.message("too_many.tops", count=f"{len(tops):,}", most=limits.MAX_TOPS)))
    if problems:
        raise DocumentError(problems)
    target, mission_given = build_target(given.target), "mission_time" in given.model_fields_set
    return Tree(given.name, given.mission_time, gates, events, groups, tops, target, mission_given)
