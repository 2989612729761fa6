"""What a reader must know about a field rate, and how far it goes as evidence of prior use."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from django.template.defaultfilters import pluralize

from operations.field.exposure import MOST_INTERVALS, Service
from operations.field.rates import Experience
from operations.models import Failure
from sifcalc.units import format_scientific

NAMED_TAGS = 5
NOTABLE_UNTESTED_SHARE = 0.5


@dataclass(frozen=True)
class Finding:
    code: str
    severity: str
    message: str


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
        Finding(each["code"], each["severity"], f"{rate.symbol}: {each['message']}")
        for rate in record.rates.values()
        for each in (rate.result["findings"] if rate.result else ())
        if each["severity"] != "info"
    ]
    found += [Finding(*each) for each in _about_the_records(record)]
    return sorted(found, key=lambda each: ("error", "warning", "info").index(each.severity))


def _about_the_records(record: Experience) -> Iterator[tuple[str, str, str]]:
    if record.unexplained:
        text = "Its hours count and its failure does not, so λDU may be too low. Record what failed."
        yield "failed_test_without_failure", "warning", f"{unexplained_text(record)} {text}"
    if misdated := [service for service in record.services if service.impossible_date]:
        text = f"The installation date of {_tags(misdated)} cannot be true, and is not used. Correct it."
        yield "impossible_date", "error", text
    if record.undated:
        text = f"No installation or in-service date: {_tags(record.undated)}. No hours count, but failures do."
        yield "undated_instruments", "warning", text
    starts = {service.instrument.pk: service.start for service in record.services if service.start}
    outside = sum(failure.found_at < starts.get(failure.instrument_id, failure.found_at) for failure in record.failures)
    present = {service.instrument.pk for service in record.services}
    if outside := outside + sum(failure.instrument_id not in present for failure in record.failures):
        text = f"The hours before {_failures(outside)} are not known, as the tag's date or model has changed since."
        yield "failures_without_hours", "warning", f"{text} The rates err on the high side."
    if (untested := record.hours - record.tested_hours) >= 1:
        severity = "warning" if untested > NOTABLE_UNTESTED_SHARE * record.hours else "info"
        text = f"{untested:,.0f} of {record.hours:,.0f} hours could still hide a dangerous failure, as no proof test "
        yield "untested_hours", severity, text + "vouches for them. They do not count towards λDU."
    if gaps := [service for service in record.services if service.gap_hours >= 1]:
        text = (
            f"Over {MOST_INTERVALS} test intervals passed without a record: {_tags(gaps)}. If failures from that time "
        )
        yield "gap_in_records", "warning", text + "are missing too, λDD and the safe rates are too low."
    if any(service.tests and service.coverage is None for service in record.services):
        text = "No proof-test coverage is stated, so tests are taken to find every failure. If not, λDU is too low."
        yield "perfect_proof_test", "warning", text
    if systematic := sum(rate.systematic for rate in record.rates.values()):
        text = f"The rates include {_failures(systematic, 'systematic')}. More testing does not remove such a cause."
        yield "systematic_failures", "info", text
    if record.prior_is_lost:
        text = "The library's rates already hold field data, and the earlier ones are not known. No update is made."
        yield "prior_unknown", "warning", text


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
