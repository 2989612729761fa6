from functools import cache
from typing import Any, ClassVar
from zoneinfo import ZoneInfo, available_timezones

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.db.models.functions import Lower
from django.db.models.lookups import Exact
from django.urls import reverse

from core.bearing import Bearing
from core.extensions import referrers
from core.models.records import Record
from core.quantities import QuantityField
from core.roles import Role
from sifcalc.units import Dimension

MAX_TEXT = 10_000

_zone_names = cache(available_timezones)


class Method(models.TextChoices):
    EXACT = "exact", "Exact (time-dependent)"
    IEC61508 = "iec61508", "IEC 61508-6 Annex B"
    SIMPLIFIED = "simplified", "Simplified formulas"
    PDS = "pds", "PDS"
    ISA = "isa", "ISA"


class Route(models.TextChoices):
    IEC61511 = "61511", "IEC 61511"
    ROUTE_1H = "1H", "IEC 61508 Route 1H"
    ROUTE_2H = "2H", "IEC 61508 Route 2H"


def known_zone(name: str) -> None:
    if name not in _zone_names():
        raise ValidationError("Give the name of a time zone, such as Asia/Seoul, Europe/Berlin or UTC.")


class Plant(Record):
    code = Bearing.RESULT(  # it is in the address of each concern
        models.CharField(
            max_length=30,
            unique=True,
            validators=[RegexValidator(r"^\w[\w.-]*\Z", "Use letters, digits, dots, dashes and underscores.")],
            help_text="Short, as it appears in addresses and the API.",
        )
    )
    name = Bearing.NONE(models.CharField(max_length=200))
    description = Bearing.NONE(models.TextField(blank=True, max_length=MAX_TEXT))
    proof_test_interval = Bearing.VERDICT(
        QuantityField("default proof-test interval", dimension=Dimension.DURATION, positive=True, null=True, blank=True)
    )
    repair_time = Bearing.VERDICT(
        QuantityField(
            "default repair time",
            dimension=Dimension.DURATION,
            null=True,
            blank=True,
            help_text="MTTR, and MRT too where a SIF gives none.",
        )
    )
    mission_time = Bearing.VERDICT(
        QuantityField("default mission time", dimension=Dimension.DURATION, positive=True, null=True, blank=True)
    )
    method = Bearing.VERDICT(
        models.CharField("method for the verdict", max_length=20, choices=Method, default=Method.EXACT)
    )
    route = Bearing.VERDICT(
        models.CharField("architectural constraints", max_length=10, choices=Route, default=Route.IEC61511)
    )
    currency = Bearing.NONE(
        models.CharField(max_length=10, blank=True, help_text="Of every price in the plant, such as USD or KRW.")
    )
    time_zone = Bearing.RESULT(
        models.CharField(
            max_length=64,
            blank=True,
            default="UTC",
            validators=[known_zone],
            help_text="Of the records of operation, such as Asia/Seoul.",
        )
    )
    is_example = Bearing.RESULT(models.BooleanField("example", default=False, editable=False))
    archived = Bearing.NONE(models.BooleanField(default=False, editable=False))

    record_type = "plant"
    plant_path = "pk"

    class Meta(Record.Meta):
        ordering = ["code"]

    def __str__(self) -> str:
        return self.code

    def get_absolute_url(self) -> str:
        return reverse("plant", args=[self.code])

    def clean(self) -> None:
        self.time_zone = self.time_zone or "UTC"
        if Plant.objects.filter(code__iexact=self.code).exclude(pk=self.pk).exists():
            raise ValidationError({"code": "Another plant has this code."})

    @property
    def owning_plant_id(self) -> int:
        return self.pk

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)


