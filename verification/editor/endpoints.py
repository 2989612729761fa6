"""What the editor's page asks of the server, in JSON. Bad input is answered with `errors`, each at its path."""

from dataclasses import asdict
from typing import Any, TypeVar

from django.contrib import messages
from django.core.exceptions import ValidationError as RecordError
from django.db.models import Case, Q, QuerySet, When
from django.http import HttpRequest, HttpResponseBase, JsonResponse
from pydantic import TypeAdapter, ValidationError

from core.concerns import Severity, Source
from core.differences import differences
from core.errors import Refused, Stale
from core.models import AuditEvent, PlantRecord
from core.services.records import save_record
from sif_registry.lifecycle.control import NeedsChangeRequest
from sif_registry.lifecycle.requests import raise_change_request
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.library import Library
from sif_registry.replacements import installed_models
from sif_registry.schemas.design import Design
from sif_registry.services import check_sif, save_sif
from sifcalc.errors import DocumentError, Problem
from verification.diagram import block_diagram
from verification.editor.equipment import Note, describe, describe_device, describe_library, tag_notes
from verification.editor.forms import DeviceForm
from verification.editor.panel import verdict_panel
from verification.editor.typed import Submission, apply, bare_fractions
from verification.editor.views import EditorView
from verification.models import current_result
from verification.services import preview

T = TypeVar("T")
R = TypeVar("R", bound=PlantRecord)
MAX_MATCHES = 20
MAX_QUERY = 200
DIAGRAM_SCALE = 0.72  # drawn wider than its room and shown smaller, so that a usual SIF takes one row


class Endpoint(EditorView):
    http_method_names = ["post"]

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            return super().dispatch(request, *args, **kwargs)
        except DocumentError as error:
            return JsonResponse(error.as_json(), status=400)
        except RecordError as error:  # from a record checked once more inside the write lock
            return JsonResponse(DocumentError(Problem("", text) for text in error.messages).as_json(), status=400)

    def refuse(self, refusal: Refused) -> HttpResponseBase:
        return JsonResponse(DocumentError([Problem("", str(refusal))]).as_json(), status=409)

    def body_as(self, shape: type[T]) -> T:
        try:
            return TypeAdapter(shape).validate_json(self.request.body)
        except ValidationError:
            raise DocumentError([Problem("", "The request could not be read. Is all of its text valid?")]) from None


def _notes(sif: Sif) -> tuple[list[Note], Library]:
    design = Design.read(sif.design)
    library = Library.for_design(sif.plant_id, design)
    return list(tag_notes(sif, design, library)), library


class PreviewView(Endpoint):
    def post(self, request: HttpRequest, **_: Any) -> JsonResponse:
        submission = self.body_as(Submission)
        sif = self.sif_to_edit(submission.id)
        saved = current_result(sif) if sif.pk else None
        apply(submission, sif, unchecked=("tag", "name"))
        result = preview(sif)
        notes, library = _notes(sif)
        notes += [Note(item.path, item.message) for item in bare_fractions(submission.design)]
        notes += [
            Note(each.path, each.message, "note" if each.severity == Severity.INFO else "warning")
            for each in result.as_designed.concerns
            if each.source == Source.INPUTS and each.path.startswith("design.")
        ]
        answer = {
            "status": result.status,
            "doubtful": result.as_designed.doubtful,
            "missing": result.missing,
            "notes": [asdict(note) for note in notes],
            "verdict": verdict_panel(sif, result, saved),
            "diagram": block_diagram(
                result.document, result.output, width=round(max(submission.room, 400) / DIAGRAM_SCALE)
            ),
        }
        return JsonResponse(answer | describe_library(library))


