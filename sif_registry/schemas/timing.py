"""A SIF's time budget as it is stored: the steps and runs of the `response_time` section, and nothing of the SRS."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import Field, StringConstraints, TypeAdapter, ValidationError

from sif_registry.schemas.design import Part, PartId
from sifcalc.errors import DocumentError, Problem, problems_from
from sifcalc.timing.document import (
    MAX_NAME,
    MAX_RUNS,
    MAX_SECONDS,
    MAX_STEPS,
    MAX_TEXT,
    ROLES,
    PlannedStep,
    Remark,
    Run,
    StepName,
    broken_rules,
    name_key,
    seconds_text,
)

KEPT_DIGITS = 6  # a solver's last digits differ between machines, and would read as a change
Supplied = dict[str, float | str]
_Duration = Annotated[float, Field(ge=0, le=MAX_SECONDS, allow_inf_nan=False, strict=True)]
_Failure = Annotated[Remark, StringConstraints(min_length=1)]
_SUPPLIED: TypeAdapter[Supplied] = TypeAdapter(dict[StepName, _Duration | _Failure])


class BudgetStep(Part, PlannedStep):
    """A step of a time budget. Without a `time` it takes that of its simulated step."""

    id: PartId = ""
    simulated_as: StepName | None = Field(
        None, description="The name of its simulated step, where that is not its own. Renaming the step sets it."
    )


class BudgetRun(Part, Run):
    """A limit on several steps, from the first start among them to the last end."""


class TimeBudget(Part):
    """The steps from the demand to the safe state. The times that they must keep are in the SRS."""

    steps: Annotated[list[BudgetStep], Field(max_length=MAX_STEPS)] = []
    runs: Annotated[list[BudgetRun], Field(max_length=MAX_RUNS)] = []

    @classmethod
    def read(cls, data: Any) -> Self:
        """Raises DocumentError, whose paths start at `time_budget`."""
        try:
            budget = cls.model_validate(data)
        except ValidationError as error:
            problems = problems_from(error)
        else:
            problems = broken_rules(budget.steps, budget.runs)
        if problems:
            raise DocumentError(Problem(f"time_budget.{p.path}".rstrip("."), p.message) for p in problems)
        return budget

    def as_json(self) -> dict[str, Any]:
        """Times keep their unit, and each reference is spelled as its step is."""
        spelling = {name_key(step.name): step.name for step in self.steps}
        content = self.model_dump(exclude_defaults=True)
        for item in (*content.get("steps", ()), *content.get("runs", ())):
            for key in item.keys() & {"time", "limit"}:
                item[key] = seconds_text(item[key])
            for key in item.keys() & {"after", "steps"}:
                item[key] = list(dict.fromkeys(spelling[name_key(name)] for name in item[key]))
        return content

    def describe(self) -> dict[str, str]:
        lines = {f"Time budget › {step.name}": _step_text(step) for step in self.steps}
        for run in self.runs:
            lines[f"Time limit › {run.name}"] = f"At most {seconds_text(run.limit)} for {', '.join(run.steps)}"
        return lines


def _step_text(step: BudgetStep) -> str:
    parts = [
        ROLES.get(step.role or "", ""),
        "no time entered" if step.time is None else seconds_text(step.time) + (" (assumed)" if step.assumed else ""),
        f"after {', '.join(step.after)}" if step.after else "from the demand",
        f"at most {seconds_text(step.limit)}" if step.limit else "",
        f"source: {step.source}" if step.source else "",
        f"simulated as {step.simulated_as}" if step.simulated_as else "",
    ]
    return "; ".join(filter(None, parts))


def read_supplied(times: Any) -> Supplied:
    try:
        return _SUPPLIED.validate_python(times)
    except ValidationError as error:
        place = error.errors()[0]["loc"][:1]
        message = "Give each step its seconds, from zero to a year, or the reason why it failed."
        raise DocumentError([Problem("".join(map(str, place))[:200], message)]) from None


def one_line(text: str, most: int) -> str:
    return " ".join("".join(max(character, " ") for character in text).split())[:most].strip()


def kept_seconds(seconds: float) -> float:
    return float(f"{seconds:.{KEPT_DIGITS}g}")


def kept_times(times: Mapping[str, float | str]) -> Supplied:
    """A simulation's times and failures as a SIF's document holds them. Raises DocumentError."""

    def kept(value: float | str) -> float | str:
        return one_line(value, MAX_TEXT) or "The simulation failed." if isinstance(value, str) else kept_seconds(value)

    return read_supplied({one_line(name, MAX_NAME): kept(value) for name, value in times.items()})


def describe_supplied(times: Supplied) -> dict[str, str]:
    return {
        f"Step › {name}": f"Failed: {value}" if isinstance(value, str) else seconds_text(value)
        for name, value in times.items()
    }
