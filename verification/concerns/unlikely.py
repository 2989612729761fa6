"""Stored figures that flatter a SIF and are most likely in the wrong unit, as the API and files take a bare number."""

from collections.abc import Iterator

from django.urls import reverse

from core.concerns import Concern, Severity, Source, sif_concern
from core.number_entry import HIGHEST_USUAL_RATE, LOWEST_RATE
from sif_registry.design.suitability import FIELD_KINDS, FINAL_ELEMENT, OTHER, uses_in
from sif_registry.models import DeviceModel, Mode
from sif_registry.models.equipment import RATE_FIELDS
from sifcalc.units import HOURS_PER_YEAR, Dimension, format_quantity, format_scientific, parse_quantity
from verification.concerns.checks import Subject

UNLIKELY_DEVICE_DATA = sif_concern("unlikely_device_data", Severity.ERROR, Source.INPUTS)
UNUSUAL_DEVICE_DATA = sif_concern("unusual_device_data", Severity.WARNING, Source.INPUTS)
UNLIKELY_REQUIREMENT = sif_concern("unlikely_requirement", Severity.ERROR, Source.INPUTS)
UNLIKELY_REPAIR_TIME = sif_concern("unlikely_repair_time", Severity.WARNING, Source.INPUTS)
DIAGNOSTICS_ABOVE_DEVICE = sif_concern("diagnostics_above_device", Severity.WARNING, Source.INPUTS)

HARMLESS_RATES = {"lambda_su": "λSU", "lambda_sd": "λSD", "lambda_dd": "λDD"}
# The least that a sensor or final element is believed to achieve. Cards and logic solvers do better.
LEAST_IN_THE_FIELD = {"lambda_du": 1e-9, "pfd_avg": 1e-6, "pfh": 1e-10}
LEAST_USUAL_RATE = 1e-8
LEAST_OF_ANY = {"pfd_avg": 1e-9, "pfh": LOWEST_RATE}
LABELS = {"lambda_du": "λDU", "pfd_avg": "certified PFDavg", "pfh": "certified PFH"}
LONGEST = {"useful_life": ("useful life", 60), "certified_interval": ("certified test interval", 30)}  # years
FEWEST_HIGH_DEMANDS = 0.01  # a year
SLOWEST_RESPONSE, LONGEST_SAFETY_TIME, QUICKEST_REPAIR = 1, 5, 0.5  # hours


def _time(hours: float) -> str:
    return format_quantity(hours, Dimension.DURATION)


def device_data(subject: Subject) -> Iterator[Concern]:
    uses = uses_in(subject.design, subject.library)
    alone = (
        use for use in uses if len(use.group.channels[use.channel] if use.group.channels else use.group.channel) == 1
    )
    in_the_field = {use.device for use in alone if use.role in FIELD_KINDS and use.device.category == OTHER}
    for device in subject.library.used_devices:
        device.plant = subject.sif.plant
        for message in _unlikely(device, device.category in FIELD_KINDS or device in in_the_field):
            yield UNLIKELY_DEVICE_DATA(message, path="design", url=device.get_absolute_url())
        for message in _unusual(device):
            yield UNUSUAL_DEVICE_DATA(message, path="design", url=device.get_absolute_url())


def _unusual(device: DeviceModel) -> Iterator[str]:
    undetected, detected = device.lambda_du or 0, device.lambda_dd or 0
    if device.category in FIELD_KINDS and LEAST_IN_THE_FIELD["lambda_du"] <= undetected < LEAST_USUAL_RATE:
        rate = format_quantity(undetected, Dimension.RATE)
        yield f"The λDU of {device} is {rate}, which few sensors or final elements achieve in service."
    if device.category == FINAL_ELEMENT and detected > 9 * undetected:
        yield (
            f"Diagnostics are said to find over 90 % of the dangerous failures of {device}, a final element. "
            "Check that λDU and λDD are not swapped, and that λDD does not hold what a partial stroke finds."
        )
    if device.lambda_total and 0 < sum(getattr(device, name) or 0 for name in RATE_FIELDS) < device.lambda_total / 10:
        yield f"The rates of {device} add up to under a tenth of its total rate. Check their units."


