"""How each SIF stands as operated, kept so that a plant can be counted without calculating anything."""

from collections.abc import Collection, Mapping
from datetime import datetime

from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from core.models import Plant
from sif_registry.models import DeviceModel, Sif
from verification.models import Standing, Status


class OperatedStanding(models.Model):
    """One row for each SIF on the test schedule. Read and filled in by `operations.operated.standings`."""

    class State(models.TextChoices):
        FAIL = "fail", "Fails"
        DEGRADED = "degraded"
        UNAVAILABLE = "unavailable", "No figure"
        WAITING = "waiting", "Being assessed"
        PASS = "pass", "Passes"
        SET_ASIDE = "set_aside"  # its design does not pass, which no history makes up for

    sif = models.OneToOneField(Sif, models.CASCADE, primary_key=True, related_name="operated_standing")
    plant = models.ForeignKey(Plant, models.CASCADE, db_index=False, related_name="+")
    status = models.CharField(max_length=12, choices=State)
    verdict = models.TextField(blank=True)
    doubtful = models.BooleanField(default=False, help_text="A concern was an error when it was assessed.")
    share_of_target = models.FloatField(default=0, db_column="strain", help_text="Of the worse figure, to rank by.")
    assessed_at = models.DateTimeField(null=True)
    misses_at = models.DateTimeField(null=True)
    review_at = models.DateTimeField(null=True, help_text="When time alone may have changed the status.")
    # Raised by every change, so that an assessment begun before the change cannot pass for current.
    generation = models.PositiveBigIntegerField(default=0)

    class Meta:
        indexes = [
            models.Index(fields=["plant", "status", "review_at", "sif"], name="operated_by_status"),
            models.Index(fields=["review_at"], name="operated_by_review"),
        ]

    def __str__(self) -> str:
        return f"{self.sif} as operated"

    @classmethod
    def conditions(cls, now: datetime) -> dict[str, Q]:
        """The states as filters. A shortfall stands until it is reviewed; anything better lapses by itself."""
        state, lapsing = cls.State, [cls.State.DEGRADED.value, cls.State.PASS.value]
        return {
            state.FAIL.value: Q(status=state.FAIL),
            state.UNAVAILABLE.value: Q(status=state.UNAVAILABLE),
            state.WAITING.value: Q(status=state.WAITING) | Q(status__in=lapsing, review_at__lte=now),
            **{name: Q(status=name, review_at__gt=now) for name in lapsing},
        }

    @classmethod
    def in_doubt(cls, now: datetime) -> Q:
        return cls.conditions(now)[cls.State.PASS] & Q(doubtful=True)

    @classmethod
    def reset(cls, which: Q, *, design_passes: bool = True) -> None:
        cls.objects.filter(which).update(generation=F("generation") + 1, **cls._unassessed(design_passes))

    @classmethod
    def outdate(cls, sifs: Collection[int]) -> None:
        cls.reset(Q(sif__in=sifs) & ~Q(status=cls.State.SET_ASIDE))

    @classmethod
    def follow_schedule(cls, rebuilt: Collection[int], plant_of_scheduled: Mapping[int, int]) -> None:
        cls.objects.filter(sif__in=set(rebuilt) - set(plant_of_scheduled)).delete()
        if not plant_of_scheduled:
            return
        cls.outdate(list(plant_of_scheduled))
        new = Standing.objects.filter(sif__in=list(plant_of_scheduled), sif__operated_standing=None)
        OperatedStanding.objects.bulk_create(
            OperatedStanding(sif_id=pk, plant_id=plant_of_scheduled[pk], **cls._unassessed(status == Status.PASS))
            for pk, status in new.values_list("sif", "status")
        )

    @classmethod
    def _unassessed(cls, design_passes: bool) -> dict[str, object]:
        status, review_at = (cls.State.WAITING, timezone.now()) if design_passes else (cls.State.SET_ASIDE, None)
        return {"status": status, "review_at": review_at, "verdict": "", "assessed_at": None, "misses_at": None}


class FieldStanding(models.Model):
    """One row for each device model that has a recorded failure. Filled in by `operations.field.standings`."""

    device = models.OneToOneField(DeviceModel, models.CASCADE, primary_key=True, related_name="+")
    severity = models.CharField(max_length=10, blank=True, help_text="Blank while the field is no worse than assumed.")
    message = models.TextField(blank=True)
    review_at = models.DateTimeField(db_index=True)

    def __str__(self) -> str:
        return f"{self.device} in the field"
