"""Between a SIF and the text that stands for it on the page."""

from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from pydantic import BaseModel, Field

from core.number_entry import entry_problems, quantities_in
from sif_registry.design.identity import read_stored
from sif_registry.design.suitability import ADVICE, misplaced, uses_in
from sif_registry.models import Sif
from sif_registry.models.library import Library
from sif_registry.schemas.design import DIMENSIONS, Design
from sif_registry.services import check_sif
from sifcalc.errors import DocumentError, Problem
from sifcalc.units import Dimension, format_quantity, parse_quantity
from verification.editor.forms import as_typed, sif_fields

MAX_REASON = 2_000
ALWAYS_GIVEN = {"subsystems", "groups", "channel", "channels", "instruments", "voting"}


class Submission(BaseModel):
    """What the page sends. `opened` is the SIF's readable lines when the page was opened,
    `replacements` the changes to instruments that the user agreed to, and `room` the diagram's width in pixels.
    """

    id: int | None = Field(None, gt=0, lt=2**63)
    version: int = 0
    installed: str | None = None  # `installed_models` when the page was opened
    fields: dict[str, str]
    design: dict[str, Any]
    time_budget: dict[str, Any] = {}  # of the SIF that a new one is cloned from
    reason: str = ""
    opened: dict[str, str] = {}
    replacements: list[str] = []
    request_title: str | None = None  # given to raise a change request instead of saving
    room: int = Field(800, ge=0, le=100_000)


def typed_fields(sif: Sif) -> dict[str, str]:
    stored = sif.snapshot()
    return {name: as_typed(stored[name], field) for name, field in sif_fields(sif.plant).items()}


def typed_design(design: Any) -> Any:
    """Every quantity as text that reads back as the same number."""
    return _typed(read_stored(design))


def _typed(part: Any) -> Any:
    if isinstance(part, list):
        return [_typed(item) for item in part]
    if not isinstance(part, BaseModel):
        return part
    return {
        name: format_quantity(value, DIMENSIONS[name]) if name in DIMENSIONS else _typed(value)
        for name, value in part
        if value is not None and (name in ALWAYS_GIVEN or value != type(part).model_fields[name].default)
    }


def apply(submission: Submission, sif: Sif, *, unchecked: tuple[str, ...] = ()) -> None:
    """Write what was changed into `sif`, unsaved. Unreadable fields raise DocumentError, with every other problem."""
    problems = []
    before = typed_fields(sif)
    for name, field in sif_fields(sif.plant).items():
        text = submission.fields.get(name, before[name])
        if text != before[name]:
            try:
                setattr(sif, name, field.clean(text))
            except ValidationError as error:
                problems += [Problem(name, message) for message in error.messages if name not in unchecked]
    if submission.design != typed_design(sif.design):
        problems += _newly_misplaced(sif, submission.design)
        sif.design = submission.design
        problems += entry_problems(submission.design, DIMENSIONS, "design")
    if not sif.pk:
        sif.time_budget = submission.time_budget
    if len(submission.reason) > MAX_REASON or "\0" in submission.reason:
        problems.append(Problem("reason", f"A reason is plain text of at most {MAX_REASON:,} characters."))
    if problems:
        try:
            check_sif(sif, update_instruments=True, unchecked=(*unchecked, *(problem.path for problem in problems)))
        except DocumentError as error:
            refused = {problem.path for problem in problems}
            problems += [problem for problem in error.problems if problem.path not in refused]
        raise DocumentError(problems)


def _newly_misplaced(sif: Sif, typed: Any) -> list[Problem]:
    """What the stored design has too is only a concern, so that its other settings can still be changed."""

    def found_in(data: Any) -> list[Problem]:
        design = Design.read(data)
        return misplaced(uses_in(design, Library.for_design(sif.plant_id, design)))

    try:
        found = found_in(typed)
    except DocumentError:
        return []  # refused when the SIF is checked
    old = {problem.message for problem in found_in(sif.design)} if found else set()
    return [Problem(each.path, f"{each.message} {ADVICE}") for each in found if each.message not in old]


def bare_fractions(design: Any) -> Iterator[Problem]:
    """A "0.5" in a percent field is 50 %, so say how each number without its sign was read."""
    for path, value, dimension in quantities_in(design, DIMENSIONS, "design"):
        is_bare = dimension is Dimension.FRACTION and isinstance(value, str) and value.strip() and "%" not in value
        if is_bare and (number := parse_quantity(value, dimension)):
            yield Problem(path, f"Read as {format_quantity(number, dimension)}.")
