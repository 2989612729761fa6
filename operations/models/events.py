"""What happened in the plant. Written only by `operations.records.services`."""

from datetime import datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from django.db import models
from django.db.models import Q
from django.utils import timezone

from core.differences import label_of
from core.json_text import JSONTextField
from core.models import PlantRecord
from core.models.base import GuardedQuerySet
from core.models.plants import MAX_TEXT
from core.quantities import QuantityField
from core.roles import Role
from operations.models.planning import Kind, Procedure
from sif_registry.models import DeviceModel, Instrument, Sif
from sifcalc.units import Dimension

if TYPE_CHECKING:
    from operations.records.parts import Part

E = TypeVar("E", bound="Event")


class EventQuerySet(GuardedQuerySet[E]):
    def current(self) -> Self:
        """The records that stand: neither corrected nor withdrawn."""
        return self.filter(correction__isnull=True, withdrawn=False, archived=False)


class EventManager(models.Manager[E]):
    def get_queryset(self) -> EventQuerySet[E]:
        return EventQuerySet(self.model, using=self._db)

    def current(self) -> EventQuerySet[E]:
        return self.get_queryset().current()


class Event(PlantRecord):
    """Never overwritten. A new record names the wrong one in `corrects`, and with `withdrawn` stands for nothing."""

    notes = models.TextField(blank=True, max_length=MAX_TEXT)
    recorded_by = models.CharField(max_length=150, blank=True)
    recorded_at = models.DateTimeField(default=timezone.now)
    corrects = models.OneToOneField("self", models.PROTECT, null=True, blank=True, related_name="correction")
    withdrawn = models.BooleanField(default=False)
    correction_reason = models.TextField("reason for the correction", blank=True, max_length=2000)
    idempotency_key = models.CharField(max_length=200, blank=True)
    request_hash = models.CharField(max_length=64, blank=True)

    objects: ClassVar[EventManager[Self]] = EventManager()  # type: ignore[assignment]
    corrects_id: int | None

    identifier = ""
    write_role = Role.TECHNICIAN
    blocks_archiving = False
    time_field: ClassVar[str]  # when it happened

    class Meta(PlantRecord.Meta):
        abstract = True
        constraints = [
            models.UniqueConstraint(
                fields=["plant", "idempotency_key"], condition=~Q(idempotency_key=""), name="%(class)s_idempotency_key"
            )
        ]

    def __str__(self) -> str:
        day = self.time.astimezone(self.plant.zone).date() if self.time else "an unknown day"
        return f"{self.title} on {day}"

    @property
    def title(self) -> str:
        raise NotImplementedError

    @property
    def time(self) -> datetime:
        moment: datetime = getattr(self, self.time_field)
        return moment

    @property
    def is_current(self) -> bool:
        return not (self.withdrawn or self.archived or hasattr(self, "correction"))

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name == "instruments":
            named = Instrument.objects.filter(pk__in=field.value_from_object(self))
            return {"Instruments": ", ".join(named.values_list("tag", flat=True))}
        if field.name == "steps":
            steps = field.value_from_object(self)
            return {"Steps done": f"{sum(step['done'] for step in steps)} of {len(steps)}" if steps else ""}
        if isinstance(moment := field.value_from_object(self), datetime):
            return {label_of(field): f"{moment.astimezone(self.plant.zone):%Y-%m-%d %H:%M %Z}"}
        return {} if field.name in ("request_hash", "group_ids", "equipment") else super().readable_field(field)

    def _may_refer_to_archived(self) -> bool:
        return True  # history may concern what has since been archived


def response_time_field() -> Any:
    return QuantityField(
        "measured response time",
        dimension=Dimension.DURATION,
        positive=True,
        null=True,
        blank=True,
        help_text="With its unit, such as 4.5 s.",
    )


class ProofTest(Event):
    """With neither `instruments` nor `groups` it covers the whole SIF. It never credits another SIF."""

    class Condition(models.TextChoices):
        PASS = "pass", "Working"
        FAIL = "fail", "Failed"

    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="proof_tests")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.PROOF)
    performed_at = models.DateTimeField("tested at")
    performed_by = models.CharField("tested by", max_length=200)
    procedure = models.ForeignKey(Procedure, models.PROTECT, null=True, blank=True, related_name="+")
    steps = JSONTextField(default=list, blank=True, help_text="As they read that day: `section`, `text`, `done`.")
    instruments = JSONTextField(default=list, blank=True, help_text="The ids of the instruments tested.")
    groups = JSONTextField(default=list, blank=True, help_text="The names of the groups tested as a whole.")
    group_ids = JSONTextField(default=list, blank=True, help_text="The id of each of `groups`; null if none was found.")
    equipment = JSONTextField(null=True, blank=True, help_text="The parts in its scope when it was recorded.")
    as_found = models.CharField(max_length=10, choices=Condition)
    as_left = models.CharField(max_length=10, choices=Condition)
    faults = models.TextField(blank=True, max_length=MAX_TEXT)
    response_time = response_time_field()

    record_type = "proof_test"
    time_field = "performed_at"
    scope_fields = ("instruments", "groups", "group_ids", "equipment", "as_left")  # all that `covers` reads

    class Meta(Event.Meta):
        verbose_name = "test"
        ordering = ["-performed_at", "-id"]
        indexes = [models.Index(fields=["plant", "performed_at"], name="prooftest_by_time")]

    @property
    def title(self) -> str:
        return f"{self.get_kind_display()} of {self.sif}"

    @property
    def gives_credit(self) -> bool:
        return self.as_left == self.Condition.PASS

    @property
    def group_keys(self) -> list[str]:
        """The id of each of its groups, or the name of one that has none."""
        return [group or name for group, name in zip(self.group_ids, self.groups, strict=True)]

    def names(self, group_id: str, instrument: int | None) -> bool:
        """Whether a part of that group, with that instrument, is in its scope."""
        return not (self.instruments or self.groups) or group_id in self.group_ids or instrument in self.instruments

    def covers(self, part: "Part") -> bool:
        """A pass is earned by the equipment that was tested. A failure stands against what takes its place as well."""
        tagged, untagged = self._tested
        device = part.device.pk if part.device else None
        if not self.gives_credit and self.names(part.group_id, part.instrument):
            return True
        if part.instrument in tagged:
            return not self.gives_credit or device is None or tagged[part.instrument] in (None, device)
        return (part.element, device, part.copy) in untagged or part.instrument in self.instruments

    @cached_property
    def _tested(self) -> tuple[dict[int | None, int | None], set[tuple[str, int | None, int]]]:
        """The device that each instrument was, and the parts that had no instrument."""
        parts = self.equipment or []
        tagged = {each["instrument"]: each["device"] for each in parts if each["instrument"]}
        return tagged, {(each["element"], each["device"], each["copy"]) for each in parts if not each["instrument"]}