class SaveView(Endpoint):
    def post(self, request: HttpRequest, **_: Any) -> JsonResponse:
        submission = self.body_as(Submission)
        sif = self.sif_to_edit(submission.id)
        before = sif.snapshot()
        apply(submission, sif)
        unchanged = bool(sif.pk) and sif.snapshot() == before
        check_sif(sif, update_instruments=True)
        if sif.pk and _changed_meanwhile(sif, submission) and not unchanged:
            return self.stale(submission, self.stored_sif(sif.pk))
        replacements = list(dict.fromkeys(note.message for note in _notes(sif)[0] if note.kind == "warning"))
        if not set(replacements) <= set(submission.replacements):
            return JsonResponse({"replacements": replacements}, status=409)
        if unchanged and not replacements:
            messages.info(request, f"Nothing in {sif} had changed.")
            return JsonResponse({"url": sif.get_absolute_url()})
        if sif.pk and submission.request_title is not None:
            changes = {name: value for name, value in sif.snapshot().items() if value != before[name]}
            changes |= {"design": sif.design} if replacements else {}
            asked = {"title": submission.request_title, "reason": submission.reason}
            raised = raise_change_request(self.plant, by=self.user, record=sif, changes=changes, **asked)
            messages.success(request, f"Raised {raised}. {sif} stays as it is until that is approved and applied.")
            return JsonResponse({"url": raised.get_absolute_url()})
        try:
            save_sif(sif, by=self.user, reason=submission.reason.strip(), update_instruments=True)
        except NeedsChangeRequest:
            if submission.id is None:
                raise
            return JsonResponse({"needs_request": True}, status=409)
        except Stale as stale:
            if not isinstance(stale.stored, Sif):
                raise
            return self.stale(submission, stale.stored)
        messages.success(request, f"Saved {sif}.")
        return JsonResponse({"url": sif.get_absolute_url()})

    def stale(self, submission: Submission, stored: Sif) -> JsonResponse:
        mine = self.stored_sif(stored.pk)
        apply(submission, mine)
        opened, theirs, yours = submission.opened, stored.readable(), mine.readable()
        changed = dict.fromkeys(line["label"] for side in (theirs, yours) for line in differences(opened, side))
        sides = {"opened": opened, "theirs": theirs, "yours": yours}
        rows = [{"label": label} | {side: lines.get(label, "") for side, lines in sides.items()} for label in changed]
        answer = {"version": stored.version, "installed": installed_models(stored), "rows": rows}
        return JsonResponse({"stale": answer | {"message": _last_change(stored)}}, status=409)


def _changed_meanwhile(sif: Sif, submission: Submission) -> bool:
    return sif.version != submission.version or submission.installed not in (None, installed_models(sif))


def _last_change(sif: Sif) -> str:
    events = AuditEvent.objects.filter(record_type=sif.record_type, record_id=sif.pk)
    event = events.exclude(action=f"{sif.record_type}.verified").first()
    who, when = (event.actor, event.time) if event else ("Someone", sif.updated_at)
    did = "replaced equipment of" if event and event.action.endswith(".equipment_replaced") else "saved"
    reason = f" Their reason: {event.reason}" if event and event.reason else ""
    return f"{who} {did} {sif} at {when:%Y-%m-%d %H:%M %Z}.{reason}"


class AddDeviceView(Endpoint):
    def post(self, request: HttpRequest, **_: Any) -> JsonResponse:
        form = DeviceForm(self.body_as(dict[str, str | bool]), instance=DeviceModel(plant=self.plant))
        if not form.is_valid():
            # The first of a field's errors is the cause: an unreadable λDU is also reported as not given.
            raise DocumentError(Problem(name, str(errors[0])) for name, errors in form.errors.items())
        return JsonResponse({"device": describe_device(save_record(form.instance, by=self.user))})


class Search(Endpoint):
    http_method_names = ["get", "head"]

    @property
    def text(self) -> str:
        return self.request.GET.get("q", "")[:MAX_QUERY].replace("\0", "").strip()

    def matches(self, records: QuerySet[R], fields: tuple[str, ...], *preferred: Q) -> tuple[list[R], bool]:
        """Records in which each word is in some field, an exact name first; and whether more match."""
        records = records.filter(plant=self.plant, archived=False)
        for word in self.text.split():
            records = records.filter(Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR))
        tests = [Q((f"{fields[0]}__iexact", self.text)), *preferred]
        rank = Case(*(When(test, then=place) for place, test in enumerate(tests)), default=len(tests))
        found = list(records.order_by(rank, fields[0])[: MAX_MATCHES + 1])
        return found[:MAX_MATCHES], len(found) > MAX_MATCHES


class DeviceSearchView(Search):
    def get(self, request: HttpRequest, *_: Any, **__: Any) -> JsonResponse:
        role = request.GET.get("role")
        fitting = [Q(category=role)] if role in DeviceModel.Category.values else []
        found, more = self.matches(DeviceModel.objects.all(), ("name", "manufacturer", "model_number"), *fitting)
        return JsonResponse(describe(devices=found) | {"more": more})


class InstrumentSearchView(Search):
    def get(self, request: HttpRequest, *_: Any, **__: Any) -> JsonResponse:
        found, more = self.matches(Instrument.objects.select_related("device"), ("tag", "service"))
        return JsonResponse(describe(instruments=found) | {"more": more})
