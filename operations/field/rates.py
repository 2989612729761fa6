"""Each device model's record in the plant, as `failure_rate` documents and their results."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property

import sifcalc
from core.models import Plant
from operations.field.exposure import Service, services
from operations.models import Failure
from sif_registry.models import DeviceModel
from sif_registry.models.lifecycle import ChangeRequest
from sifcalc.documents import Json
from sifcalc.failure_rate.document import Prior

MODES = {"du": "Dangerous undetected", "dd": "Dangerous detected", "su": "Safe undetected", "sd": "Safe detected"}
CONFIDENCE = 0.7
ASSUMED_SHAPE = 1  # where the device states no uncertainty, its rate weighs as much as one failure
# How the source of an adopted rate begins. It is a mark in stored data, and the only one that follows a device model
# into a spreadsheet or another plant, so it can never be reworded or translated.
ADOPTED_MARK = "Field experience of plant"
VERDICTS = ("worse", "above", "no_hours", "no_rate", "unproven", "confirmed")  # the most urgent first


@dataclass
class Rate:
    """One class of failure of one device model."""

    mode: str
    failures: list[Failure]
    assumed: float | None
    document: Json
    may_lack_failures: bool = False

    @property
    def label(self) -> str:
        return MODES[self.mode]

    @property
    def symbol(self) -> str:
        return f"λ{self.mode.upper()}"

    @property
    def systematic(self) -> int:
        return sum(failure.nature == Failure.Nature.SYSTEMATIC for failure in self.failures)

    @cached_property
    def result(self) -> Json | None:
        return sifcalc.calculate(self.document) if self.document["exposure"] else None

    @property
    def verdict(self) -> str:
        if self.result is None:
            return "no_hours"
        verdict = self.result["comparison"]["verdict"] if self.result["comparison"] else "no_rate"
        return "unproven" if verdict == "confirmed" and self.may_lack_failures else verdict


@dataclass
class Experience:
    device: DeviceModel
    services: list[Service] = field(default_factory=list)
    failures: list[Failure] = field(default_factory=list)
    adoptions: list[ChangeRequest] = field(default_factory=list)  # the latest first

    @property
    def hours(self) -> float:
        return sum(service.hours for service in self.services)

    @property
    def tested_hours(self) -> float:
        return sum(service.tested_hours for service in self.services)

    @property
    def undated(self) -> list[Service]:
        return [service for service in self.services if service.start is None]

    @property
    def unexplained(self) -> list[Service]:
        return [service for service in self.services if service.unexplained]

    @property
    def prior_is_lost(self) -> bool:
        """Its rates came from the field by a request that this plant does not hold, as after a copy."""
        return self.device.source.startswith(ADOPTED_MARK) and not self.adoptions

    @cached_property
    def rates(self) -> dict[str, Rate]:
        return {mode: self._rate(mode) for mode in MODES}

    @property
    def verdict(self) -> str:
        """That of λDU, unless another class is clearly worse than assumed."""
        return "worse" if any(rate.verdict == "worse" for rate in self.rates.values()) else self.rates["du"].verdict

    def _rate(self, mode: str) -> Rate:
        failures = [failure for failure in self.failures if failure.mode.lower() == mode]
        hours = sum(service.revealing_hours for service in self.services) if mode == "du" else self.hours
        assumed = getattr(self.device, f"lambda_{mode}")
        document = {
            "kind": "failure_rate",
            "name": f"{self.device.name}: {MODES[mode].lower()}",
            "failures": len(failures),
            "exposure": int(round(hours, 3)),
            "confidence": CONFIDENCE,
            "assumed": None if assumed is None else min(assumed, 1),
            "prior": self._prior(f"lambda_{mode}"),
        }
        given = {key: value for key, value in document.items() if value is not None}
        return Rate(mode, failures, assumed, given, mode == "du" and bool(self.unexplained))

    def _prior(self, name: str) -> Json | None:
        """The library's figure from before any adoption: one that holds these failures would count them twice."""
        device, mean = self.device, getattr(self.device, name)
        for request in self.adoptions:
            if name in request.changes and request.changes[name] == mean:
                mean = request.replaces[name]
        spread = {"error_factor": device.error_factor} if device.error_factor else {}
        prior = {"mean": mean, **(spread or {"shape": device.gamma_shape or ASSUMED_SHAPE})}
        if mean and not self.prior_is_lost:
            with suppress(ValueError):
                Prior.model_validate(prior)
                return prior
        return None


def is_adoption(request: ChangeRequest) -> bool:
    return str(request.changes.get("source", "")).startswith(ADOPTED_MARK)


def _gather(plant: Plant, only: DeviceModel | None = None) -> dict[int, Experience]:
    devices = {device.pk: device for device in DeviceModel.objects.filter(plant=plant).select_related("plant")}
    found = {pk: Experience(device) for pk, device in devices.items()}
    for service in services(plant, devices, only):
        if service.device:
            found[service.device].services.append(service)
        for failure in service.failures:
            if owner := failure.device_id or service.device:
                found[owner].failures.append(failure)
    applied = ChangeRequest.objects.filter(plant=plant, device__isnull=False, applied_at__isnull=False)
    adoptions: dict[int | None, list[ChangeRequest]] = defaultdict(list)
    for request in filter(is_adoption, applied.defer("impact").order_by("-applied_at", "-pk")):
        adoptions[request.device_id].append(request)
    for pk, each in found.items():
        each.adoptions = adoptions[pk]
    return found


def experience_of(device: DeviceModel) -> Experience:
    return _gather(device.plant, device)[device.pk]


def plant_experience(plant: Plant) -> list[Experience]:
    """Every device model that has a tag or a failure, the most urgent first."""
    used = [each for each in _gather(plant).values() if each.services or each.failures]
    return sorted(used, key=lambda each: (VERDICTS.index(each.verdict), -len(each.failures), each.device.name))


def failures_without_model(plant: Plant) -> int:
    return Failure.objects.current().filter(plant=plant, device=None, instrument__device=None).count()
