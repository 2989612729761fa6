"""Proposing a field rate for the library. The change request shows its effect, and someone else approves it."""

import math
from collections.abc import Collection
from decimal import ROUND_CEILING, Context, Decimal

from django.core.exceptions import ValidationError

from core.changes import Actor
from core.errors import Refused
from core.roles import Role
from core.services.records import require_writable
from operations.field.evidence import findings, unexplained_text
from operations.field.rates import ADOPTED_MARK, MODES, Experience, Rate, experience_of, is_adoption
from operations.records.times import today_in
from sif_registry.lifecycle.requests import raise_change_request
from sif_registry.models import DeviceModel
from sif_registry.models.lifecycle import ChangeRequest
from sifcalc.documents import Json
from sifcalc.sif.limits import MAX_TEXT_LENGTH
from sifcalc.units import format_scientific

BASES = {"posterior_mean": "Updated mean", "upper_70": "70 % upper bound", "upper_90": "90 % upper bound"}
MAX_REASON = 1000  # leaves room in the request for the cautions
_UPWARDS = Context(prec=3, rounding=ROUND_CEILING)


def figure_of(rate: Rate, basis: str) -> float | None:
    """Rounded up to three figures."""
    if rate.result is None:
        return None
    if basis == "posterior_mean":
        value = (rate.result["posterior"] or {}).get("mean")
    else:
        value = rate.result["upper_bounds"][basis.removeprefix("upper_")]
    return None if value is None else float(_UPWARDS.plus(Decimal(f"{value:.12g}")))


def pending_adoption(device: DeviceModel) -> ChangeRequest | None:
    waiting = ChangeRequest.objects.filter(device=device, status__in=ChangeRequest.OPEN, applied_at=None)
    return next(filter(is_adoption, waiting.select_related("plant")), None)


def propose_adoption(
    device: DeviceModel, *, by: Actor, reason: str, basis: str = "posterior_mean", modes: Collection[str] = ("du",)
) -> ChangeRequest:
    require_writable(by, Role.ENGINEER, device.plant)
    if basis not in BASES:
        raise ValidationError({"basis": f"Use one of {', '.join(BASES)}."})
    if not modes or set(modes) - MODES.keys():
        raise ValidationError({"modes": f"Choose from {', '.join(MODES)}."})
    if not 0 < len(reason.strip()) <= MAX_REASON:
        raise ValidationError({"reason": f"Give the reason, in at most {MAX_REASON:,} characters."})
    record = experience_of(device)
    device = record.device
    if device.archived:
        raise Refused(f"{device} is archived.")
    if device.by_certificate:
        raise Refused(f"{device} is known by its certificate, so it has no rate to replace.")
    if waiting := pending_adoption(device):
        raise Refused(f"{waiting} already proposes field rates for {device}. Apply or withdraw it first.")
    rates = [rate for mode, rate in record.rates.items() if mode in modes]
    changes: Json = {f"lambda_{rate.mode}": _new_value(rate, basis) for rate in rates}
    if all(getattr(device, name) == value for name, value in changes.items()):
        raise Refused(f"{device} already has these rates.")
    if record.unexplained and changes.get("lambda_du", math.inf) < (device.lambda_du or 0):
        raise Refused(f"{unexplained_text(record)} Record what failed before lowering λDU.")
    changes["source"] = _source(record, rates, basis)
    if device.lambda_total is not None:
        changes["lambda_total"] = None  # it was the total of the earlier source
    cautions = " ".join(each.message for each in findings(record) if each.severity != "info")
    return raise_change_request(
        device.plant,
        by=by,
        title=f"Adopt the field's {', '.join(rate.symbol for rate in rates)} for {device}"[:200],
        reason=_shortened(f"{reason.strip()}\n\n{cautions}", 2000),
        record=device,
        changes=changes,
    )


def _new_value(rate: Rate, basis: str) -> float:
    if rate.result is None:
        raise ValidationError({"modes": f"No hours count towards {rate.symbol} yet."})
    if (value := figure_of(rate, basis)) is None:
        raise ValidationError({"basis": f"There is no library {rate.symbol} to update. Choose an upper bound."})
    if rate.verdict in ("worse", "above") and rate.assumed and value < rate.assumed:
        raise ValidationError({"basis": f"This would lower {rate.symbol}, though the field is above it."})
    return value


def _source(record: Experience, rates: list[Rate], basis: str) -> str:
    """All that is needed to compute the rates again, and then the source that they replace."""
    device, lines = record.device, []
    for rate in rates:
        line = f"{rate.symbol}: failures {len(rate.failures)}, hours {rate.document['exposure']:,}"
        if basis == "posterior_mean":
            prior = rate.document["prior"]
            spread = (
                f"gamma shape {prior['shape']:g}" if "shape" in prior else f"error factor {prior['error_factor']:g}"
            )
            line += f", prior {format_scientific(prior['mean'])} /h with {spread}"
        lines.append(f"{line}.")
    head = f"{ADOPTED_MARK} {device.plant.code} to {today_in(device.plant)}, {BASES[basis].lower()}."
    return _shortened(f"{head} {' '.join(lines)} Earlier source: {device.source or 'none.'}", MAX_TEXT_LENGTH)


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…"