class Demand(Event):
    class Kind(models.TextChoices):
        DEMAND = "demand", "Real demand"
        SPURIOUS = "spurious", "Spurious trip"

    class Outcome(models.TextChoices):
        SUCCESS = "success", "Reached the safe state"
        PARTIAL = "partial", "Reached it late or with a fault"
        FAILURE = "failure", "Did not reach the safe state"

    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="demands")
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.DEMAND)
    occurred_at = models.DateTimeField()
    cause = models.TextField(max_length=MAX_TEXT)
    outcome = models.CharField(max_length=10, choices=Outcome)
    response_time = response_time_field()

    record_type = "demand"
    time_field = "occurred_at"

    class Meta(Event.Meta):
        ordering = ["-occurred_at", "-id"]
        indexes = [models.Index(fields=["plant", "occurred_at"], name="demand_by_time")]

    @property
    def title(self) -> str:
        return f"{self.get_kind_display()} of {self.sif}"


class Failure(Event):
    class Effect(models.TextChoices):
        DANGEROUS = "dangerous"
        SAFE = "safe"

    class Detection(models.TextChoices):
        UNDETECTED = "undetected"
        DETECTED = "detected"

    class Nature(models.TextChoices):
        RANDOM = "random"
        SYSTEMATIC = "systematic"

    class FoundBy(models.TextChoices):
        PROOF_TEST = "proof_test", "Proof test"
        PARTIAL_TEST = "partial_test", "Partial stroke test"
        DIAGNOSTICS = "diagnostics"
        DEMAND = "demand", "Real demand"
        SPURIOUS_TRIP = "spurious_trip", "Spurious trip"
        INSPECTION = "inspection"
        OTHER = "other"

    class Remedy(models.TextChoices):
        REPAIR = "repair"
        REPLACEMENT = "replacement"

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="failures")
    device = models.ForeignKey(
        DeviceModel,
        models.PROTECT,
        verbose_name="device model",
        null=True,
        blank=True,
        related_name="failures",
        help_text="What the instrument was when it failed. Blank takes it from its history.",
    )
    effect = models.CharField(max_length=20, choices=Effect, help_text="Dangerous: it could keep the SIF from acting.")
    detection = models.CharField(max_length=20, choices=Detection, help_text="Detected: by automatic diagnostics.")
    nature = models.CharField(max_length=20, choices=Nature, default=Nature.RANDOM)
    found_by = models.CharField("how found", max_length=20, choices=FoundBy, default=FoundBy.OTHER)
    found_at = models.DateTimeField()
    description = models.TextField(blank=True, max_length=MAX_TEXT)
    repaired_at = models.DateTimeField(null=True, blank=True)
    remedy = models.CharField(max_length=20, choices=Remedy, blank=True)
    test = models.ForeignKey(
        ProofTest, models.PROTECT, verbose_name="found in test", null=True, blank=True, related_name="failures"
    )

    record_type = "failure"
    time_field = "found_at"

    class Meta(Event.Meta):
        ordering = ["-found_at", "-id"]
        indexes = [models.Index(fields=["plant", "found_at"], name="failure_by_time")]

    @property
    def title(self) -> str:
        return f"Failure of {self.instrument}"

    @property
    def mode(self) -> str:
        """DU, DD, SU or SD."""
        return f"{self.effect[:1]}{self.detection[:1]}".upper()


class Bypass(Event):
    """With no `instruments` the whole function is bypassed."""

    sif = models.ForeignKey(Sif, models.PROTECT, verbose_name="SIF", related_name="bypasses")
    instruments = JSONTextField(default=list, blank=True, help_text="The ids of the instruments bypassed.")
    reason = models.TextField(max_length=2000)
    compensating_measures = models.TextField(max_length=MAX_TEXT, help_text="What covers the hazard meanwhile.")
    authorised_by = models.CharField(max_length=200)
    started_at = models.DateTimeField()
    expires_at = models.DateTimeField("time limit", help_text="When it must be removed at the latest.")
    ended_at = models.DateTimeField(null=True, blank=True)

    record_type = "bypass"
    time_field = "started_at"

    class Meta(Event.Meta):
        verbose_name_plural = "bypasses"
        ordering = ["-started_at", "-id"]
        indexes = [models.Index(fields=["plant", "ended_at"], name="bypass_by_end")]

    @property
    def title(self) -> str:
        return f"Bypass of {self.sif}"

    @property
    def is_overdue(self) -> bool:
        return self.ended_at is None and self.expires_at < timezone.now()
