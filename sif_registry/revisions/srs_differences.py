"""What differs in what people wrote into an SRS. Its facts only repeat other records, so they are not compared."""

from collections.abc import Iterator
from typing import Any, cast

from core.differences import label_of
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.revisions.design_differences import aligned_designs, tagged_label
from sif_registry.revisions.differences import Difference, below, difference, in_fields
from sif_registry.revisions.held import Held
from sif_registry.schemas.clauses import CLAUSES
from sif_registry.schemas.design import Design
from sif_registry.schemas.srs import READERS, Wording
from sif_registry.srs.points import KINDS, left_over, points_in


def _srs(side: Held) -> Srs:
    return next(iter(side.all(Srs).values()), None) or Srs(sif_id=side.sif.pk)


def _wordings(side: Held) -> dict[str, Wording]:
    return {each.key: each.wording for each in side.all(PlantClause).values()} | _srs(side).rows("clauses")


def _rows(side: Held, aligned: Design, field: str) -> tuple[dict[str, Any], list[Any]]:
    """By their group's id in the `aligned` design; and those whose group is gone."""
    srs = _srs(side)
    if field not in srs.group_ids:  # signed under release 0.1.0, which knew a row's group by its name
        ids = {each.name: each.id for each in points_in(side.design, side.library, srs, field)}
        srs.group_ids = srs.group_ids | {field: ids}
    points = points_in(side.design, side.library, srs, field)
    aligned_id = {own.id: same.id for (_, own), (_, same) in zip(side.design.groups(), aligned.groups(), strict=True)}
    return {aligned_id[each.id]: each.row for each in points}, list(left_over(srs, field, points).values())


def in_srs(before: Held, after: Held) -> Iterator[Difference]:
    yield from in_fields(_srs(before), _srs(after), left_out=(*READERS, "group_ids"))
    path = f"srs.{_srs(after).pk or _srs(before).pk}"
    first, second = aligned_designs(before, after)
    sides = ((first, before.library), (second, after.library))
    labels = {group.id: tagged_label(group, library) for design, library in sides for _, group in design.groups()}
    for field, (_, blank) in KINDS.items():
        title = label_of(cast("Any", Srs._meta.get_field(field)))
        (old, old_strays), (new, new_strays) = _rows(before, first, field), _rows(after, second, field)
        for group in old | new:
            if (was := old.get(group, blank())) != (now := new.get(group, blank())):
                yield difference(f"{path}.{field}.{group}", below(title, labels[group]), str(was), str(now))
        label = below(title, "not in the design")
        yield from (difference(f"{path}.{field}", label, str(row), "") for row in old_strays if row not in new_strays)
        yield from (difference(f"{path}.{field}", label, "", str(row)) for row in new_strays if row not in old_strays)
    wordings = _wordings(before), _wordings(after)
    for clause in CLAUSES:
        was, now = (side.get(clause.key) or Wording() for side in wordings)
        if dict(was) != dict(now):
            yield difference(f"{path}.clauses.{clause.key}", clause.title, str(was), str(now))
