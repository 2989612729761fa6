from typing import Any, Self

from django.db import models

import sifcalc
from core.changes import CauseCode
from core.json_text import JSONTextField
from core.models.base import AppendOnly
from core.models.plants import Plant, PlantRecord
from sifcalc.documents import Json


class StoredResult(AppendOnly):
    """One calculation with the document that it was made from, newest first. Each subclass has a `ResultKind`."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    document = JSONTextField()
    document_hash = models.CharField(max_length=64)
    engine_version = models.CharField(max_length=30)
    cause_code = models.CharField(
        max_length=10, choices=CauseCode, blank=True, help_text="Why it was made; blank if release 0.1.0 stored it."
    )

    class Meta(AppendOnly.Meta):
        abstract = True
        ordering = ["-id"]

    @classmethod
    def of(cls, record: PlantRecord, document: Json, **fields: Any) -> Self:
        """This engine's result for the record, unsaved."""
        return cls(
            plant=record.plant,
            document=document,
            document_hash=sifcalc.document_hash(document),
            engine_version=sifcalc.ENGINE_VERSION,
            **{_link_to(type(record)).name: record},
            **fields,
        )

    @property
    def is_of_this_engine(self) -> bool:
        return self.engine_version == sifcalc.ENGINE_VERSION

    def is_current_for(self, document_hash: str) -> bool:
        return self.is_of_this_engine and self.document_hash == document_hash


def _link_to(owner: Any) -> "models.ForeignKey[Any, Any]":
    return owner.results.field


def with_last_result(records: models.QuerySet[Any], *fields: str) -> models.QuerySet[Any]:
    """Annotate `last_document_hash`, `last_engine_version`, and likewise these fields of each record's last result."""
    link = _link_to(records.model)
    last = link.model._default_manager.filter(**{link.name: models.OuterRef("pk")})[:1]
    names = ("document_hash", "engine_version", *fields)
    return records.annotate(**{f"last_{name}": models.Subquery(last.values(name)) for name in names})


def last_is_current(record: Any) -> bool:
    """Of a row from `with_last_result` that holds its own `document`."""
    wanted = sifcalc.document_hash(record.document), sifcalc.ENGINE_VERSION
    return (record.last_document_hash, record.last_engine_version) == wanted
