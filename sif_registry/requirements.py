"""How a source, such as a LOPA scenario, places its requirement on a SIF.

No role is checked here: a requirement follows from a change to its source, which has had its own check.
"""

import math
from collections.abc import Mapping

from core.changes import Actor, change
from core.differences import differences
from core.errors import Refused
from core.models import PlantRecord
from sif_registry.models import Mode, Requirement, Sif
from sifcalc.bands import MAX_SIL, denoise
from sifcalc.sif.budget import ROLES
from sifcalc.sif.limits import MAX_RATE

MAX_RRF = 1e9


def set_requirement(
    sif: Sif,
    *,
    source: PlantRecord,
    by: Actor,
    reason: str = "",
    mode: str | None = None,
    sil: int | None = None,
    rrf: float | None = None,
    pfh: float | None = None,
    demand_rate: float | None = None,
    budget: Mapping[str, float] | None = None,
    incomplete: str = "",
) -> Requirement:
    """State what `source` asks of `sif`, in place of whatever it asked of any SIF before.

    `pfh` is per hour, `demand_rate` per year and `budget` a share for each role. SIL 0 or an RRF up to 1 says that no
    risk reduction is needed. A figure that no SIF can be verified against makes the requirement incomplete.
    """
    if source.plant_id != sif.plant_id:
        raise Refused(f"{source} and {sif} are in different plants.")
    if pfh and pfh >= MAX_RATE:  # any SIF meets it, and no document can hold it
        sil, pfh, mode = sil or 0, None, mode or Mode.HIGH_DEMAND
    shares = {role: share for role, share in (budget or {}).items() if share is not None}
    figures = {"sil": sil, "rrf": rrf, "pfh": pfh, "demand_rate": demand_rate, "budget": shares}
    if unusable := _unusable(sil, rrf, pfh, demand_rate, shares):
        figures, incomplete = dict.fromkeys(figures) | {"budget": {}}, incomplete or unusable
    values = {
        **{name: denoise(value) if isinstance(value, float) else value for name, value in figures.items()},
        "mode": Mode(mode).value if mode else Mode.HIGH_DEMAND.value if pfh and not rrf else "",
        "incomplete": incomplete,
        "source_kind": str(source._meta.verbose_name),
        "source_label": str(source),
        "sif_id": sif.pk,
        "archived": False,
    }
    with change(by, reason=reason):
        old = _stored(source)
        new = _stored(source) or Requirement(plant=sif.plant, source_type=source.record_type, source_id=source.pk)
        for name, value in values.items():
            setattr(new, name, value)
        if old is None or old.snapshot() != new.snapshot():
            _replace(old, new, by)
            if (stored := Sif.objects.get(pk=sif.pk)).mode != sif.mode and stored.version == sif.version + 1:
                sif.mode, sif.version = stored.mode, stored.version  # the caller's copy stays fit to save
    return new


def withdraw_requirement(source: PlantRecord, *, by: Actor, reason: str = "") -> None:
    """`source` no longer asks anything of any SIF. Does nothing if it never did."""
    with change(by, reason=reason):
        old, new = _stored(source), _stored(source)
        if new and not new.archived:
            new.archived = True
            _replace(old, new, by)


def _stored(source: PlantRecord) -> Requirement | None:
    return Requirement.objects.filter(source_type=source.record_type, source_id=source.pk).first()


def _unusable(
    sil: int | None, rrf: float | None, pfh: float | None, demand_rate: float | None, budget: Mapping[str, float]
) -> str:
    if (sil or 0) > MAX_SIL or (rrf or 0) > MAX_RRF or pfh == 0:
        return "It asks more than one SIF can give. Reconsider the process."
    if not all(0 <= figure < math.inf for figure in (sil, rrf, pfh, demand_rate, *budget.values()) if figure):
        return "One of its figures is negative or not a finite number."
    if set(budget) - set(ROLES) or denoise(sum(budget.values())) > 1:
        return "Its budget names an unknown role or gives out more than 100 %."
    return ""


def _replace(old: Requirement | None, new: Requirement, by: Actor) -> None:
    live = [item for item in (old, new) if item and not item.archived]
    with change(by) as own:
        _follow_mode(old, new, by)
        causes = {}
        for pk in dict.fromkeys(item.sif_id for item in live):
            before, after = (
                item.text if item and not item.archived and item.sif_id == pk else "" for item in (old, new)
            )
            lines = differences({f"Required by {new}": before}, {f"Required by {new}": after})
            detail = {"before": {"requirement": before}, "after": {"requirement": after}, "differences": lines}
            if lines:
                own.log(Sif.objects.get(pk=pk), "requirement_changed", detail)
            causes[pk] = _cause(new, before, after, by, own.reason)
        new.causes = causes
        new.save()


def _cause(requirement: Requirement, before: str, after: str, by: Actor, reason: str) -> str:
    if not after:
        what = f"The {requirement} no longer relies on this SIF (was: {before})."
    elif not before:
        what = f"The {requirement} now relies on this SIF: {after}."
    elif before == after:
        what = f"The {requirement} changed."
    else:
        what = f"The {requirement} changed its requirement from “{before}” to “{after}”."
    return f"{what} Changed by {by.username}{f': {reason}' if reason else '.'}"


def _follow_mode(old: Requirement | None, new: Requirement, by: Actor) -> None:
    """A source in high demand takes the SIF there, unless that would void its own RRF. Only that is ever undone."""
    if old and old.switched_mode:
        stays = not new.archived and new.sif_id == old.sif_id and (new.high_demand or (new.incomplete and not new.mode))
        if not stays:
            new.switched_mode = False
            _return_to_low_demand(old, by)
    sif = Sif.objects.get(pk=new.sif_id)
    free = sif.mode == Mode.LOW_DEMAND and sif.target_rrf is None and not sif.archived
    if free and new.high_demand and not new.archived:
        with change(by, reason=f"The {new} is in {new.get_mode_display().lower()} mode."):
            sif.mode, new.switched_mode = new.mode, True
            sif.save()


def _return_to_low_demand(leaving: Requirement, by: Actor) -> None:
    sif = Sif.objects.get(pk=leaving.sif_id)
    others = sif.requirements.filter(archived=False).exclude(pk=leaving.pk)
    if heir := next((item for item in others if item.high_demand), None):
        heir.switched_mode = True
        heir.save()
    elif sif.target_pfh is None and (sif.demand_rate or 0) <= 1 and not sif.archived:
        with change(by, reason=f"The {leaving} no longer puts this SIF in high demand."):
            sif.mode = Mode.LOW_DEMAND.value
            sif.save()
