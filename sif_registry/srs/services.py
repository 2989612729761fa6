from typing import Any

from core.changes import Actor, change
from core.errors import Refused, Stale
from core.services.records import require_writable, save_record
from sif_registry.design.matching import distinct
from sif_registry.models import Sif
from sif_registry.models.srs import Srs
from sif_registry.srs.points import points_of, under_present_names
from sifcalc.errors import DocumentError, Problem, unknown_key_message


def require_editable(sif: Sif, by: Actor) -> None:
    require_writable(by, Srs.write_role, sif.plant)
    if sif.archived:
        raise Refused(f"{sif} is archived. Restore it to change its SRS.")


def save_srs(srs: Srs, *, by: Actor, reason: str = "") -> Srs:
    """Store a record from `Srs.of`, finished or not. Raises DocumentError, ValidationError, Stale or Refused."""
    with change(by, reason=reason):
        sif = Sif.objects.get(pk=srs.sif_id)
        require_editable(sif, by)
        stored = Srs.of(sif)
        if stored.version != srs.version:  # also when two people each make the first save
            raise Stale(stored)
        srs.sif = stored.sif = sif
        tie_rows(srs, under_present_names(stored))
        tie_rows(stored, stored)
        return srs if srs.snapshot() == stored.snapshot() else save_record(srs, by=by, reason=reason)


def tie_rows(srs: Srs, stored: Srs | None) -> None:
    """Put the rows as they are stored: each with its group's id, and under its group's present name.

    A new row is keyed by its group's name or id. One that fits no group is refused, unless the `stored` record has it
    too, or there is none to ask. Raises DocumentError.
    """
    srs.clauses = {key: row.model_dump(exclude_defaults=True) for key, row in srs.rows("clauses").items()}
    problems = []
    group_ids: dict[str, Any] = {}
    for field, points in points_of(srs.sif, srs).items():
        names: dict[str | None, str] = {point.id: point.name for point in points}
        known: dict[str, str | None] = {text: point.id for point in points for text in (point.id, point.name)}
        known = (stored.group_ids.get(field, {}) if stored else {}) | known | srs.group_ids.get(field, {})
        rows: dict[str, Any] = {}
        ties = {}
        for key, row in srs.rows(field).items():
            group = known.get(key)
            name = names.get(group) or distinct(key, {*names.values(), *rows})
            if stored and key not in known:
                problems.append(Problem(f"{field}.{key}", unknown_key_message(key, list(names.values()))))
            elif name in rows:
                problems.append(Problem(f"{field}.{key}", f"Another row is for the same group, now called {name}."))
            rows[name], ties[name] = row.model_dump(exclude_defaults=True), group
        setattr(srs, field, dict(sorted(rows.items())))
        group_ids |= {field: ties} if ties else {}
    if problems:
        raise DocumentError(problems)
    srs.group_ids = group_ids
