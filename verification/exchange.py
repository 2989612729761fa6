"""Alternatives, fault trees and retrofit studies in a plant file."""

from core.changes import Actor
from core.exchange.formats import Entry, PlantFileRecord, RecordFormat, plain_format
from core.services.records import save_record
from sif_registry.exchange import IN_A_DESIGN
from sif_registry.models import DeviceModel
from verification.advisor.services import save_alternative
from verification.models import Alternative, FaultTree, Retrofit
from verification.trees.retrofit import save_study
from verification.trees.services import check_document, save_tree

IN_A_TREE = {"device": DeviceModel}


class AlternativeFormat(RecordFormat):
    model = Alternative
    key_fields = ("sif", "name")
    references = {"design": IN_A_DESIGN}
    local_fields = ("sif_version",)
    flags = ("sif_has_changed",)
    archived_at_once = True

    def save(self, record: Alternative, entry: Entry, by: Actor) -> None:
        save_alternative(record, by=by)
        # Version 0 is older than any SIF here, so the warning stays.
        record.sif_version = 0 if entry.get("sif_has_changed") else record.sif.version
        save_record(record, by=by)


class RetrofitFormat(RecordFormat):
    model = Retrofit
    references = {"baseline": IN_A_TREE, "steps": IN_A_TREE}
    local_fields = ("applied_version",)
    flags = ("applied",)

    def flag(self, record: Retrofit, name: str) -> bool:
        return bool(record.applied_version)

    def save(self, record: Retrofit, entry: Entry, by: Actor) -> None:
        check_document(record.baseline, record.plant)
        if entry.get("applied") and not record.applied_version:
            record.applied_version = record.tree.version
        if record.pk is None:  # `save_study` would start a new one from the tree as it is now
            save_record(record, by=by)
        save_study(record, by=by)


RECORDS: list[PlantFileRecord] = [
    plain_format(FaultTree, save_tree, references={"document": IN_A_TREE}),
    AlternativeFormat(),
    RetrofitFormat(),
]
