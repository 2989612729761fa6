"""What a sequence says of its SIF, and what follows from every change to one, whatever its route."""

from collections.abc import Iterator

from core.changes import Change, Saved, change
from core.differences import differences
from core.errors import Refused
from core.pages.history import events_of
from sif_registry.design.simulations import Remark, Sifs, Simulation
from sif_registry.models import Sif
from sif_registry.models.lifecycle import Phase
from sif_registry.schemas.timing import Supplied, kept_seconds, kept_times
from sifcalc.documents import Json
from sifcalc.errors import DocumentError
from sifcalc.hydraulics import omissions
from sifcalc.hydraulics.sequence import validate
from simulation.linked_models import remarks_in
from simulation.models.sequences import HydraulicSequence, SequenceResult
from simulation.sequences.queries import all_sequences, standing
from verification.timing import supply_times

NO_RECHARGE = Remark(
    "recharge_not_checked", "It draws on a bank, and does not check that the bank is recharged in time."
)


def in_service(*sif_ids: int | None) -> list[Sif]:
    return list(Sif.objects.filter(pk__in=[pk for pk in sif_ids if pk], lifecycle__phase=Phase.OPERATION))


def simulations(sifs: Sifs) -> Iterator[Simulation]:
    linked = list(all_sequences().filter(sif__in=sifs, archived=False))
    current = [each.last_id for each in linked if standing(each) in ("completed", "failed")]
    outputs = dict(SequenceResult.objects.filter(pk__in=current).values_list("sequence", "output"))
    for sequence in linked:
        known = sequence.sif_id, "sequence", sequence.name, sequence.get_absolute_url()
        if output := outputs.get(sequence.pk):
            yield Simulation(
                *known,
                times=kept_times({step["name"]: step["message"] or step["duration"] for step in output["steps"]}),
                after={step["name"]: step["after"] for step in output["steps"]},
                total=output["total_time"] and kept_seconds(output["total_time"]),
                budget_steps=sequence.budget_steps,
                errors=remarks_in(output, "error"),
                warnings=remarks_in(output, "warning") + [NO_RECHARGE] * _recharge_unchecked(output),
                omissions=omissions.of_sequence(validate(sequence.document)),
            )
        else:
            # The budget must know every step that awaits a time, or a time entered there would stand alone.
            order = _order_of(sequence)
            times: Supplied = dict.fromkeys(order, "Not simulated yet.")
            yield Simulation(*known, outdated=True, times=times, after=order, budget_steps=sequence.budget_steps)


def _recharge_unchecked(output: Json) -> bool:
    return bool(output["supply"]["stored_volume"] and output["supply"]["drawn_volume"] and not output["recharge"])


def _order_of(sequence: HydraulicSequence) -> dict[str, list[str]]:
    try:
        return {step.name: step.after for step in validate(sequence.document).steps}
    except DocumentError:  # stored by an engine that was less strict
        return {}


def follow_sequences(own: Change, batch: list[Saved]) -> None:
    saves = [(saved.record, saved) for saved in batch if isinstance(saved.record, HydraulicSequence)]
    for sequence, saved in saves:
        _tell_sifs_in_service(own, sequence, saved)
        if saved.before.get("sif") and (sequence.archived or saved.fields & {"sif", "name"}):
            # Or the copy of its times that release 0.1.0 kept would count as another simulation.
            supply_times(Sif.objects.get(pk=saved.before["sif"]), saved.before["name"], {}, by=own.by)


def _tell_sifs_in_service(own: Change, sequence: HydraulicSequence, saved: Saved) -> None:
    """Like failure data, a sequence is evidence and takes no change request: a slower time must never wait."""
    for sif in in_service(saved.before.get("sif"), sequence.sif_id):
        event = events_of(sequence).filter(action__regex=r"\.(created|updated|archived|restored)$")[0]
        if not event.reason.strip():
            raise Refused(f"{sif} is in service and takes its times from {sequence}. Give a reason for this change.")
        lines = differences({}, {"Hydraulic sequence": sequence.name}) + event.detail["differences"]
        with change(own.by, reason=event.reason) as noted:
            noted.log(sif, "sequence_changed", {"before": {}, "after": {"sequence": sequence.pk}, "differences": lines})
