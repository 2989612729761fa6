"""Trip points and actions that belong to no group of the design."""

from collections.abc import Iterator

from django.db.models import QuerySet
from django.urls import reverse

from core.changes import Saved
from core.concerns import Concern, Severity, Source, sif_concern
from sif_registry.models import Sif
from sif_registry.models.srs import Srs
from sif_registry.srs.points import KINDS, left_over, points_in
from verification.concerns.checks import Subject

ROW_WITHOUT_GROUP = sif_concern("srs_row_without_group", Severity.WARNING, Source.INPUTS)
NOUNS = {"measurements": "trip point", "outputs": "action"}


def rows_without_a_group(subject: Subject) -> Iterator[Concern]:
    sif = subject.sif
    if (srs := Srs.objects.filter(sif=sif.pk).first() if sif.pk else None) is None:
        return
    url = reverse("sif-srs", args=[sif.plant.code, sif.pk])
    for field in KINDS:
        for name in left_over(srs, field, points_in(subject.design, subject.library, srs, field)):
            yield ROW_WITHOUT_GROUP(
                f"The SRS's {NOUNS[field]} for “{name}” belongs to no group of the design, so the cause-and-effect "
                "matrix leaves it out. Enter it for its group, or clear it.",
                url=url,
            )


def rows_changed(saved: Saved) -> QuerySet[Sif] | None:
    """A row that is added through a page or the API has its group, so only a plant file can add one without."""
    if not isinstance(srs := saved.record, Srs) or "group_ids" not in saved.fields:
        return None
    before, after = (
        {(field, *tie) for field, ties in each.items() for tie in ties.items()}
        for each in (saved.before.get("group_ids", {}), srs.group_ids)
    )
    matters = before - after or any(group is None for *_, group in after - before)
    return Sif.objects.filter(pk=srs.sif_id) if matters else None
