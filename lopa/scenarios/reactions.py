"""Recalculates the scenarios that a change touches, in the change's own transaction."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from core.changes import SYSTEM, Change, Saved
from core.models import Plant
from lopa.models.criteria import Category, RiskPolicy, Severity
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.results import recalculate
from lopa.scenarios.waiting import hold_dependent_sifs, release
from sif_registry.models import DeviceModel, Instrument, Requirement, Sif
from verification.models import FaultTree, Standing
from verification.trees.services import RESULT
from verification.trees.services import current_result as current_solution

MAX_CAUSES_TOLD = 5
OUTDATING = (Sif, Requirement, DeviceModel, Instrument, Plant, Scenario, Layer, FaultTree)


def recalculate_touched_scenarios(own: Change, batch: list[Saved]) -> None:
    causes: dict[int, list[str]] = {}
    for saved in batch:
        if touched := [scenario.pk for scenario in _touched_by(saved)]:
            cause = _cause(saved)
            for pk in touched:
                causes.setdefault(pk, []).append(cause)
    for pk, told in causes.items():
        reason = ". ".join(list(dict.fromkeys(told))[:MAX_CAUSES_TOLD]) + "."
        reason += f" Reason: {own.reason}" if own.reason else ""
        scenario = Scenario.objects.get(pk=pk)
        recalculate(scenario, by=own.by, reason=reason)
        release(scenario)
    for plant_id in {saved.record.owning_plant_id for saved in batch if isinstance(saved.record, OUTDATING)}:
        hold_dependent_sifs(plant_id or 0)


def follow_verified_sif(standing: Standing) -> None:
    if standing.outdated:
        return
    layers = Layer.objects.filter(sif=standing.sif_id, archived=False)
    for scenario in _claiming(layers):
        recalculate(scenario, by=SYSTEM, reason=f"{standing.sif}, a layer of scenario {scenario}, was verified.")
        release(scenario)
    hold_dependent_sifs(standing.sif.plant_id)


def _live() -> QuerySet[Scenario]:
    return Scenario.objects.filter(archived=False)


def _claiming(layers: QuerySet[Layer]) -> list[Scenario]:
    found = dict(layers.values_list("pk", "plant"))
    return Scenario.claiming(next(iter(found.values())), found) if found else []


def _relying_on(sifs: QuerySet[Sif]) -> list[Scenario]:
    return [
        *_live().filter(sif__in=sifs),
        *_claiming(Layer.objects.filter(Q(sif__in=sifs) | Q(fault_tree__sif__in=sifs))),
    ]


def _touched_by(saved: Saved) -> Iterable[Scenario]:
    match record := saved.record:
        case Scenario() | Layer():
            own = [record] if isinstance(record, Scenario) else Scenario.claiming(record.plant_id, {record.pk})
            # Either may open or close a circle of SIFs that take credit for each other.
            return [*own, *_claiming(Layer.objects.filter(plant=record.plant_id).exclude(sif=None))]
        case FaultTree() if not saved.created and (record.archived or current_solution(record)):
            return [*Scenario.with_cause_from(record), *_claiming(Layer.objects.filter(fault_tree=record))]
        case Severity():
            return [each for each in _live().filter(plant=record.plant_id) if record.pk in each.severity_ids]
        case Category() | RiskPolicy():
            return _live().filter(plant=record.plant_id)
        case Sif() if not saved.created and saved.fields & {"tag", "design"}:
            return _relying_on(Sif.objects.filter(pk=record.pk))
        case Instrument() if not saved.created and "tag" in saved.fields:
            return _relying_on(Sif.including(instruments=[record.pk]))
    return ()


def _cause(saved: Saved) -> str:
    record = saved.record
    kind = str(record._meta.verbose_name)
    label = str(record) if isinstance(record, RiskPolicy) else f"{kind[0].upper()}{kind[1:]} {record}"
    if saved.created:
        return f"{label} created"
    if isinstance(record, FaultTree) and saved.fields == RESULT:
        return f"{label} was solved"
    if "archived" in saved.fields:
        return f"{label} {'restored' if saved.before['archived'] else 'archived'}"
    if isinstance(record, Scenario) and "worksheet" in saved.fields:
        before, after = Scenario(worksheet=saved.before["worksheet"]), record
        names = dict(Layer.objects.filter(pk__in=before.layer_ids | after.layer_ids).values_list("pk", "name"))
        moves = [
            f"Layer {name} {_move(_times_claimed(before, pk), _times_claimed(after, pk))} scenario {record}"
            for pk, name in names.items()
            if _times_claimed(before, pk) != _times_claimed(after, pk)
        ]
        if moves:
            return ". ".join(moves)
    fields = ", ".join(str(field.verbose_name) for field in record.audited_fields() if field.name in saved.fields)
    return f"{label} changed: {fields}"


def _times_claimed(scenario: Scenario, layer: int) -> int:
    return sum(
        claim.get("layer") == layer for cause in scenario.worksheet["causes"] for claim in cause.get("layers", ())
    )


def _move(before: int, after: int) -> str:
    if after > before:
        return "added to"
    return "removed from part of" if after else "removed from"
