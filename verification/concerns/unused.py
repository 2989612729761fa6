"""Values in a design that nothing uses. Whoever typed one believes that the figures reflect it."""

from collections.abc import Iterator
from dataclasses import dataclass

from core.concerns import Concern, Severity, Source, sif_concern
from sif_registry.design.inheritance import stated, takes_partial_tests
from sif_registry.models import DeviceModel
from sif_registry.models.design_wording import element_label, group_label
from sif_registry.models.library import Library
from sif_registry.schemas.design import DIMENSIONS, Element, Group, Settings, Subsystem
from sifcalc.bands import denoise
from sifcalc.sif.verdict import listing
from sifcalc.units import format_quantity
from sifcalc.vote import Vote
from verification.concerns.checks import Subject

OVERRIDDEN = sif_concern("setting_overridden", Severity.ERROR, Source.INPUTS)
UNUSED = sif_concern("setting_unused", Severity.INFO, Source.INPUTS)
FASTER_THAN_DEVICE = sif_concern("diagnostics_faster_than_device", Severity.WARNING, Source.INPUTS)
BETAS = ("beta", "beta_d")
TESTS = ("proof_test_interval", "proof_test_coverage", "partial_test_interval", "partial_test_coverage")
MAY_FLATTER = "The figures are better than this value would make them."


@dataclass
class _Use:
    """An element in one channel."""

    path: str
    name: str
    element: Element
    device: DeviceModel | None  # None while its data are not known


@dataclass
class _Reason:
    words: str
    severity: str = Severity.INFO


def unused_settings(subject: Subject) -> Iterator[Concern]:
    for number, subsystem in enumerate(subject.design.subsystems):
        path = f"design.subsystems.{number}"
        for key in () if _spares_a_group(subsystem) else BETAS:
            if (value := getattr(subsystem, key)) is not None:
                message = f"{_subject(subsystem.label, key, value)} is not used: every group is needed."
                yield UNUSED(message, path=f"{path}.{key}")
        for place, group in enumerate(subsystem.groups):
            yield from _GroupCheck(subsystem, group, f"{path}.groups.{place}", subject.library).concerns()


def _spares_a_group(subsystem: Subsystem) -> bool:
    return bool(subsystem.voting and Vote.parse(subsystem.voting).redundant)


def _amount(key: str, value: float) -> str:
    return format_quantity(value, DIMENSIONS[key])


def _subject(owner: str, key: str, value: float) -> str:
    return f"{owner}: the {Settings.model_fields[key].title} of {_amount(key, value)}"


def _is_worse(key: str, value: float, other: float) -> bool:
    return denoise(value) < denoise(other) if key.endswith("coverage") else denoise(value) > denoise(other)