class PlantRecord(Record):
    """A record that belongs to one plant, is known there by its `identifier`, and is archived rather than deleted."""

    plant = Bearing.NONE(models.ForeignKey(Plant, models.PROTECT, related_name="+"))
    archived = Bearing.VERDICT(models.BooleanField(default=False, editable=False))
    external_id = Bearing.NONE(
        models.CharField(
            "external id", max_length=100, blank=True, db_index=True, help_text="The record's key in an asset system."
        )
    )

    inert_fields: ClassVar[tuple[str, ...]] = ("external_id",)
    identifier: ClassVar[str] = "name"  # the field that is unique in a plant; "" for none
    write_role: ClassVar[Role] = Role.ENGINEER
    blocks_archiving: ClassVar[bool] = True  # of the records that it refers to

    class Meta(Record.Meta):
        abstract = True

    def __str__(self) -> str:
        return str(getattr(self, self.identifier))

    def get_absolute_url(self) -> str:
        return reverse(self.record_type, args=[self.plant.code, self.pk])

    def clean(self) -> None:
        if errors := self.problems() | self._duplicate_external_id():
            raise ValidationError(errors)

    @property
    def owning_plant_id(self) -> int:
        return self.plant_id

    def problems(self) -> dict[str, str]:
        """What is wrong across fields or records, by field. Subclasses add to it."""
        return self._duplicate_identifier() | self._unusable_references()

    def readable(self) -> dict[str, str]:
        return super().readable() | ({"External id": self.external_id} if self.external_id else {})

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        # Revisions freeze these lines, and another system's key is no part of what was approved.
        return {} if field.name == "external_id" else super().readable_field(field)

    def used_by(self) -> list["PlantRecord"]:
        """The live records that rely on this one, and so keep it from being archived."""
        by_key = [
            record
            for relation in self._meta.get_fields(include_hidden=True)
            if isinstance(relation, models.ManyToOneRel) and issubclass(relation.field.model, PlantRecord)
            if relation.field.model.blocks_archiving
            for record in relation.field.model._default_manager.filter(**{relation.field.name: self}, archived=False)
        ]
        in_documents = (record for finder in referrers[self.record_type] for record in finder(self))
        return [*by_key, *in_documents]

    def _duplicate_identifier(self) -> dict[str, str]:
        if not self.identifier:
            return {}
        others = type(self)._default_manager.filter(plant=self.plant_id).exclude(pk=self.pk).order_by()
        same: Any = Exact(Lower(self.identifier), Lower(models.Value(getattr(self, self.identifier))))
        twin = next(iter(others.filter(same)[:1]), None)
        if twin is None:
            return {}
        advice = " It is archived; restore it instead." if twin.archived else ""
        return {self.identifier: f"This plant already has the {self._meta.verbose_name} {twin}.{advice}"}

    def _duplicate_external_id(self) -> dict[str, str]:
        others = type(self)._default_manager.filter(plant=self.plant_id).exclude(pk=self.pk)
        twin = others.filter(external_id=self.external_id).first() if self.external_id else None
        return {"external_id": f"The {self._meta.verbose_name} {twin} has this external id."} if twin else {}

    def _may_refer_to_archived(self) -> bool:
        return False

    def _unusable_references(self) -> dict[str, str]:
        errors = {}
        for field in self._meta.fields:
            target = getattr(self, field.name, None) if field.is_relation else None
            if isinstance(target, PlantRecord) and target.plant_id != self.plant_id:
                errors[field.name] = f"This plant has no such {target._meta.verbose_name}."
            elif isinstance(target, PlantRecord) and target.archived and not self._may_refer_to_archived():
                errors[field.name] = f"{target} is archived."
        return errors


def unique_in_plant(identifier: str) -> models.UniqueConstraint:
    return models.UniqueConstraint(fields=["plant", identifier], name="%(app_label)s_%(class)s_identifier")


def any_case_index(identifier: str) -> models.Index:
    """For records that come in thousands: without it, each save scans them all for a twin."""
    return models.Index(models.F("plant"), Lower(identifier), name="%(class)s_any_case")


class Unit(PlantRecord):
    code = Bearing.APPROVAL(models.CharField(max_length=30))
    name = Bearing.APPROVAL(models.CharField(max_length=200))
    description = Bearing.NONE(models.TextField(blank=True, max_length=MAX_TEXT))

    record_type = "unit"
    identifier = "code"

    class Meta(PlantRecord.Meta):
        ordering = ["code"]
        constraints = [unique_in_plant("code")]
