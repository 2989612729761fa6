from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse

import sifcalc
from core.json_text import JSONTextField
from core.models import AppendOnly, Job, Plant
from core.models.jobs import ACTIVE_STATES, JobState
from sif_registry.models import Sif
from simulation.figures_basis import figures_basis
from simulation.models.nets import PetriNet
from verification.models import Result, current_result


class Run(AppendOnly):
    """A Monte Carlo run as it was asked for: all that is needed to repeat it. It is of a SIF or of a stored net."""

    plant = models.ForeignKey(Plant, models.PROTECT, related_name="+")
    sif = models.ForeignKey(Sif, models.PROTECT, null=True, related_name="runs")
    verification = models.ForeignKey(Result, models.PROTECT, null=True, related_name="+")
    net = models.ForeignKey(PetriNet, models.PROTECT, null=True, related_name="runs")
    source_hash = models.CharField(max_length=64, help_text="Of the SIF's document, or of the stored net.")
    document = JSONTextField(help_text="The net that is simulated.")
    histories = models.PositiveBigIntegerField(help_text="With a precision, the most that may be run.")
    precision = models.FloatField(null=True)
    seed = models.PositiveBigIntegerField()
    plain = models.BooleanField()
    options = JSONTextField(default=dict, help_text="What the net models beyond the exact method.")
    engine_version = models.CharField(max_length=30)
    started_by = models.CharField(max_length=150)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Simulation {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("simulation", args=[self.plant.code, self.pk])

    @property
    def subject(self) -> Sif | PetriNet:
        subject = self.sif or self.net
        assert subject is not None
        return subject

    @property
    def finished(self) -> "RunResult | None":
        return getattr(self, "result", None)

    @property
    def state(self) -> str:
        if self.finished:
            return JobState.SUCCEEDED
        job = self.progress.job
        if job.cancelled_by:
            return JobState.CANCELLED
        return JobState.RUNNING if job.is_active and job.started_at else job.state

    @property
    def is_active(self) -> bool:
        return self.state in ACTIVE_STATES

    @property
    def output(self) -> dict[str, Any] | None:
        """The final figures, or those of the histories counted so far."""
        output: dict[str, Any] | None = (self.finished or self.progress).output
        return output

    @property
    def convergence(self) -> list[dict[str, Any]]:
        return list((self.finished or self.progress).convergence)

    @property
    def histories_done(self) -> int:
        return int(self.output["histories"]) if self.output else 0

    @cached_property
    def outdated(self) -> bool:
        if self.engine_version != sifcalc.ENGINE_VERSION:
            return True
        if isinstance(self.subject, PetriNet):
            return sifcalc.document_hash(self.subject.document) != self.source_hash
        standing = current_result(self.subject)
        return standing is None or not self.checks(standing)

    def checks(self, result: Result) -> bool:
        """Whether it models what `result` was calculated from. `source_hash` takes in names, so it can only say yes."""
        if self.verification_id is None or self.engine_version != result.engine_version:
            return False
        same_hash = result.integrity_hash == self.source_hash
        return same_hash or figures_basis(result.document) == figures_basis(self.verification.document)  # type: ignore[union-attr]


class RunResult(AppendOnly):
    run = models.OneToOneField(Run, models.PROTECT, primary_key=True, related_name="result")
    created_at = models.DateTimeField(auto_now_add=True)
    output = JSONTextField()
    convergence = JSONTextField()
    comparison = JSONTextField(null=True, help_text="With the verification; null for a stored net.")

    def __str__(self) -> str:
        return f"Result of simulation {self.pk}"

    def fingerprint(self) -> dict[str, Any]:
        """What the audit event records, which ties the run and its result to the chain."""
        run = self.run
        asked = ("source_hash", "histories", "precision", "seed", "plain", "options", "engine_version")
        found = {"output": self.output, "convergence": self.convergence, "comparison": self.comparison}
        return {
            "simulation": run.pk,
            "settings_hash": sifcalc.document_hash({name: getattr(run, name) for name in asked}),
            "document_hash": sifcalc.document_hash(run.document),
            "output_hash": sifcalc.document_hash(found),
        }


class Progress(models.Model):
    """Bookkeeping of a run. Workers lock this row to take a chunk or hand one in."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="progress")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+", help_text="Lasts as long as the run does.")
    extra_jobs = models.ManyToManyField(Job, related_name="+", help_text="Through which more workers join in.")
    handed_out = models.PositiveIntegerField(default=0)
    counted = models.PositiveIntegerField(default=0, help_text="The length of the unbroken row of chunks from 0.")
    tally = JSONTextField(null=True, help_text="The sum of the counted chunks.")
    complete = models.BooleanField(default=False)
    output = JSONTextField(null=True)
    convergence = JSONTextField(default=list)

    def __str__(self) -> str:
        return f"Progress of simulation {self.pk}"


class Chunk(models.Model):
    """The tally of consecutive histories, kept until those before it have been counted."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="chunks")
    index = models.PositiveIntegerField()
    tally = JSONTextField()

    class Meta:
        ordering = ["index"]
        constraints = [models.UniqueConstraint(fields=["run", "index"], name="simulation_chunk_once")]

    def __str__(self) -> str:
        return f"Chunk {self.index} of simulation {self.run_id}"
