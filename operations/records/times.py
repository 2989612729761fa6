"""Times of operation are typed and shown in the plant's zone."""

from datetime import UTC, date, datetime, time

from django.core.exceptions import ValidationError
from django.utils import timezone

from core.models import Plant
from sif_registry import service_dates

EARLIEST_YEAR, LATEST_YEAR = service_dates.EARLIEST_YEAR, 2200


def in_plant_zone(moment: datetime, plant: Plant) -> datetime:
    """The instant, in UTC. A time without an offset is the plant's, and is refused where a clock change blurs it."""
    if not EARLIEST_YEAR <= moment.year <= LATEST_YEAR:
        raise ValidationError(f"Give a year from {EARLIEST_YEAR} to {LATEST_YEAR}.")
    if timezone.is_aware(moment):
        return moment.astimezone(UTC)
    first, second = (moment.replace(tzinfo=plant.zone, fold=fold) for fold in (0, 1))
    if first.utcoffset() == second.utcoffset():
        return first.astimezone(UTC)
    typed = f"{moment:%Y-%m-%d %H:%M}"
    if first.astimezone(UTC) > second.astimezone(UTC):
        raise ValidationError(f"{typed} does not exist in {plant.time_zone}: the clocks went forward past it.")
    choices = " or ".join(item.isoformat(" ", "minutes") for item in (first, second))
    raise ValidationError(f"{typed} came twice in {plant.time_zone}, as the clocks went back. Write {choices}.")


def today_in(plant: Plant) -> date:
    return timezone.now().astimezone(plant.zone).date()


def start_of(day: date, plant: Plant) -> datetime:
    return datetime.combine(day, time.min, plant.zone).astimezone(UTC)


def local_text(moment: datetime | None, plant: Plant) -> str:
    """Such as 2026-03-01 14:30 KST."""
    return f"{moment.astimezone(plant.zone):%Y-%m-%d %H:%M %Z}" if moment else ""
