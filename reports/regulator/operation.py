"""The files of a bundle that tell how the plant was operated, as (path, content)."""

import sifcalc
from core.errors import Refused
from core.models import AuditEvent, Plant
from operations.field.rates import plant_experience
from operations.models import Bypass, Deferral, Demand, Failure, Procedure, ProofTest
from operations.operated.assessment import assess
from reports.regulator.checking import layout
from reports.regulator.contents import Files, as_json, calculation
from sif_registry.models import Sif
from sif_registry.models.lifecycle import Phase
from sifcalc.documents import Json


def records(plant: Plant) -> Files:
    """Corrected and withdrawn ones too."""
    for model in (Procedure, ProofTest, Demand, Failure, Bypass, Deferral):
        stated = _fields_in_the_trail(plant, model.record_type)
        for record in model._default_manager.filter(plant=plant).order_by("pk").iterator():
            fields = record.snapshot()
            vouched = {name: value for name, value in fields.items() if name in stated.get(record.pk, fields)}
            yield layout.operation_path(model.record_type, record.pk), as_json(vouched)


def _fields_in_the_trail(plant: Plant, record_type: str) -> dict[int, frozenset[str]]:
    """By the record's id. A field that a migration added to an older record is in none of its events."""
    events = AuditEvent.objects.filter(chain=plant.pk, record_type=record_type)
    stated: dict[int, frozenset[str]] = {}
    for pk, detail in events.values_list("record_id", "detail").iterator():
        stated[pk] = stated.get(pk, frozenset()).union(detail.get("after", ()))
    return stated


def _calculated(folder: str, document: Json, output: Json | None, lack: str = "") -> Files:
    missing = [] if output else [{"path": "", "message": lack}]
    result = {"document_hash": sifcalc.document_hash(document), "missing": missing, "output": output}
    return calculation(folder, document, result)


def field_rates(plant: Plant) -> Files:
    for record in plant_experience(plant):
        for mode, rate in record.rates.items():
            if rate.result or rate.failures:
                folder = layout.field_rate_folder(record.device.pk, record.device.name, mode)
                yield from _calculated(folder, rate.document, rate.result, "No hours count towards this rate.")


def as_operated(plant: Plant) -> Files:
    for sif in Sif.objects.filter(plant=plant, archived=False, lifecycle__phase=Phase.OPERATION):
        folder = layout.calculation_folder("as_operated", sif.pk, sif.tag)
        try:
            found = assess(sif)
        except Refused as refusal:
            yield from _calculated(folder, {}, None, str(refusal))
        else:
            yield from _calculated(folder, found.basis.document, found.output)
