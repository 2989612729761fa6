from functools import cached_property
from typing import Any

from django.db import models
from django.db.models import Case, F, Q, Value, When
from django.urls import reverse

import sifcalc
from core.changes import CauseCode
from core.concerns import Concern
from core.json_text import JSONTextField
from core.models import Plant, StoredResult, Unit
from sif_registry.design.concerns import concerns_in
from sif_registry.models import Mode, Sif
from sif_registry.verdicts import Verdict
from sifcalc import sif as engine
from sifcalc.bands import pfd_limit, pfh_limit

# A PFH times this lies in the same SIL band as a PFD of that size, so that all modes sort on one scale.
PFH_AS_PFD = pfd_limit(1) / pfh_limit(1)
FIGURES = ("pfd_avg", "pfh", "pfh_conditional", "sil", "required_sil", "required_rrf", "required_pfh")


class Status(models.TextChoices):
    PASS = "pass", "Passes"
    FAIL = "fail", "Fails"
    INCOMPLETE = "incomplete"
    OUTDATED = "outdated", "Out of date"  # of a SIF, never of a stored result


class Result(StoredResult):
    """One verification of one SIF, with all that is needed to compute it again."""

    sif = models.ForeignKey(Sif, models.PROTECT, related_name="results")
    sif_version = models.PositiveIntegerField()
    cause = models.TextField(blank=True, help_text="The change that called for this verification.")
    output = JSONTextField(null=True, help_text="The engine's result; null where the document is unfinished.")
    missing = JSONTextField(default=list, help_text="What keeps the SIF incomplete, each with `path` and `message`.")
    status = models.CharField(max_length=12, choices=Status)
    # Copied from the output, to sort and filter by.
    pfd_avg = models.FloatField(null=True)
    pfh = models.FloatField(null=True)
    pfh_conditional = models.FloatField(null=True)
    sil = models.PositiveSmallIntegerField(null=True)
    required_sil = models.PositiveSmallIntegerField(null=True)
    required_rrf = models.FloatField(null=True)
    required_pfh = models.FloatField(null=True)
    concerns = JSONTextField(null=True, help_text="All its concerns as designed; null if release 0.1.0 stored it.")
    has_errors = models.BooleanField(default=False, help_text="A concern is an error, whatever the status.")

    def __str__(self) -> str:
        return f"Result {self.pk} of {self.sif}"

    def get_absolute_url(self) -> str:
        return reverse("result", args=[self.plant.code, self.pk])

    @property
    def as_designed(self) -> Verdict:
        if self.concerns is None:
            return Verdict.of(self.status, concerns_in(self.missing, self.output))
        return Verdict.of(self.status, map(Concern.read, self.concerns))

    @property
    def required(self) -> dict[str, Any]:
        return {"sil": self.required_sil, "rrf": self.required_rrf, "pfh": self.required_pfh}

    @property
    def judged_pfh(self) -> float | None:
        """Release 0.1.0 stored only the unconditional PFH."""
        return self.pfh if self.pfh_conditional is None else self.pfh_conditional

    @cached_property
    def integrity_hash(self) -> str:
        """Of the part of the document on which the PFD and the PFH depend."""
        return sifcalc.document_hash(engine.integrity_basis(self.document))

    @property
    def meets_integrity(self) -> bool:
        """Whether the required SIL, RRF or PFH is met, however fast the SIF is."""
        output = self.output or {}
        return bool(output.get("response_time", {}).get("meets_integrity", output.get("meets_target")))

    def share_of_limit(self, mode: str) -> float | None:
        """The figure over the most that the requirement permits: above 1 it misses. None without either."""
        figure, scale = (self.pfd_avg, 1.0) if mode == Mode.LOW_DEMAND else (self.judged_pfh, PFH_AS_PFD)
        allowed = min(
            pfd_limit(self.required_sil) if self.required_sil else 1.0,
            1 / self.required_rrf if self.required_rrf else (self.required_pfh or 1.0) * PFH_AS_PFD,
        )
        return figure * scale / allowed if figure is not None and allowed < 1 else None

    @property
    def verdict(self) -> str:
        return " ".join(item["message"] for item in self.missing) if self.missing else self.output["verdict"]


