"""Devices that do not suit their place in the design, and dates of their service that cannot be true."""

from collections.abc import Iterator
from datetime import date

from django.db.models import QuerySet
from django.urls import reverse

from core.changes import Saved
from core.concerns import Concern, Severity, Source, sif_concern
from sif_registry.design import suitability
from sif_registry.design.suitability import FIELD_KINDS, KINDS, OTHER, Use
from sif_registry.models import Sif
from sif_registry.models.lifecycle import Lifecycle
from sif_registry.service_dates import why_impossible
from verification.concerns.checks import Subject

UNSUITABLE_DEVICE = sif_concern("unsuitable_device", Severity.ERROR, Source.INPUTS)
TAG_CONTRADICTS_DEVICE = sif_concern("tag_contradicts_device", Severity.WARNING, Source.INPUTS)
CHANNEL_WITHOUT_TAG = sif_concern("channel_without_tag", Severity.WARNING, Source.INPUTS)
IMPOSSIBLE_DATE = sif_concern("impossible_date", Severity.ERROR, Source.INPUTS)


def unsuitable_devices(subject: Subject) -> Iterator[Concern]:
    uses = suitability.uses_in(subject.design, subject.library)
    wrong = [*suitability.misplaced(uses), *suitability.left_out(uses), *suitability.at_both_ends(uses)]
    yield from (UNSUITABLE_DEVICE(problem.message, path=problem.path) for problem in wrong)
    said = {problem.path for problem in wrong}
    yield from (concern for use in uses if use.path not in said for concern in _against_its_letters(use))


def _against_its_letters(use: Use) -> Iterator[Concern]:
    kind = suitability.kind_by_letters(use.tag)
    if message := suitability.contradiction(use.tag, use.device):
        # A valve's tag with a card's data flatters. Where model and role agree, the plant may just letter differently.
        severity = Severity.ERROR if kind == use.role else Severity.WARNING
        yield TAG_CONTRADICTS_DEVICE(message, path=use.path, severity=severity)
    elif kind and kind != use.role and use.device.category == OTHER:
        message = f"The letters of {use.tag} are those of {KINDS[kind]}, but it is used as {KINDS[use.role]}."
        yield TAG_CONTRADICTS_DEVICE(message, path=use.path)


def channels_without_tags(subject: Subject) -> Iterator[Concern]:
    """A 1oo2 vote with one valve's tag may be one valve."""
    for number, subsystem in enumerate(subject.design.subsystems):
        for place, group in enumerate(subsystem.groups if subsystem.role in FIELD_KINDS else ()):
            channels = {
                int(within.split(".")[1]) if group.channels else column
                for within, element in group.elements()
                for column, reference in enumerate(element.instruments)
                if reference is not None
            }
            if group.vote.redundant and 0 < len(channels) < group.vote.n:
                message = (
                    f"{subsystem.label}: the {group.voting} vote counts {group.vote.n} channels, and tags are given "
                    f"for {len(channels)}. Check that each channel exists, and give its tag."
                )
                yield CHANNEL_WITHOUT_TAG(message, path=f"design.subsystems.{number}.groups.{place}.voting")


def impossible_dates(subject: Subject) -> Iterator[Concern]:
    sif = subject.sif
    for instrument in sorted(set(subject.library.instruments.values()), key=str):
        if instrument.installed_on and (reason := instrument.why_date_is_impossible(sif.plant)):
            instrument.plant = sif.plant
            message = f"The installation date of {instrument}, {instrument.installed_on}, {reason}. It earns no credit."
            yield IMPOSSIBLE_DATE(message, url=instrument.get_absolute_url())
    entries = Lifecycle.objects.filter(sif=sif.pk).values_list("entered_service_on", flat=True)
    if sif.pk and (reason := why_impossible(day := entries.first())):
        url = reverse("sif-lifecycle", args=[sif.plant.code, sif.pk])
        yield IMPOSSIBLE_DATE(f"The date of entering service, {day}, {reason}.", url=url)


def entry_corrected(saved: Saved) -> QuerySet[Sif] | None:
    """Only to or from an impossible date, so that entering service does not put a SIF out of date."""
    if not isinstance(life := saved.record, Lifecycle) or "entered_service_on" not in saved.fields:
        return None
    days = life.entered_service_on, saved.before.get("entered_service_on")
    impossible = any(why_impossible(date.fromisoformat(str(day))) for day in days if day)
    return Sif.objects.filter(pk=life.sif_id) if impossible else None
