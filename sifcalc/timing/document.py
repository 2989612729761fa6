"""The keys of the `response_time` section, and the rules between them."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field, StringConstraints, WithJsonSchema

from sifcalc.bands import denoise
from sifcalc.errors import Problem, quoted
from sifcalc.quantities import Strict
from sifcalc.timing.problem_texts import PROBLEMS
from sifcalc.units import Dimension, parse_quantity

MAX_STEPS = 100
MAX_RUNS = 30
MAX_MODELS = 2000
MAX_NAME = 200
MAX_TEXT = 2000
MAX_SECONDS = 366 * 86_400.0
ROLES = {"sensor": "Sensor", "logic_solver": "Logic", "operator": "Operator", "final_element": "Final element"}


def _seconds(value: object) -> float:
    """Elsewhere a bare number is hours, and a limit of 45 taken as hours would pass anything.

    >>> _seconds("1.5 min"), _seconds("250 ms")
    (90.0, 0.25)
    """
    if not isinstance(value, str) or re.fullmatch(r"[\d\s.,eE+-]*", value):
        raise ValueError(PROBLEMS.message("needed.unit"))
    seconds = denoise(parse_quantity(value, Dimension.DURATION) * 3600)
    if seconds < 0:
        raise ValueError(PROBLEMS.message("too_small.time"))
    return seconds


def _at_most_a_year(seconds: float) -> float:
    if seconds > MAX_SECONDS:
        raise ValueError(PROBLEMS.message("too_large.time"))
    return seconds


def _above_zero(seconds: float) -> float:
    if seconds <= 0:
        raise ValueError(PROBLEMS.message("too_small.limit"))
    return seconds


def _printable(text: str) -> str:
    if any(character < " " for character in text):
        raise ValueError(PROBLEMS.message("not_printable.text"))
    return text


_WITH_UNIT = WithJsonSchema({"type": "string", "description": 'A time with its unit, such as "4.5 s".'})
Seconds = Annotated[float, BeforeValidator(_seconds), AfterValidator(_at_most_a_year), _WITH_UNIT]
Limit = Annotated[float, BeforeValidator(_seconds), AfterValidator(_above_zero), _WITH_UNIT]
StepName = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_NAME), AfterValidator(_printable)
]
Remark = Annotated[str, StringConstraints(strip_whitespace=True, max_length=MAX_TEXT), AfterValidator(_printable)]
Flag = Annotated[bool, Field(strict=True)]


class PlannedStep(Strict):
    """It starts once every step in `after` has ended; with none, at the demand."""

    name: StepName
    role: Literal["sensor", "logic_solver", "operator", "final_element"] | None = None
    after: Annotated[list[StepName], Field(max_length=MAX_STEPS)] = []
    time: Seconds | None = None
    limit: Limit | None = None
    source: Remark = ""
    assumed: Flag = False


class SimulatedTime(Strict):
    """What one simulation says of a step: its `time`, or the `failure` that kept it from ending."""

    source: StepName
    time: Seconds | None = None
    failure: Remark = ""
    outdated: Flag = False


class Step(PlannedStep):
    """The longest of `time` and the simulated times counts."""

    simulated: Annotated[list[SimulatedTime], Field(max_length=MAX_STEPS)] = []


class Run(Strict):
    """A limit on several steps, from the first start among them to the last end."""

    name: StepName
    steps: Annotated[list[StepName], Field(min_length=1, max_length=MAX_STEPS)]
    limit: Limit


class ModelError(Strict):
    """An error among the findings of a sequence or a sizing."""

    code: StepName
    message: Remark


class HydraulicModel(Strict):
    """What a sequence or a sizing says that the steps of the budget do not."""

    source: StepName
    kind: Literal["sequence", "sizing"] = "sequence"
    outdated: Flag = Field(False, description="It has no result for its present inputs.")
    errors: Annotated[list[ModelError], Field(max_length=MAX_STEPS)] = []
    uncounted: list[StepName] = Field([], max_length=MAX_STEPS, description="Its steps that the budget lacks.")
    reordered: list[StepName] = Field([], max_length=MAX_STEPS, description="Those that the budget starts too soon.")
    total: Seconds | None = Field(None, description="From its start to its last end. The response takes no less.")


class ResponseTimeDocument(Strict):
    """The time budget, the times that it must keep, and the hydraulics that the response depends on."""

    required: Limit | None = None
    process_safety_time: Limit | None = None
    steps: Annotated[list[Step], Field(max_length=MAX_STEPS)] = []
    runs: Annotated[list[Run], Field(max_length=MAX_RUNS)] = []
    hydraulics: Annotated[list[HydraulicModel], Field(max_length=MAX_MODELS)] = []


def name_key(name: str) -> str:
    """Names match whatever their case and spacing."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def predecessors(steps: Sequence[PlannedStep]) -> dict[int, list[int]]:
    index = {name_key(step.name): n for n, step in enumerate(steps)}
    return {n: sorted({index[name_key(name)] for name in step.after}) for n, step in enumerate(steps)}


def broken_rules(steps: Sequence[PlannedStep], runs: Sequence[Run]) -> list[Problem]:
    if problems := list(_naming_problems(steps, runs)):
        return problems
    try:
        TopologicalSorter(predecessors(steps)).prepare()
    except CycleError as error:
        circle: list[int] = error.args[1]
        names = " → ".join(steps[n].name for n in circle)
        return [Problem(f"steps.{min(circle)}.after", PROBLEMS.message("cycle.steps", names=names))]
    return []


def _naming_problems(steps: Sequence[PlannedStep], runs: Sequence[Run]) -> Iterator[Problem]:
    for section, names in (("steps", [step.name for step in steps]), ("runs", [run.name for run in runs])):
        keys = [name_key(name) for name in names]
        for n, name in enumerate(names):
            if keys[n] in keys[:n]:
                yield Problem(
                    f"{section}.{n}.name", PROBLEMS.message("duplicate.name", section=section, name=quoted(name))
                )
    known = {name_key(step.name) for step in steps}
    references = [(f"steps.{n}.after", step.after) for n, step in enumerate(steps)]
    references += [(f"runs.{n}.steps", run.steps) for n, run in enumerate(runs)]
    for path, names in references:
        yield from (
            Problem(path, PROBLEMS.message("unknown_name.step", name=quoted(name)))
            for name in names
            if name_key(name) not in known
        )


def seconds_text(seconds: float) -> str:
    """As a document holds a time.

    >>> seconds_text(90.0), seconds_text(0.25)
    ('90 s', '0.25 s')
    """
    return f"{seconds:.12g} s"
