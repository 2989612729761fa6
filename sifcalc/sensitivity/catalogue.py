"""The parameters of a design as an engineer thinks of them: one for each decision, not one for each key."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from sifcalc.documents import Json
from sifcalc.errors import quoted, refusal
from sifcalc.sensitivity.parameter import Parameter, Use
from sifcalc.sensitivity.problem_texts import PROBLEMS
from sifcalc.sensitivity.study import Study, names_of, part_at
from sifcalc.sif.credit import at_design_interval
from sifcalc.sif.model import Element, Group
from sifcalc.units import Dimension, parse_quantity

_OF_THE_PLACE = ("beta", "bypass_duration")  # the other settings follow an instrument wherever it is used


def _stroked(groups: Sequence[Group], valves: set[str]) -> list[Element]:
    """What a partial test reaches: the elements with a coverage or, if none has, each valve channel's weakest."""
    rated = [element for group in groups for element in group.listed_elements() if not element.certificate]
    if known := [element for element in rated if element.partial_test_coverage]:
        return known
    channels = (channel for group in groups if group.path in valves for channel in group.channels)
    weakest = (max(channel, key=lambda element: element.lambda_du) for channel in channels)
    return [element for element in weakest if element.lambda_du]


def _reach(groups: Sequence[Group], valves: set[str]) -> dict[str, list[Element]]:
    """The elements that each setting bears on."""
    elements = [element for group in groups for element in group.listed_elements()]
    rated = [element for element in elements if not element.certificate]
    voted = [element for group in groups if group.vote.redundant for element in group.listed_elements()]
    stroked = _stroked(groups, valves)
    return {
        "proof_test_interval": rated,
        "proof_test_coverage": rated,
        "partial_test_interval": stroked,
        "partial_test_coverage": stroked,
        # An element given β = 0 beside others that have one was left out of the common cause on purpose.
        "beta": [element for element in voted if element.beta] or voted,
        "mttr": [element for element in rated if element.lambda_dd or "mrt" not in element.stated],
        "mrt": [element for element in rated if "mrt" in element.stated],
        "diagnostic_interval": [e for e in rated if e.as_stated.lambda_dd and e.diagnostic_interval],
        "bypass_duration": [element for element in elements if element.bypass_duration],
    }


def _use(element: Element, setting: str) -> Use:
    value = element.partial_credit if setting == "partial_test_coverage" else getattr(element, setting)
    return Use(element.path, value, element.beta_d if setting == "beta" and "beta_d" in element.stated else None)


def _settings(study: Study, level: str, path: str, owner: str, groups: Sequence[Group]) -> Iterator[Parameter]:
    valves = {g.path for part in study.sif.subsystems if part.role in ("final_element", None) for g in part.groups}
    for setting, reached in _reach(groups, valves).items():
        paths = {element.path for element in reached}
        tags = set() if setting in _OF_THE_PLACE else {element.tag for element in reached if element.tag}
        if elements := [element for element in study.elements if element.path in paths or element.tag in tags]:
            uses = tuple(_use(element, setting) for element in elements)
            yield Parameter(f"{path}.{setting}".lstrip("."), setting, level, owner, uses, names_of(elements))


def _follows_tests(element: Element) -> bool:
    return at_design_interval(element).certificate is None


def _data_of(element: Element, study: Study) -> tuple[str, ...]:
    """The keys of an element's failure data that bear on the figure."""
    if not element.certificate:
        return "lambda_du", "lambda_dd"
    return tuple(dict.fromkeys([study.sif.measure, *["pfd_avg"] * _follows_tests(element)]))


def _failure_data(study: Study) -> Iterator[Parameter]:
    for elements in study.devices(by_name=True):
        first, name = elements[0], names_of(elements)
        for setting in _data_of(first, study):
            value = getattr(first.certificate or first, setting)
            if value or setting == "lambda_du":
                uses = tuple(Use(element.path, value) for element in elements)
                yield Parameter(f"{first.path}.{setting}", setting, "device", name, uses, name)


def _every_parameter(study: Study) -> Iterator[Parameter]:
    sif = study.sif
    yield Parameter("mission_time", "mission_time", "sif", "Whole SIF", (Use("", sif.mission_time),))
    yield from _settings(study, "sif", "", "Whole SIF", list(sif.groups()))
    for part in sif.subsystems:
        if (error := part_at(study.document, part.path).get("error_probability")) is not None:
            chance = Use(part.path, parse_quantity(error, Dimension.FRACTION))
            yield Parameter(f"{part.path}.error_probability", "error_probability", "subsystem", part.name, (chance,))
        yield from _settings(study, "subsystem", part.path, part.name, part.groups)
        if part.groups and part.vote.redundant:
            stated = part_at(study.document, part.path).get("beta_d") is not None
            use = Use(part.path, part.beta, part.beta_d if stated else None)
            yield Parameter(
                f"{part.path}.beta_across_groups", "beta", "subsystem", f"{part.name}, across groups", (use,)
            )
        for group in part.groups:
            yield from _settings(study, "group", group.path, group.name, [group])
    yield from _failure_data(study)


def distinct_parameters(study: Study) -> list[Parameter]:
    """Where several set the very same places, the subsystem's stands for them, as its name says most."""
    every = list(_every_parameter(study))
    kept: dict[object, str] = {}
    for parameter in sorted(every, key=lambda parameter: parameter.level != "subsystem"):
        kept.setdefault((parameter.setting, parameter.uses), parameter.key)
    keys = set(kept.values())
    return [parameter for parameter in every if parameter.key in keys]


def find_parameter(study: Study, key: str) -> Parameter:
    for parameter in _every_parameter(study):
        if parameter.key == key:
            return parameter
    raise refusal("parameter", PROBLEMS.message("unknown_name.parameter", key=quoted(key)))


def certificate_notes(study: Study) -> list[str]:
    if names := names_of(element for element in study.elements if not _follows_tests(element)):
        return [
            f"The certified figure of {names} does not follow test intervals. It holds only on its certificate's terms."
        ]
    return []


def parameters(document: Mapping[str, Any]) -> list[Json]:
    """Everything that `sweep` can vary, each with its `key`, `label` and present `value`."""
    return [parameter.as_json() for parameter in distinct_parameters(Study(document))]
