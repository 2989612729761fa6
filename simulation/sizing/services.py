"""Storing a sizing with its result, so that reading one never waits for the gas library to load."""

from typing import Any

from django.db.models import QuerySet

import sifcalc
from core.api.errors import Conflict
from core.changes import SYSTEM, Actor, change
from core.models.results import last_is_current, with_last_result
from core.results.kinds import ResultKind
from core.services.records import require_writable, save_record
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem, under
from simulation.linked_models import announce_result
from simulation.models.sizing import Sizing, SizingResult

KIND = "hydraulic_sizing"


def calculate(document: Any) -> Json:
    """Raises DocumentError, with paths inside `document`."""
    try:
        if not isinstance(document, dict) or document.get("kind") != KIND:
            raise DocumentError([Problem("kind", f'Give a document of the kind "{KIND}".')])
        return sifcalc.calculate(document)
    except DocumentError as error:
        raise under("document", error) from None


def save_sizing(sizing: Sizing, *, by: Actor, reason: str = "") -> Sizing:
    """Only a sizing that can be calculated is stored. Raises DocumentError, and whatever `save_record` does."""
    require_writable(by, sizing.write_role, sizing.plant)
    output = calculate(sizing.document)
    with change(by, reason=reason):
        save_record(sizing, by=by)
        _store(sizing, output, by)
    return sizing


def with_results(sizings: QuerySet[Sizing]) -> QuerySet[Any]:
    return with_last_result(sizings, "output")


def stored_output(sizing: Any) -> Json | None:
    """Of a row from `with_results`; None unless it is of the present document and engine."""
    return sizing.last_output if last_is_current(sizing) else None


def current_output(sizing: Sizing) -> Json:
    """Calculated on the spot until a worker has stored it. Raises Conflict if this engine refuses the document."""
    try:
        return stored_output(with_results(Sizing.objects.all()).get(pk=sizing.pk)) or calculate(sizing.document)
    except DocumentError as error:
        raise Conflict(error.problems) from None


def _renew(pk: int) -> None:
    sizing = Sizing.objects.select_related("plant").get(pk=pk)
    output = calculate(sizing.document)
    with change(SYSTEM):
        if Sizing.objects.filter(pk=pk, version=sizing.version).exists():
            _store(sizing, output, SYSTEM)


def _store(sizing: Sizing, output: Json, by: Actor) -> None:
    new = SizingResult.of(sizing, sizing.document, output=output)
    with change(by) as step:
        if SIZING_RESULTS.store(step, sizing, new) is new:
            announce_result(step, sizing)


SIZING_RESULTS = ResultKind(
    name=KIND,
    owner=Sizing,
    model=SizingResult,
    verb="calculated",
    headline=lambda result: {"Bottles needed": str(result.output["bottles"])},
    renew=lambda pk, _: _renew(pk),
)
