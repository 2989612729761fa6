"""The plant's fault trees, and the tree that is generated from a SIF."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils.html import format_html

from core.changes import Actor
from core.errors import Refused
from core.models import PlantRecord
from core.pages import Column, RecordPages
from core.pages.base import ModelView, RecordView
from core.pages.conflicts import Conflict
from core.pages.detail import DetailView
from core.pages.editing import EditView, NewView
from core.pages.uploading import UploadView
from core.panels import Notice
from core.services.records import name_some, require_writable
from core.templatetags.sifline import status
from sif_registry.models import DeviceModel, Sif
from sif_registry.verdicts import verdict_of
from sifcalc import trees
from sifcalc.documents import Json
from sifcalc.errors import DocumentError
from verification.models import FaultTree, TreeResult
from verification.trees import services
from verification.trees.devices import linked_ids, with_device_data
from verification.trees.figures import headline_text, node_figures, open_psa_download, presentation, warnings_of
from verification.trees.forms import EMPTY_TREE, ImportForm, TreeForm, as_form_error, read_json, require_units

PROBLEMS_LISTED = 100
PREVIEW_LIMITS = replace(trees.REQUEST, seconds=5.0)


def as_refusal(error: DocumentError) -> Refused:
    return Refused(" ".join(problem.message for problem in error.problems[:3]))


class TreeView(DetailView):
    template_name = "verification/trees/detail.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        tree = self.record
        result = services.current_result(tree)
        context |= {"document": tree.document, "result": result, "studies": tree.retrofits.filter(archived=False)}
        context["snapshot_of"] = tree.sif
        if result is None:
            context["job"] = services.last_job(tree)
        elif result.output:
            context |= presentation(result.output, self.request.GET.get("top"))
        else:
            context["problems"] = result.problems[:PROBLEMS_LISTED]
        return super().get_context_data(**context)


def example_data_notices(_: HttpRequest, tree: FaultTree) -> Iterator[Notice]:
    examples = DeviceModel.objects.filter(plant=tree.plant_id, pk__in=linked_ids(tree.document), is_example=True)
    if devices := list[PlantRecord](examples):
        yield Notice(f"This tree takes example failure data, not fit for a real study, from {name_some(devices)}.")


class SolveView(RecordView):
    """For a tree whose job was cancelled or failed."""

    model, writes = FaultTree, True
    http_method_names = ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        require_writable(self.user, FaultTree.write_role, self.plant)
        if services.current_result(self.record) is None:
            services.queue_solution(self.record, self.user)
        return redirect(self.record)


class SifTreeView(RecordView):
    model, template_name = Sif, "verification/trees/sif.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        try:
            context["document"] = services.generated_tree(self.record)
            context |= presentation(trees.calculate(context["document"]), None)
        except DocumentError as error:
            context["problems"] = error.problems[:PROBLEMS_LISTED]
        copies = self.record.trees.filter(archived=False).select_related("plant")
        return super().get_context_data(copies=copies, as_designed=verdict_of(self.record).as_designed, **context)


class ExportView(RecordView):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        document_of: Any = services.generated_tree if self.model is Sif else services.current_document
        try:
            return open_psa_download(document_of(self.record), str(self.record))
        except DocumentError as error:
            raise as_refusal(error) from None


class PreviewView(ModelView):
    """The figures of the editor's unsaved document, or its problems."""

    model, writes = FaultTree, True
    http_method_names = ["post"]

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        try:
            typed = read_json(request.body)
        except ValueError:
            return JsonResponse({"errors": [{"path": "", "message": "Send the tree as a JSON object."}]}, status=400)
        try:
            require_units(typed)
            document = with_device_data(typed, self.plant)
            trees.build_tree(document)
            output = trees.calculate(document, probability_only=not services.is_small(document), limits=PREVIEW_LIMITS)
        except trees.TooLarge:
            return JsonResponse({"figures": {}, "tops": ["Too large to solve as you type. Save, and a job solves it."]})
        except DocumentError as error:
            return JsonResponse(error.as_json(), status=400)
        tops = [_top_line(name, top) for name, top in output["top_events"].items()]
        return JsonResponse({"figures": node_figures(output), "tops": tops, "warnings": warnings_of(output)})


def _top_line(name: str, top: Json) -> str:
    parts = [headline_text(top), "at the end of the mission" if "mean" not in top else ""]
    parts.append("mean" if top.get("time_dependent") else "")
    parts.append(f"SIL {top['sil']} band" if top.get("sil") else "")
    parts.append({True: "meets the target", False: "misses the target", None: ""}[top.get("meets_target")])
    return f"{name}: {', '.join(filter(None, parts))}"


def _device_choices(view: ModelView) -> list[Any]:
    return list(DeviceModel.objects.filter(plant=view.plant, archived=False).values_list("pk", "name"))


