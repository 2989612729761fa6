"""The files of a plant's bundle, as (path, content). The plant's audit events decide which there are."""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict
from functools import partial
from typing import Any

from django.db.models import QuerySet

import sifcalc
from core import attachments
from core.errors import Refused
from core.event_hashes import HASHED_FIELDS
from core.models import AuditEvent, Plant
from core.results.kinds import ResultKind, result_kinds
from lopa.costs import evaluation as costs
from lopa.event_trees import services as event_trees
from lopa.models.costs import CostStudy
from lopa.models.event_trees import EventTree
from lopa.models.scenarios import Scenario
from reports import pdf
from reports.regulator.checking import layout
from reports.regulator.checking.kinds import BY_ACTION, LIVE
from sif_registry.models import Sif
from sif_registry.models.lifecycle import Evidence
from sif_registry.models.revisions import SIGNED_FIELDS, Approval, Revision
from sifcalc.documents import Json
from simulation.models import RunResult

Files = Iterator[tuple[str, bytes]]
RUN_SETTINGS = ("source_hash", "histories", "precision", "seed", "plain", "options", "engine_version")


def as_json(value: Any) -> bytes:
    return json.dumps(value, ensure_ascii=False, indent=1).encode() + b"\n"


def events_of(plant: Plant) -> QuerySet[Any, Any]:
    return AuditEvent.objects.filter(chain=plant.pk).order_by("sequence").values(*HASHED_FIELDS, "hash")


def _fields(row: Any, *names: str) -> Json:
    return {name: getattr(row, name) for name in names}


def _stored(kind: ResultKind[Any, Any], plant: Plant, pk: int) -> tuple[Json, Json] | None:
    """A result's document, and just those of its fields that its audit event covers."""
    row = kind.model.objects.filter(plant=plant, pk=pk).first()
    return (row.document, kind.plain(row) | kind.bulky(row)) if row else None


def _simulation(plant: Plant, pk: int) -> tuple[Json, Json] | None:
    if (row := RunResult.objects.filter(run__plant=plant, pk=pk).first()) is None:
        return None
    asked = {"simulation": pk, "settings": _fields(row.run, *RUN_SETTINGS)}
    return row.run.document, asked | _fields(row, "output", "convergence", "comparison")


EVALUATORS: dict[Any, Callable[[Any], Any]] = {EventTree: event_trees.evaluate, CostStudy: costs.evaluate}


def calculation(folder: str, document: Json, result: Json) -> Files:
    yield f"{folder}/document.json", as_json(document)
    yield f"{folder}/result.json", as_json(result)


def stored_results(plant: Plant) -> Files:
    """One that is gone from the database is left for the recheck to name."""
    readers: dict[str, Callable[[Plant, int], tuple[Json, Json] | None]] = {"simulation": _simulation}
    readers |= {declared.name: partial(_stored, declared) for declared in result_kinds}
    for event in events_of(plant).filter(action__in=BY_ACTION).iterator():
        kind = BY_ACTION[event["action"]]
        if found := readers[kind.name](plant, event["detail"]["after"][kind.key]):
            yield from calculation(kind.folder(event), *found)


def live_results(plant: Plant) -> Files:
    for model, evaluate in EVALUATORS.items():
        for record in model.objects.filter(plant=plant, archived=False):
            found = evaluate(record)
            result = {
                "document_hash": sifcalc.document_hash(found.document),
                "missing": [asdict(problem) for problem in found.missing],
                "output": found.output,
            }
            folder = layout.calculation_folder(LIVE[model.record_type], record.pk, record.name)
            yield from calculation(folder, found.document, result)


def revisions(plant: Plant) -> Files:
    for event in events_of(plant).filter(action=layout.SIGNED):
        if approval := Approval.objects.filter(revision__plant=plant, pk=event["record_id"]).first():
            folder, revision = layout.revision_folder(event), approval.revision
            signed = {name: value for name, value in revision.snapshot().items() if name in SIGNED_FIELDS}
            yield f"{folder}/content.json", as_json(revision.content)
            yield f"{folder}/approval.json", as_json({"title_block": approval.title_block, "record": signed})


def evidence(plant: Plant, left_out: dict[str, str]) -> Files:
    for record in Evidence.objects.filter(plant=plant):
        path = layout.evidence_path(record.pk, record.file_name)
        try:
            yield path, attachments.read(record.sha256, record.file_name)
        except Refused as refusal:
            left_out[path] = str(refusal)


def reports(plant: Plant, left_out: dict[str, str]) -> Files:
    """A report that cannot be made now goes into `left_out`, with the reason."""
    wanted: dict[str, Callable[[], bytes]] = {"register": partial(pdf.register_pdf, plant)}
    subjects: list[tuple[str, Any]] = [("", sif) for sif in Sif.objects.filter(plant=plant, archived=False)]
    subjects += [("signed-", each) for each in Revision.objects.filter(plant=plant, state__in=Revision.SIGNED)]
    for prefix, subject in subjects:
        name = layout.safe_name(subject.pk, str(subject))
        wanted[f"{prefix}srs/{name}"] = partial(pdf.srs_pdf, subject)
        wanted[f"{prefix}verification/{name}"] = partial(pdf.verification_pdf, subject)
    for scenario in Scenario.objects.filter(plant=plant, archived=False):
        wanted[f"lopa/{layout.safe_name(scenario.pk, str(scenario))}"] = partial(pdf.lopa_pdf, scenario)
    for name, make in wanted.items():
        path = f"{layout.REPORTS}{name}.pdf"
        try:
            yield path, make()
        except Refused as refusal:
            left_out[path] = str(refusal)
