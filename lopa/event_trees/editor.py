"""The editor's page, its live figures and its saving."""

import json
from typing import Any

from django.core.exceptions import BadRequest, ValidationError
from django.http import Http404, HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404

from core.differences import differences
from core.errors import Refused, Stale
from core.number_entry import entry_problems, spelled_out
from core.pages.base import ModelView, RecordView
from core.pages.forms import MAX_REASON
from core.services.records import require_writable
from lopa.event_trees.presentation import figures
from lopa.event_trees.references import choices
from lopa.event_trees.services import evaluate, save_event_tree
from lopa.models.event_trees import EventTree
from sif_registry.models import Hazard
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem
from sifcalc.units import Dimension

BLANK: Json = {"initiator": {}, "barriers": [], "tree": {}}
DIMENSIONS = {
    "downtime": Dimension.DURATION,
    "frequency": Dimension.FREQUENCY,
    **dict.fromkeys(("fatalities", "cost", "value_of_fatality", "value_of_day"), Dimension.NUMBER),
}


def _body(request: HttpRequest) -> Json:
    try:
        body = json.loads(request.body)
        text = json.dumps(body, ensure_ascii=False, allow_nan=False).encode()
        if b"\\u0000" in text or not isinstance(body["structure"], dict):
            raise ValueError
    except (ValueError, KeyError, TypeError, RecursionError):
        raise BadRequest("Send the editor's values as JSON.") from None
    return dict(body)


def _require_units(structure: Json) -> None:
    """The engine reads a bare number as hours, and a downtime is more often meant in days."""
    if problems := list(entry_problems(structure, DIMENSIONS)):
        raise DocumentError(problems)


class PreviewView(ModelView):
    model, writes = EventTree, True
    http_method_names = ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            _require_units(structure := _body(request)["structure"])
            return JsonResponse(figures(evaluate(EventTree(plant=self.plant, structure=structure))))
        except DocumentError as error:
            return JsonResponse(error.as_json(), status=400)


class Editor(ModelView):
    writes = True
    template_name = "lopa/event_trees/editor.html"
    tree: EventTree

    def get_context_data(self, **context: Any) -> Json:
        tree, hazards = self.tree, Hazard.objects.filter(plant=self.plant, archived=False)
        setup = {
            "fields": {"name": tree.name, "description": tree.description, "hazard": str(tree.hazard_id or "")},
            "structure": spelled_out(tree.structure, DIMENSIONS),
            "version": tree.version,
            "currency": self.plant.currency,
            "choices": choices(self.plant),
            "hazards": [["", "None"], *([str(each.pk), f"{each}: {each.title}"] for each in hazards)],
            "preview": self.route("preview"),
        }
        cancel_url = tree.get_absolute_url() if tree.pk else self.route("list")
        return super().get_context_data(setup=setup, tree=tree, cancel_url=cancel_url, **context)

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        body, tree = _body(request), self.tree
        try:
            self._fill(body)
            _require_units(tree.structure)
            save_event_tree(tree, by=self.user, reason=str(body.get("reason", "")).strip())
        except ValidationError as error:
            problems = [Problem(name, text) for name, texts in error.message_dict.items() for text in texts]
        except DocumentError as error:
            problems = [Problem(each.path.removeprefix("structure."), each.message) for each in error.problems]
        except Stale:
            stored = EventTree.objects.get(pk=tree.pk)
            rows = differences(stored.readable(), tree.readable())
            return JsonResponse({"stale": {"version": stored.version, "rows": rows}}, status=409)
        else:
            return JsonResponse({"url": tree.get_absolute_url()})
        return JsonResponse(DocumentError(problems).as_json(), status=400)

    def _fill(self, body: Json) -> None:
        tree, hazard = self.tree, str(body.get("hazard") or "")
        tree.name, tree.description = " ".join(str(body.get("name", "")).split()), str(body.get("description", ""))
        tree.structure, tree.hazard = body["structure"], None
        if tree.pk:
            tree.version = version if type(version := body.get("version")) is int and 0 <= version < 2**31 else 0
        if len(str(body.get("reason", ""))) > MAX_REASON:
            raise ValidationError({"reason": f"At most {MAX_REASON:,} characters are allowed."})
        if hazard:
            tree.hazard = Hazard.objects.filter(plant=self.plant, pk=_id(hazard)).first()
            if tree.hazard is None:
                raise ValidationError({"hazard": "This plant has no such hazard."})


def _id(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 10 else 0


class NewTreeView(Editor):
    def prepare(self) -> None:
        require_writable(self.user, EventTree.write_role, self.plant)
        self.tree = EventTree(plant=self.plant, structure=BLANK)
        if self.request.method == "GET" and (clone := self.request.GET.get("clone")):
            if not _id(clone):
                raise Http404
            original = get_object_or_404(self.get_queryset(), pk=_id(clone))
            self.tree.structure, self.tree.description = original.structure, original.description
            self.tree.hazard = original.hazard if original.hazard and not original.hazard.archived else None


class EditTreeView(Editor, RecordView):
    def prepare(self) -> None:
        super().prepare()
        require_writable(self.user, EventTree.write_role, self.plant)
        if self.record.archived:
            raise Refused(f"{self.record} is archived. Restore it to change it.")
        self.tree = self.record