class NewTreeView(NewView):
    """Starts empty, from a clone, or with `?generated=ID` from the tree of that SIF."""

    def get_initial(self) -> dict[str, Any]:
        initial = {"document": EMPTY_TREE} | super().get_initial()
        if source := self.request.GET.get("generated"):
            if not source.isdecimal() or len(source) > 18:
                raise Http404
            sif = get_object_or_404(Sif, plant=self.plant, pk=source)
            try:
                initial |= {"document": services.generated_tree(sif), "sif": sif.pk, "name": f"{sif} (edited tree)"}
            except DocumentError as error:
                raise as_refusal(error) from None
        return initial

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(devices=_device_choices(self), **context)


def _only_differing_nodes(conflict: Conflict) -> Conflict:
    try:
        field = FaultTree._meta.get_field("document")
        theirs, yours = (
            FaultTree(document=read_json(t)).readable_field(field) for t in (conflict.theirs, conflict.yours)
        )
    except (ValueError, KeyError, TypeError, AttributeError):
        return conflict
    labels = [label for label in theirs | yours if theirs.get(label) != yours.get(label)]
    texts = ["\n".join(f"{label}: {side.get(label, 'absent')}" for label in labels) for side in (theirs, yours)]
    return replace(conflict, theirs=texts[0], yours=texts[1])


class EditTreeView(EditView):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        label, conflicts = TreeForm.base_fields["document"].label, context.get("conflicts", ())
        context["conflicts"] = [_only_differing_nodes(each) if each.label == label else each for each in conflicts]
        return super().get_context_data(devices=_device_choices(self), **context)


class ImportView(UploadView):
    model, form, template_name = FaultTree, ImportForm, "verification/trees/import.html"

    def store(self, form: ImportForm) -> FaultTree:
        files = form.cleaned_data["model_files"]
        tree = FaultTree(plant=self.plant, name=form.cleaned_data["name"] or PurePath(files[0][0]).stem[:200])
        try:
            return services.import_tree(tree, files, by=self.user)
        except DocumentError as error:
            problems = [str(problem) for problem in error.problems[:PROBLEMS_LISTED]]
            raise ValidationError({"model_files": problems}) from None


def with_results(rows: QuerySet[FaultTree]) -> QuerySet[FaultTree]:
    # The database looks, since an output can be megabytes. Quotes within users' text are escaped, so none match.
    rows = rows.annotate(warned=Q(standing__result__output__contains='"severity":"warning"'))
    return rows.select_related("standing__result").defer("standing__result__document", "standing__result__output")


def has_warnings(tree: FaultTree) -> bool:
    """Of a tree from `with_results`."""
    return bool(listed_result(tree) and getattr(tree, "warned", False))


def listed_result(tree: FaultTree) -> TreeResult | None:
    standing = getattr(tree, "standing", None)
    return standing.current if standing else None


def _figure(tree: FaultTree) -> str:
    result = listed_result(tree)
    if result is None or result.problems:
        return "Not solved" if result else "Out of date"
    return headline_text({"mean": result.mean, "frequency": result.frequency}) or "Several top events"


def _band(tree: FaultTree) -> str:
    result = listed_result(tree)
    return f"SIL {result.sil}" if result and result.sil and not tree.is_snapshot else ""


def _target(tree: FaultTree) -> str:
    if tree.is_snapshot:
        return "Snapshot, no verdict"
    result = listed_result(tree)
    return {True: "Met", False: "Missed", None: ""}[result.meets_target if result else None]


def _target_with_warnings(tree: FaultTree) -> str:
    return format_html("{} {}", _target(tree), status("warning", "Warnings")) if has_warnings(tree) else _target(tree)


def _target_as_text(tree: FaultTree) -> str:
    return ", with ".join(filter(None, [_target(tree), "warnings" if has_warnings(tree) else ""])).capitalize()


class TreePages(RecordPages):
    model, segment, form, icon = FaultTree, "fault-trees", TreeForm, "binary-tree"
    introduction = "What must fail for a top event to occur, solved exactly."
    advice = "Draw one, import Open-PSA XML, or copy the tree that is generated from a SIF."
    columns = [
        "name",
        Column("figure", "Mean probability or frequency", _figure, numeric=True),
        Column("band", "SIL band", _band),
        Column("target", "Target", _target_with_warnings, export=_target_as_text),
        Column("events", "Events", lambda tree: len(tree.document["events"]), numeric=True),
        "sif",
    ]
    search, filters = ["name", "description"], ["sif"]
    detail_view, new_view, edit_view = TreeView, NewTreeView, EditTreeView
    templates = {
        "list": "verification/trees/list.html",
        "new": "verification/trees/editor.html",
        "edit": "verification/trees/editor.html",
    }

    def queryset(self) -> QuerySet[Any]:
        return with_results(super().queryset())

    def save(self, record: FaultTree, *, by: Actor, reason: str) -> None:
        try:
            services.save_tree(record, by=by, reason=reason)
        except DocumentError as error:
            raise as_form_error(error) from None