def _unlikely(device: DeviceModel, in_the_field: bool) -> Iterator[str]:
    for name, symbol in HARMLESS_RATES.items():
        if (rate := getattr(device, name) or 0) > HIGHEST_USUAL_RATE:
            a_year = f"{float(f'{rate * HOURS_PER_YEAR:.3g}'):,g}"
            yield (
                f"{symbol} of {device} is {format_scientific(rate)} /h, or {a_year} failures a year, which lifts its "
                "safe failure fraction. A bare number is a rate per hour: check the unit."
            )
    for name, least in (LEAST_IN_THE_FIELD if in_the_field else LEAST_OF_ANY).items():
        value = getattr(device, name)
        found_by_the_engine = name == "lambda_du" and value and value < LOWEST_RATE
        if value is not None and value < least and not found_by_the_engine:
            shown = format_scientific(value) + ("" if name == "pfd_avg" else " /h")
            peers = "a sensor or final element" if in_the_field else "any device"
            yield f"The {LABELS[name]} of {device} is {shown}, less than {peers} achieves. Check it and its unit."
    for name, (label, years) in LONGEST.items():
        if (hours := getattr(device, name) or 0) > years * HOURS_PER_YEAR:
            yield f"The {label} of {device} is {_time(hours)}, which is hardly credible. Check it and its unit."


def requirements(subject: Subject) -> Iterator[Concern]:
    """A requirement so slack that anything meets it."""
    sif = subject.sif
    if (sif.target_pfh or 0) > HIGHEST_USUAL_RATE / 2:
        message = (
            f"The required PFH is {format_scientific(sif.target_pfh)} /h, far above that of SIL 1. Check its unit."
        )
        yield UNLIKELY_REQUIREMENT(message, path="target_pfh")
    if sif.mode != Mode.LOW_DEMAND and sif.demand_rate and sif.demand_rate < FEWEST_HIGH_DEMANDS:
        message = f"The demand rate is {format_scientific(sif.demand_rate)} a year, which is no high demand."
        yield UNLIKELY_REQUIREMENT(f"{message} A bare number is per year: check the unit.", path="demand_rate")
    yield from _times_allowed(subject)


def _times_allowed(subject: Subject) -> Iterator[Concern]:
    sif, section = subject.sif, (subject.result.document or {}).get("response_time", {})
    response, safety = (
        parse_quantity(section.get(key, 0), Dimension.DURATION) for key in ("required", "process_safety_time")
    )
    by_hand = any(subsystem.role == "operator" for subsystem in subject.design.subsystems)
    for label, hours, most, is_the_limit in (
        ("required response time", response, SLOWEST_RESPONSE, not by_hand),
        ("process safety time", safety, LONGEST_SAFETY_TIME, not by_hand and not response),
    ):
        if hours >= most:
            yield UNLIKELY_REQUIREMENT(
                f"The {label} is {_time(hours)}. A bare number is hours: check that seconds were not meant.",
                url=reverse("sif-srs", args=[sif.plant.code, sif.pk]),
                severity=Severity.ERROR if is_the_limit else Severity.WARNING,
            )


def settings(subject: Subject) -> Iterator[Concern]:
    """A group's or an element's times that are better than a plant or the device can keep."""
    for path, group in subject.design.groups():
        for place, element in group.elements():
            given = {key: (value, f"design.{path}.{key}") for key, value in group.settings().items()}
            given |= {key: (value, f"design.{path}.{place}.{key}") for key, value in element.settings().items()}
            repair, repair_path = given.get("mttr", (subject.sif.plant.repair_time, f"design.{path}.mttr"))
            devices = (subject.library.device_in(element, channel) for channel in range(len(element.instruments) or 1))
            for device in (device for device in devices if device and device.lambda_dd):
                if repair is not None and repair < QUICKEST_REPAIR and group.on_detected_fault != "trip":
                    message = (
                        f"A detected fault of {device} is taken to be repaired in {_time(repair)}. Check the unit."
                    )
                    yield UNLIKELY_REPAIR_TIME(message, path=repair_path)
                claimed, claim_path = given.get("diagnostic_interval", (None, ""))
                if claimed is not None and claimed < (stated := device.diagnostic_interval or 0):
                    message = (
                        f"Diagnostics every {_time(claimed)} are claimed for {device}, whose data give {_time(stated)}."
                    )
                    # Outside low demand the interval decides whether the diagnostics earn credit at all.
                    severity = Severity.WARNING if subject.sif.mode == Mode.LOW_DEMAND else Severity.ERROR
                    yield DIAGNOSTICS_ABOVE_DEVICE(message, path=claim_path, severity=severity)
