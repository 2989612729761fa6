"""What a reader must know about a field rate, and how far it goes as evidence of prior use."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.template.defaultfilters import pluralize

from operations.field.exposure import MOST_INTERVALS, Service
from operations.field.finding_texts import OF_A_RATE, TEXTS
from operations.field.rates import Experience
from operations.models import Failure
from sifcalc.findings import ERROR, INFO, WARNING, Finding, Severity, worst_first
from sifcalc.messages import Message
from sifcalc.units import format_scientific

NAMED_TAGS = 5
NOTABLE_UNTESTED_SHARE = 0.5


@dataclass(frozen=True)
class Criterion:
    code: str
    label: str
    state: str  # met, lacking, or to_judge: Sifline holds no record of it
    message: str


def _tags(services: Sequence[Service]) -> str:
    more = f" and {len(services) - NAMED_TAGS:,} more" if len(services) > NAMED_TAGS else ""
    return ", ".join(service.instrument.tag for service in services[:NAMED_TAGS]) + more


def _failures(count: int, adjective: str = "") -> str:
    return f"{count:,} {adjective}{' ' if adjective else ''}failure{pluralize(count)}"


def unexplained_text(record: Experience) -> str:
    last = max(moment for service in record.unexplained for moment in service.unexplained)
    day = last.astimezone(record.device.plant.zone).date()
    return f"A failed test has no failure record: {_tags(record.unexplained)}, last on {day}."


def findings(record: Experience) -> list[Finding]:
    found = [
        Finding(Message.of(each["code"], OF_A_RATE, rate=rate.symbol, finding=each["message"]), each["severity"])
        for rate in record.rates.values()
        for each in (rate.result["findings"] if rate.result else ())
        if each["severity"] != "info"
    ]
    return worst_first([*found, *_about_the_records(record)])


def _about_the_records(record: Experience) -> Iterator[Finding]:
    if record.unexplained:
        yield TEXTS.finding("failed_test_without_failure", WARNING, unexplained_tests=unexplained_text(record))
    if misdated := [service for service in record.services if service.impossible_date]:
        yield TEXTS.finding("impossible_date", ERROR, tags=_tags(misdated))
    if record.undated:
        yield TEXTS.finding("undated_instruments", WARNING, tags=_tags(record.undated))
    starts = {service.instrument.pk: service.start for service in record.services if service.start}
    outside = sum(failure.found_at < starts.get(failure.instrument_id, failure.found_at) for failure in record.failures)
    present = {service.instrument.pk for service in record.services}
    if outside := outside + sum(failure.instrument_id not in present for failure in record.failures):
        yield TEXTS.finding("failures_without_hours", WARNING, failures=_failures(outside))
    if (untested := record.hours - record.tested_hours) >= 1:
        severity: Severity = WARNING if untested > NOTABLE_UNTESTED_SHARE * record.hours else INFO
        yield TEXTS.finding("untested_hours", severity, untested=f"{untested:,.0f}", hours=f"{record.hours:,.0f}")
    if gaps := [service for service in record.services if service.gap_hours >= 1]:
        yield TEXTS.finding("gap_in_records", WARNING, intervals=MOST_INTERVALS, tags=_tags(gaps))
    if any(service.tests and service.coverage is None for service in record.services):
        yield TEXTS.finding("perfect_proof_test", WARNING)
    if systematic := sum(rate.systematic for rate in record.rates.values()):
        yield TEXTS.finding("systematic_failures", INFO, failures=_failures(systematic, "systematic"))
    if record.prior_is_lost:
        yield TEXTS.finding("prior_unknown", WARNING)


def _check(code: str, label: str, lack: str, otherwise: str) -> Criterion:
    return Criterion(code, label, "lacking" if lack else "met", lack or otherwise)


def prior_use(record: Experience) -> list[Criterion]:
    device, tags = record.device, record.services
    untested = [service for service in tags if not service.tests or service.gap_hours >= 1]
    unrepaired = sum(failure.repaired_at is None for failure in record.failures)
    systematic = sum(failure.nature == Failure.Nature.SYSTEMATIC for failure in record.failures)
    no_tags = "" if tags else "No instrument is of this model."
    return [
        _check(
            "identified",
            "The device is identified",
            "" if device.manufacturer and device.model_number else "Give its manufacturer and model number.",
            f"{device.manufacturer} {device.model_number}",
        ),
        _check(
            "dated",
            "Service dates are known",
            f"Give an installation date for {_tags(record.undated)}." if record.undated else no_tags,
            f"{len(tags):,} tag{pluralize(len(tags))}, {record.hours:,.0f} hours.",
        ),
        _check(
            "tested",
            "Proof tests are recorded throughout",
            f"Tests are missing for {_tags(untested)}." if untested else no_tags,
            f"{record.tested_hours:,.0f} hours end in a test.",
        ),
        _check("volume", "Experience supports λDU", _lack_of_volume(record), "The 70 % upper bound is within it."),
        _check(
            "systematic",
            "No systematic fault is known",
            f"{_failures(systematic, 'systematic')}. Show that each cause is removed." if systematic else "",
            "None is recorded.",
        ),
        _check(
            "repaired",
            "Failures are followed up",
            f"{_failures(unrepaired)} without a recorded repair." if unrepaired else "",
            "None awaits repair.",
        ),
        Criterion("similar_service", "The new service is like this one", "to_judge", "Process, environment and duty."),
        Criterion("same_version", "The version is the same", "to_judge", "Hardware, firmware and configuration."),
        Criterion("manufacturer", "The manufacturer controls changes", "to_judge", "Its quality system and notices."),
    ]


def _lack_of_volume(record: Experience) -> str:
    rate = record.rates["du"]
    if rate.result is None:
        return "No tested hours are recorded."
    if not rate.assumed:
        return "The device has no λDU to compare with."
    if record.unexplained:
        return unexplained_text(record)
    if rate.verdict == "confirmed":
        return ""
    bound, hours = rate.result["upper_bound"], rate.result["exposure"]
    more = math.ceil(hours * (bound / rate.assumed - 1))
    return (
        f"The 70 % upper bound, {format_scientific(bound)} /h, is above {format_scientific(rate.assumed)} /h. "
        f"It would take {more:,} more tested hours without a failure."
    )