class Standing(models.Model):
    """Which result stands for a SIF, and whether it is still current.

    It repeats what plants are counted and ranked by, so that those queries read this narrow table alone.
    """

    sif = models.OneToOneField(Sif, models.CASCADE, primary_key=True, related_name="standing")
    result = models.ForeignKey(Result, models.PROTECT, null=True, related_name="+")
    outdated = models.BooleanField(default=True)
    cause = models.TextField(blank=True)
    cause_code = models.CharField(max_length=10, choices=CauseCode, blank=True, help_text="Of all changes since.")
    held = models.BooleanField(default=False, help_text="Out of date only until a figure behind its target is known.")
    # Raised by every change, so that a calculation begun before the change cannot pass for current.
    generation = models.PositiveBigIntegerField(default=0)

    # Of the SIF, as `location_of` gives them.
    plant = models.ForeignKey(Plant, models.CASCADE, db_index=False, related_name="+")
    unit = models.ForeignKey(Unit, models.PROTECT, null=True, db_index=False, related_name="+")
    archived = models.BooleanField(default=False)
    # Of the result, as `set_result` sets them. They mean nothing unless it is current.
    engine_version = models.CharField(max_length=30, blank=True)
    status = models.CharField(max_length=12, choices=Status, default=Status.OUTDATED)
    doubtful = models.BooleanField(default=False)
    share_of_limit = models.FloatField(default=-1, db_column="strain", help_text="-1 if none, which ranks last.")

    class Meta:
        indexes = [
            models.Index(fields=["plant", "outdated", "engine_version"], name="standing_by_currency"),
            models.Index(fields=["plant", "status", "doubtful", "-share_of_limit", "sif"], name="standing_by_verdict"),
            models.Index(fields=["plant", "-share_of_limit", "sif"], name="standing_by_strain"),
        ]

    def __str__(self) -> str:
        return f"Standing of {self.sif}"

    @staticmethod
    def location_of(sif: Sif) -> dict[str, Any]:
        return {"plant_id": sif.plant_id, "unit_id": sif.unit_id, "archived": sif.archived}

    def set_result(self, result: Result, mode: str) -> None:
        self.result, self.outdated, self.held, self.cause, self.cause_code = result, False, False, "", ""
        self.engine_version, self.status = result.engine_version, result.status
        self.doubtful = result.status == Status.PASS and result.has_errors
        self.share_of_limit = -1 if (share := result.share_of_limit(mode)) is None else share


def with_cause_code(code: CauseCode) -> Case:
    """For updating standings: their `cause_code` joined with this one."""
    return Case(When(cause_code__in=["", code.value], then=Value(code.value)), default=Value(CauseCode.BOTH.value))


def not_current() -> Q:
    """Of standings. Three ranges rather than a negation, which no index could serve."""
    version = sifcalc.ENGINE_VERSION
    other_engine = Q(outdated=False, engine_version__lt=version) | Q(outdated=False, engine_version__gt=version)
    return Q(outdated=True) | other_engine


def is_current() -> Q:
    return Q(standing__outdated=False, standing__engine_version=sifcalc.ENGINE_VERSION)


def with_status(sifs: models.QuerySet[Sif]) -> models.QuerySet[Any]:
    """Annotate `status`, and the figures achieved and required. An outdated SIF has no figures."""

    def current(name: str, otherwise: Any = None) -> Case:
        return Case(When(is_current(), then=F(f"standing__result__{name}")), default=otherwise)

    return sifs.select_related("standing__result").annotate(
        status=current("status", Value(Status.OUTDATED.value)),
        **{name: current(name) for name in FIGURES},
    )


def current_result(sif: Sif) -> Result | None:
    """The result that stands, or None while it is out of date. Free of queries on SIFs from `with_status`."""
    standing = getattr(sif, "standing", None)
    if standing is None or standing.outdated or standing.result is None:
        return None
    return standing.result if standing.result.is_of_this_engine else None
