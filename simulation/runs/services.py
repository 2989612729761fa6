"""Starting, cancelling and finishing runs."""

import json
import secrets
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError

import sifcalc
from core.changes import SYSTEM, Actor, change
from core.differences import differences
from core.errors import Refused
from core.jobs import cancel_job, enqueue
from core.models import Job, User
from core.models.jobs import ACTIVE_STATES
from core.results.audit import altered_since_stored
from core.roles import Role
from core.services.records import require_writable
from sif_registry.models import Sif
from sifcalc import petri
from simulation.models import Chunk, PetriNet, Progress, Run, RunResult
from simulation.runs.comparison import OUTCOMES, compare
from simulation.runs.concerns import follow_finished_run
from simulation.runs.forms import BEYOND_EXACT, DEFAULT_HISTORIES, HISTORIES_FOR_A_PRECISION, RunForm, SifRunForm
from simulation.runs.wording import estimate_lines, setting_lines
from verification.models import Result, current_result

RUN_JOB = "simulation.run"
RUNS_PER_USER = 3
MAX_NET_BYTES = 5_000_000
FINISHED = "simulation_finished"
NO_EFFECT = {"weibull_shape": 1, "test_duration": 0}


def form_for(subject: Sif | PetriNet) -> type[RunForm]:
    return SifRunForm if isinstance(subject, Sif) else RunForm


def verification_to_check(sif: Sif) -> Result:
    result = current_result(sif)
    if result is None:
        raise Refused(f"{sif} is out of date. It can be simulated once it has been verified again.")
    if result.output is None:
        raise Refused(f"{sif} is incomplete, so there is nothing to simulate. {result.verdict}")
    return result


def start_run(subject: Sif | PetriNet, *, by: Actor, **given: Any) -> Run:
    """Queue a run; `given` fills its form. Raises PermissionDenied, ValidationError, DocumentError or Refused."""
    require_writable(by, Role.ENGINEER, subject.plant)
    run = _prepare(type(subject).objects.get(pk=subject.pk), _checked(subject, given))
    run.started_by = by.username
    with change(by) as own:
        if isinstance(by, User):
            _check_limit(by)
        run.save()
        title, url = f"Simulate {subject}", run.get_absolute_url()
        job = enqueue(RUN_JOB, plant=run.plant, by=by, title=title, arguments={"simulation": run.pk}, url=url)
        Progress.objects.create(run=run, job=job)
        own.log(subject, "simulation_started", _detail(run, setting_lines(run)))
    return run


def cancel_run(run: Run, *, by: Actor) -> None:
    """For whoever started it and the plant's administrators. A cancelled run has no result."""
    with change(by) as own:
        job = Job.objects.get(pk=run.progress.job_id)
        was_cancelled = bool(job.cancelled_by)
        cancel_job(job, by=by)
        if RunResult.objects.filter(run=run).exists():
            raise Refused("This simulation has already finished.")
        if not was_cancelled:
            own.log(run.subject, "simulation_cancelled", _detail(run, {}))


def finish_run(run: Run) -> None:
    """Store the result of a complete run, once, whichever workers call this."""
    with change(SYSTEM) as own:
        progress = Progress.objects.select_related("job").get(run=run)
        if not progress.complete or progress.job.cancelled_by or RunResult.objects.filter(run=run).exists():
            return
        result = RunResult(run=run, output=progress.output, convergence=progress.convergence)
        lines = {"Histories": f"{result.output['histories']:,}", **estimate_lines(result.output)}
        if run.verification:
            result.comparison = compare(result.output, run.verification.output, beyond_exact=bool(run.options))
            lines["Cross-check"] = OUTCOMES[result.comparison["outcome"]][0]
        result.save(force_insert=True)  # with its key set, Django would try an UPDATE first
        own.log(run.subject, FINISHED, _detail(run, lines) | {"after": result.fingerprint()})
        follow_finished_run(own, run)
    Chunk.objects.filter(run=run).delete()


def altered_simulations() -> Iterator[str]:
    actions = [f"{model.record_type}.{FINISHED}" for model in (Sif, PetriNet)]
    results = RunResult.objects.select_related("run")
    return altered_since_stored(
        results, lambda row, recorded: row.fingerprint() == recorded, *actions, key="simulation"
    )


def _checked(subject: Sif | PetriNet, given: dict[str, Any]) -> dict[str, Any]:
    form = form_for(subject)(given)
    errors = form.errors.as_data()
    for name in sorted(given.keys() - form.fields.keys()):
        errors[name] = [ValidationError("Only for a SIF." if name in BEYOND_EXACT else "Not a setting of a run.")]
    if errors:
        raise ValidationError(errors)
    return form.cleaned_data


def _prepare(subject: Sif | PetriNet, settings: dict[str, Any]) -> Run:
    if subject.archived:
        raise Refused(f"{subject} is archived. Restore it to simulate it.")
    beyond = {name: settings.get(name) for name in BEYOND_EXACT}
    run = Run(
        plant=subject.plant,
        histories=settings["histories"] or (HISTORIES_FOR_A_PRECISION if settings["precision"] else DEFAULT_HISTORIES),
        precision=settings["precision"],
        seed=secrets.randbelow(10**9) if settings["seed"] is None else settings["seed"],
        plain=settings["plain"],
        options={name: value for name, value in beyond.items() if value not in (None, NO_EFFECT.get(name))},
        engine_version=sifcalc.ENGINE_VERSION,
    )
    if isinstance(subject, Sif):
        result = verification_to_check(subject)
        run.sif, run.verification, run.source_hash = subject, result, result.integrity_hash
        run.document = dict(petri.as_net(result.document, **run.options))
    else:
        run.net, run.document, run.source_hash = subject, subject.document, sifcalc.document_hash(subject.document)
    if len(json.dumps(run.document, ensure_ascii=False).encode()) > MAX_NET_BYTES:
        raise Refused(f"The net is larger than {MAX_NET_BYTES // 10**6} MB. Run it with sifline simulate.")
    petri.validate(run.document)
    return run


def _check_limit(user: User) -> None:
    going = Progress.objects.filter(job__user=user, job__state__in=ACTIVE_STATES, job__cancelled_by="", complete=False)
    if going.count() >= RUNS_PER_USER:
        raise Refused(
            f"You have {RUNS_PER_USER} simulations waiting or running, which is the limit. Wait for one, or cancel one."
        )


def _detail(run: Run, lines: dict[str, str]) -> dict[str, Any]:
    lines = {"Simulation": str(run.pk)} | lines
    return {"before": {}, "after": {"simulation": run.pk}, "differences": differences({}, lines)}