class _GroupCheck:
    def __init__(self, subsystem: Subsystem, group: Group, path: str, library: Library) -> None:
        self.subsystem, self.group, self.path, self.name = subsystem, group, path, group_label(group, library)
        self.uses = []
        for place, element in group.elements():
            for channel in range(1 if group.channels else group.vote.n):
                device = library.device_in(element, channel)
                name = library.tag_in(element, channel) or element_label(element, library, channel)
                known = device if device and not device.data_pending else None
                self.uses.append(_Use(f"{path}.{place}", name, element, known))

    def concerns(self) -> Iterator[Concern]:
        if not self.uses:
            return
        for key, value in self.group.settings().items():
            yield from self.unused(key, value, self.uses, self.path, self.name)
            yield from self.overridden(key, value)
        for path, element in {use.path: use.element for use in self.uses}.items():
            uses = [use for use in self.uses if use.path == path]
            for key, value in element.settings().items():
                yield from self.unused(key, value, uses, path, listing(use.name for use in uses))
        yield from self.idle_switches()
        yield from self.diagnostics_set_aside()

    def unused(self, key: str, value: float, uses: list[_Use], path: str, owner: str) -> Iterator[Concern]:
        reasons = [reason for use in uses if (reason := self.why_not(key, value, use))]
        if len(reasons) == len(uses):
            reason = min(reasons, key=lambda each: Severity.values.index(each.severity))
            message = f"{_subject(owner, key, value)} {reason.words}"
            yield UNUSED(message, path=f"{path}.{key}", severity=reason.severity)

    def overridden(self, key: str, value: float) -> Iterator[Concern]:
        takers = [use for use in self.uses if not self.why_not(key, value, use)]
        own = [(use.name, given) for use in takers if (given := getattr(use.element, key)) is not None]
        everywhere = len(own) == len(takers)
        if not own or not (everywhere or any(given != value for _, given in own)):
            return
        instead = listing(f"{name} ({_amount(key, given)})" for name, given in own)
        message = f"{_subject(self.name, key, value)} " + (
            f"is not used: it is overridden for {instead}. Clear either the overrides or this value."
            if everywhere
            else f"is overridden for {instead}."
        )
        severity = Severity.INFO
        if any(_is_worse(key, value, given) for _, given in own):
            # One element that is tested more often than the rest of its group is what overrides are for.
            severity, message = Severity.ERROR if everywhere else Severity.WARNING, f"{message} {MAY_FLATTER}"
        yield OVERRIDDEN(message, path=f"{self.path}.{key}", severity=severity)

    def why_not(self, key: str, value: float, use: _Use) -> _Reason | None:
        """Why the value could not bear on this element's figure, or None if it could."""
        group, element, device = self.group, use.element, use.device
        if key in BETAS and not group.vote.redundant:
            return self.without_redundancy(key, value)
        if key == "partial_test_coverage" and stated("partial_test_interval", element, group) is None:
            return _Reason("is not used: there is no partial-test interval.")
        if device is None:
            return None
        if key in TESTS and not device.follows_tests:
            flatters = key == "proof_test_coverage" and value < 1
            words = f"does not change the certified figure of {device}, which has no certified test interval."
            return _Reason(words, Severity.WARNING if flatters else Severity.INFO)
        if key == "partial_test_interval" and not takes_partial_tests(element, group, device):
            return _Reason("is not used: there is no partial-test coverage.")
        if device.lambda_dd or (device.lambda_sd and group.vote.diagnostic):
            return None
        if key in ("beta_d", "diagnostic_interval"):
            return _Reason(f"is not used: {device} has no λDD.")
        if key == "mttr" and stated("mrt", element, group) is not None:
            return _Reason(f"is not used: {device} has no λDD, and its other repairs take the MRT.")
        return None

    def without_redundancy(self, key: str, value: float) -> _Reason:
        subsystem, vote = self.subsystem, self.group.vote
        if _spares_a_group(subsystem) and subsystem.beta is not None:
            half = subsystem.beta / 2 if subsystem.beta_d is None else subsystem.beta_d
            across = subsystem.beta if key == "beta" else half
            words = f"is not used in {vote}: between groups, the subsystem's {_amount(key, across)} counts."
            return (
                _Reason(f"{words} {MAY_FLATTER}", Severity.ERROR) if _is_worse(key, value, across) else _Reason(words)
            )
        if key == "beta" and vote.n > 1:
            return _Reason(f"counts only towards spurious trips: {vote} has no redundancy.")
        return _Reason(f"is not used: {vote} has no redundancy.")

    def diagnostics_set_aside(self) -> Iterator[Concern]:
        """Here it is the device's value that goes unused. Outside low demand it decides whether λDD earns credit."""
        key = "diagnostic_interval"
        for use in self.uses:
            claimed, device = stated(key, use.element, self.group), use.device
            given = device.diagnostic_interval if device and device.lambda_dd else None
            if claimed is not None and given and _is_worse(key, given, claimed):
                path = self.path if use.element.diagnostic_interval is None else use.path
                message = f"{_subject(self.name, key, claimed)} is shorter than the {_amount(key, given)} of {device}."
                yield FASTER_THAN_DEVICE(message, path=f"{path}.{key}")

    def idle_switches(self) -> Iterator[Concern]:
        group, vote = self.group, self.group.vote
        detects = any(use.device is None or use.device.lambda_dd for use in self.uses)
        idle = {
            "staggered": group.staggered and vote.n == 1 and "staggering is not used: there is one channel.",
            "apply_table_d5": group.apply_table_d5
            and not vote.redundant
            and f"the Table D.5 factor is not used: {vote} has no redundancy.",
            "on_detected_fault": group.on_detected_fault == "trip"
            and not detects
            and "tripping on a detected fault is not used: no device here has a λDD.",
        }
        yield from (UNUSED(f"{self.name}: {words}", path=f"{self.path}.{key}") for key, words in idle.items() if words)
