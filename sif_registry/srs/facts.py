"""What the registry's records say under each clause."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from sif_registry.design.cautions import cautions_on
from sif_registry.design.document import draft_document
from sif_registry.design.needs import needs_of
from sif_registry.models import Requirement, Sif
from sif_registry.models.requirements import NO_NEED
from sif_registry.models.srs import Srs
from sif_registry.schemas.design import DIMENSIONS
from sif_registry.srs.points import left_over, points_of
from sifcalc.bands import denoise, sil_from_pfh, sil_from_rrf
from sifcalc.units import Dimension, format_quantity, format_scientific
from sifcalc.vote import Vote

ON_FAULT = {"degrade": "The channel counts as failed until repaired", "trip": "The channel votes to trip"}


@dataclass(frozen=True)
class Gap:
    """A fact that the clause needs and no record gives."""

    text: str = "Not given"

    def __str__(self) -> str:
        return self.text


Facts = Iterator[tuple[str, str | Gap]]


def _channels(group: dict[str, Any]) -> list[list[dict[str, Any]]]:
    return group.get("channels") or [group["channel"]] * Vote.parse(group["voting"]).n


def _tagged(device: str, tags: list[str]) -> str:
    listed = ", ".join(tag or "untagged" for tag in tags) if any(tags) else "untagged"
    return f"{len(tags)} × {device}: {listed}"


def _duration(hours: float | None) -> str | Gap:
    if hours is None:
        return Gap()
    seconds = denoise(hours * 3600)
    return f"{seconds:.12g} s" if 0 < seconds < 300 else format_quantity(hours, Dimension.DURATION)


def _setting(group: dict[str, Any], key: str) -> str:
    """The value in force in a group, by element where they differ. Empty if none has one."""
    items = [item for channel in _channels(group) for item in channel]
    values = dict.fromkeys((item["name"], item.get(key, group.get(key))) for item in items)
    given = [(name, format_quantity(value, DIMENSIONS[key])) for name, value in values if value is not None]
    if len(given) == len(values) and len({text for _, text in given}) == 1:
        return given[0][1]
    return ", ".join(f"{text} ({name})" for name, text in given)


class RecordFacts:
    """A method for each clause that the records speak to, named by its key."""

    def __init__(self, sif: Sif, srs: Srs) -> None:
        self.sif, self.srs, self.needs, self.points = sif, srs, needs_of(sif), points_of(sif, srs)
        # The calculation document, so that the SRS states the very settings that are verified.
        self.draft = draft_document(sif)
        self.subsystems = self.draft.document["subsystems"]
        self.groups: list[tuple[str, dict[str, Any]]] = []
        self._group_paths = []
        for i, part in enumerate(self.subsystems):
            for j, group in enumerate(part.get("groups", ())):
                self.groups.append((f"{part['name']} › {group['name']}", group))
                self._group_paths.append(f"design.subsystems.{i}.groups.{j}")

    def under(self, key: str) -> Iterable[tuple[str, str | Gap]]:
        method: Callable[[], Facts] | None = getattr(self, key, None)
        return method() if method else ()

    def _by_group(self, labels: dict[str, str], *, needed: str = "") -> Facts:
        missing = {problem.path for problem in self.draft.missing}
        for (name, group), path in zip(self.groups, self._group_paths, strict=True):
            parts = [f"{label} {text}" for key, label in labels.items() if (text := _setting(group, key))]
            if f"{path}.{needed}" in missing:
                yield name, Gap()
            elif parts:
                yield name, "; ".join(parts)

    def function(self) -> Facts:
        sif = self.sif
        yield "SIF", f"{sif.tag}, {sif.name}"
        if sif.description:
            yield "Description", sif.description
        if sif.unit:
            yield "Unit", f"{sif.unit.code}, {sif.unit.name}"
        if sif.hazard:
            yield "Hazard", f"{sif.hazard.reference}, {sif.hazard.title}"
            if sif.hazard.consequence:
                yield "Consequence", sif.hazard.consequence
        if not (sif.description or sif.hazard or "function" in self.srs.clauses):
            yield "Description", Gap()

    def devices(self) -> Facts:
        for name, group in self.groups:
            tags: dict[str, list[str]] = {}
            for item in (item for channel in _channels(group) for item in channel):
                tags.setdefault(item["name"], []).append(item.get("tag", ""))
            yield name, "; ".join(_tagged(device, found) for device, found in tags.items()) or Gap()
        for problem in self.draft.missing:
            if problem.path.endswith((".device", ".groups", ".channel", "design.subsystems")):
                yield "Design", Gap(problem.message)

    def common_cause(self) -> Facts:
        redundant = {name for name, group in self.groups if Vote.parse(group["voting"]).n > 1}
        factors = self._by_group({"beta": "β", "beta_d": "βD"}, needed="beta")
        yield from (fact for fact in factors if fact[0] in redundant)
        for part in self.subsystems:
            if "beta" in part:
                yield f"{part['name']}, across groups", f"β {format_quantity(part['beta'], Dimension.FRACTION)}"

    def demands(self) -> Facts:
        if self.sif.hazard and (causes := self.sif.hazard.cause_lines):
            yield f"Causes of {self.sif.hazard}", "; ".join(causes)
        elif not self.needs.sources and "demands" not in self.srs.clauses:
            yield "Sources", Gap()
        if (rate := self.needs.demand_rate) is not None:
            yield "Demand rate", f"{format_scientific(rate)} a year"
        else:
            yield "Demand rate", "Continuous" if self.sif.mode == "continuous" else Gap()

    def test_interval(self) -> Facts:
        labels = {"proof_test_interval": "Proof test every", "partial_test_interval": "partial test every"}
        yield from self._by_group(labels, needed="proof_test_interval")
        if staggered := [name for name, group in self.groups if group.get("staggered")]:
            yield "Staggered tests", "; ".join(staggered)
        if not self.groups:
            yield "Interval", Gap()
        yield "Mission time", _duration(self.draft.document.get("mission_time"))

    def test_method(self) -> Facts:
        return self._by_group(
            {"proof_test_coverage": "Proof-test coverage", "partial_test_coverage": "Partial-test coverage"}
        )

    def response_time(self) -> Facts:
        response, limit = self.srs.response_time, self.srs.process_safety_time
        yield "Process safety time", _duration(limit)
        yield "Required response time", _duration(response)
        if response and limit:
            share = denoise(response / limit)
            caution = " That is more than half, which leaves little margin." if share > 0.5 else ""
            caution = " That leaves no margin." if share >= 1 else caution
            yield "Margin", f"The response takes {share * 100:.3g} % of the process safety time.{caution}"

    def integrity(self) -> Facts:
        target = self.needs.target
        yield "Mode", self.sif.get_mode_display()
        yield "Required", self._required() if target else Gap()
        if target and "sil" not in target:
            bands = [band(target[key]) for key, band in (("rrf", sil_from_rrf), ("pfh", sil_from_pfh)) if key in target]
            yield "Band of that figure", f"SIL {max(bands)}" if max(bands) else "Below SIL 1"
        yield from ((f"Required by {source}", source.text) for source in self.needs.sources)
        yield from (("Caution", caution) for caution in cautions_on(self.needs.sources).values())
        yield from (("Requirement", Gap(problem.message)) for problem in self.needs.problems)

    def _required(self) -> str:
        binding = self.needs.binding
        return binding.text(lambda figures: Requirement(**figures).target_text if figures else "") or NO_NEED

    def _rows(self, field: str) -> Facts:
        for point in self.points[field]:
            text = str(point.row)
            lacking = point.row.lacking and f"Not given: {', '.join(point.row.lacking)}"
            label = f"{point.name} ({point.service})" if point.service else point.name
            yield label, Gap(f"{text}. {lacking}" if text else lacking) if lacking else text
        for name, row in left_over(self.srs, field, self.points[field]).items():
            yield name, Gap(f"No longer in the design: {row}")
        if not self.points[field]:
            yield field.capitalize(), Gap("The design has none")

    def measurements(self) -> Facts:
        yield from self._rows("measurements")
        if {point.row.trips for point in self.points["measurements"]} == {"relay"}:
            yield "Measurements", Gap("Every group only passes the signal on; none detects the demand")

    def outputs(self) -> Facts:
        return self._rows("outputs")

    def logic(self) -> Facts:
        for part in self.subsystems:
            votes = [f"{group['name']} votes {group['voting']}" for group in part.get("groups", ())]
            if len(votes) > 1:
                votes.append(f"{part['voting']} over these groups" if "voting" in part else "every group must work")
            yield part["name"], "; ".join(votes) or ("A person acts" if part["role"] == "operator" else Gap())
        if not self.subsystems:
            yield "Votes", Gap()

    def trip_principle(self) -> Facts:
        yield "Principle", self.srs.get_trip_principle_display() or Gap()

    def spurious_trips(self) -> Facts:
        limit = self.sif.max_spurious_trip_rate
        yield "Limit", f"At most {limit:.12g} a year" if limit else Gap()

    def failure_response(self) -> Facts:
        for name, group in self.groups:
            interval = _setting(group, "diagnostic_interval")
            diagnostics = f"; diagnostics every {interval}" if interval else ""
            yield name, ON_FAULT[group.get("on_detected_fault", "degrade")] + diagnostics

    def start_up(self) -> Facts:
        if self.sif.restart_time is not None:
            yield "Restart after a spurious trip", _duration(self.sif.restart_time)

    def bypasses(self) -> Facts:
        return self._by_group({"bypass_duration": "Bypassed in each proof test for"})

    def repair_time(self) -> Facts:
        yield from self._by_group({"mttr": "MTTR", "mrt": "MRT"}, needed="mttr")
        if not any(_setting(group, "mttr") for _, group in self.groups):
            yield "MTTR", Gap()
