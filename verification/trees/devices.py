"""Events that take their failure data from a device model."""

from collections.abc import Mapping
from typing import Any

from core.models import Plant
from sif_registry.models import DeviceModel
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem, quoted
from sifcalc.sif.equivalent_rate import equivalent_rate

RATES = {
    "du": ("lambda_du",),
    "dd": ("lambda_dd",),
    "dangerous": ("lambda_du", "lambda_dd"),
    "safe": ("lambda_su", "lambda_sd"),
}
LINK_KEYS = ("device", "device_rate")
MAX_ID = 2**62


def linked_ids(document: Mapping[str, Any]) -> set[int]:
    events = document.get("events")
    ids = (event.get("device") for event in events if isinstance(event, dict)) if isinstance(events, list) else ()
    return {pk for pk in ids if type(pk) is int and 0 < pk < MAX_ID}


def with_device_data(document: Any, plant: Plant) -> Json:
    """The document that the engine reads. Raises DocumentError for a link that gives no data."""
    if not isinstance(document, dict):
        raise DocumentError([Problem("", "Expected a set of keys and values here.")])
    if not isinstance(document.get("events"), list):
        return document  # the engine says what is wrong
    devices = DeviceModel.objects.filter(plant=plant).in_bulk(linked_ids(document))
    events, problems = [], []
    for number, event in enumerate(document["events"]):
        if isinstance(event, dict) and "device" in event:
            try:
                event = _filled_in(event, devices.get(event["device"]) if type(event["device"]) is int else None)
            except ValueError as error:
                problems.append(Problem(f"events.{number}.device", str(error)))
        events.append(event)
    if problems:
        raise DocumentError(problems)
    return document | {"events": events}


def _filled_in(event: Json, device: DeviceModel | None) -> Json:
    if device is None:
        raise ValueError("Choose one of this plant's device models.")
    if device.archived or device.data_pending:
        raise ValueError(f"{device} is archived." if device.archived else f"{device} has no failure data yet.")
    kind = str(event.get("type") or _usual_type(event, device)).strip().lower()
    key = "probability" if kind == "probability" else "rate"
    if kind in ("house", "frequency"):
        raise ValueError(f"A {kind} event cannot take its data from a device.")
    if key in event:
        raise ValueError(f"Give a device or a {key}, not both.")
    if kind == "probability" and device.pfd_avg is None:
        raise ValueError(f"{device} has no certified PFDavg. Use a type of event that has a rate.")
    data: Json = {"type": kind, key: device.pfd_avg if kind == "probability" else _rate(event, kind, device)}
    if kind == "tested" and device.proof_test_coverage is not None:
        data["coverage"] = device.proof_test_coverage
    spread = {name: value for name in ("error_factor", "gamma_shape") if (value := getattr(device, name))}
    if spread and not event.keys() & {"error_factor", "gamma_shape"}:
        data |= spread | {"uncertainty_group": str(device)}
    own = {name: value for name, value in event.items() if name not in LINK_KEYS and value is not None}
    return data | {"source": f"Device model {device}"} | own


def _usual_type(event: Json, device: DeviceModel) -> str:
    if device.pfd_avg is not None and not (device.certified_interval and "interval" in event):
        return "probability"
    return "tested" if "interval" in event else "repairable" if "repair_time" in event else "rate"


def _rate(event: Json, kind: str, device: DeviceModel) -> float:
    which = str(event.get("device_rate") or ("du" if kind == "tested" else "dangerous"))
    if which not in RATES:
        raise ValueError(f"{quoted(which)} is not a rate of a device. Use {', '.join(RATES)}.")
    if kind == "tested" and which == "du" and device.pfd_avg is not None and device.certified_interval:
        certified = equivalent_rate(device.pfd_avg, device.certified_interval, device.certified_interval)
        return max(certified, device.pfh or 0.0)
    if device.pfh is not None and which in ("du", "dangerous"):
        return float(device.pfh)
    known = [rate for name in RATES[which] if (rate := getattr(device, name)) is not None]
    if not known:
        raise ValueError(f"{device} has no such failure rate. A blank is never taken as zero.")
    return float(sum(known))
