"""Dates of installation and of entering service that cannot be true, and so earn no credit."""

from datetime import date, datetime

from core.models import Plant

EARLIEST_YEAR = 1950


def day_in(plant: Plant, moment: datetime) -> date:
    return moment.astimezone(plant.zone).date()


def why_impossible(day: date | None, recorded_on: date = date.max) -> str:
    """A day that was still to come when it was recorded stays a guess after it has passed."""
    if day is not None and day.year < EARLIEST_YEAR:
        return f"is before {EARLIEST_YEAR}"
    return "was still to come when it was recorded" if day is not None and day > recorded_on else ""
