"""From a SIF's records to its self-contained calculation document."""

import re
from dataclasses import dataclass, field
from typing import Any

from sif_registry.design.needs import needs_of
from sif_registry.design.response import response_section
from sif_registry.models import DeviceModel, Mode, Sif
from sif_registry.models.design_wording import element_label, group_label
from sif_registry.models.equipment import CERTIFICATE_FIELDS, RATE_FIELDS, UNCERTAINTY_FIELDS
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design, Element, Group, Subsystem
from sifcalc.errors import Problem
from sifcalc.vote import Vote

PARTIAL_TEST = ("partial_test_interval", "partial_test_coverage")
DEVICE_KEYS = (
    *RATE_FIELDS,
    *CERTIFICATE_FIELDS,
    *UNCERTAINTY_FIELDS,
    "type",
    "systematic_capability",
    "useful_life",
    "source",
)
NEEDED_ROLES = {"sensor": "a sensor", "final_element": "a final element"}
SIF_FIELDS = {
    **{"target.sil": "target_sil", "target.rrf": "target_rrf", "target.pfh": "target_pfh"},
    **{"budget": "budget_sensor", "budget.operator": "budget_operator"},
}
NO_TARGET = Problem("target_sil", "Give the requirement: a SIL, an RRF or a PFH.")


@dataclass
class Draft:
    """A document, and what must still be given before it can be calculated. Paths name the SIF's own fields."""

    document: dict[str, Any] = field(default_factory=dict)
    missing: list[Problem] = field(default_factory=list)
    written_out: set[str] = field(default_factory=set)  # groups whose `channel` became `channels`

    def locate(self, path: str) -> str:
        """The field of the SIF that a path in the document came from."""
        match = re.fullmatch(r"(subsystems\.\d+\.groups\.\d+)\.channels\.\d+(.*)", path)
        if match and match[1] in self.written_out:
            path = f"{match[1]}.channel{match[2]}"
        if path.startswith("response_time"):
            return path.replace("response_time", "time_budget", 1)
        if not path.startswith("subsystems"):
            return SIF_FIELDS.get(path, path)
        above, _, key = path.rpartition(".")
        path = f"{above}.device" if key in DEVICE_KEYS else f"{above}.instruments" if key == "tag" else path
        return f"design.{path}"


def draft_document(sif: Sif, design: Design | None = None, *, trial: bool = False) -> Draft:
    """`design` stands in for the SIF's own. In a `trial` the design's device counts even if its instrument differs."""
    design = design or Design.read(sif.design)
    return _Builder(sif, Library.for_design(sif.plant_id, design), trial).build(design)


def _given(values: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in values.items() if value is not None and value not in ("", {})}


class _Builder:
    def __init__(self, sif: Sif, library: Library, trial: bool) -> None:
        self.sif, self.plant, self.library, self.trial = sif, sif.plant, library, trial
        self.needs = needs_of(sif)
        self.draft = Draft(missing=self.needs.problems)

    def lacks(self, path: str, message: str) -> None:
        if (problem := Problem(path, message)) not in self.draft.missing:
            self.draft.missing.append(problem)

    def build(self, design: Design) -> Draft:
        sif = self.sif
        mission_time = sif.mission_time or self.plant.mission_time
        if mission_time is None:
            self.lacks("mission_time", "Give a mission time, here or as the plant's default.")
        for role, name in NEEDED_ROLES.items():
            if all(subsystem.role != role for subsystem in design.subsystems):
                self.lacks("design.subsystems", f"Add {name} subsystem.")
        self.draft.document = _given(
            {
                "kind": "sif",
                "name": f"{sif.tag} {sif.name}".strip(),
                "mode": sif.mode,
                "mission_time": mission_time,
                "target": self.needs.target,
                "demand_rate": self.needs.demand_rate,
                "budget": self.needs.budget,
                "max_spurious_trip_rate": sif.max_spurious_trip_rate,
                "restart_time": sif.restart_time,
                "response_time": response_section(sif),
                "method": self.plant.method,
                "route": sif.route or self.plant.route,
                "subsystems": [self.subsystem(part, f"subsystems.{n}") for n, part in enumerate(design.subsystems)],
            }
        )
        return self.draft

    def subsystem(self, subsystem: Subsystem, path: str) -> dict[str, Any]:
        if subsystem.role == "operator" and not subsystem.groups:
            self.check_operator(subsystem, path)
        elif not subsystem.groups:
            self.lacks(f"design.{path}.groups", f"{subsystem.label}: add a group.")
        if subsystem.voting and Vote.parse(subsystem.voting).redundant and subsystem.beta is None:
            message = f"give the common-cause factor β of the {subsystem.voting} vote over its groups."
            self.lacks(f"design.{path}.beta", f"{subsystem.label}: {message}")
        own = subsystem.model_dump(exclude_defaults=True, exclude={"id", "name", "groups"})
        groups = [self.group(group, f"{path}.groups.{n}") for n, group in enumerate(subsystem.groups)]
        return {"name": subsystem.label, **own, "groups": groups}

    def check_operator(self, operator: Subsystem, path: str) -> None:
        sif, needs, label = self.sif, self.needs, operator.label
        if operator.reserved:
            if not needs.target and not needs.problems:
                self.lacks(NO_TARGET.path, NO_TARGET.message)
            if needs.budget and not needs.budget.get("operator"):
                self.lacks("budget_operator", f"{label}: give the share of the budget to reserve.")
        elif operator.error_probability is None:
            self.lacks(f"design.{path}.error_probability", f"{label}: reserve its share or give an error probability.")
        elif sif.mode != Mode.LOW_DEMAND and not needs.demand_rate:
            self.lacks("demand_rate", f"{label}: give the demand rate, which turns an error probability into a PFH.")

    def group(self, group: Group, path: str) -> dict[str, Any]:
        name = group_label(group, self.library)
        defaults = _given({"proof_test_interval": self.plant.proof_test_interval, "mttr": self.plant.repair_time})
        apart = {"id", "name", "voting", "channel", "channels", *PARTIAL_TEST}
        own = group.model_dump(exclude_defaults=True, exclude=apart)
        content: dict[str, Any] = {"name": name, "voting": group.voting, **defaults, **own}
        if not (group.channel or (group.channels and all(group.channels))):
            self.lacks(f"design.{path}.channel", f"{name}: add an element to each channel.")

        def series(elements: list[Element], place: str, channel: int) -> list[dict[str, Any]]:
            paths = (f"design.{path}.{place}.{n}" for n in range(len(elements)))
            return [self.element(item, channel, group, content, at) for item, at in zip(elements, paths, strict=True)]

        if group.channels:
            channels = [series(elements, f"channels.{n}", 0) for n, elements in enumerate(group.channels)]
        else:
            channels = [series(group.channel, "channel", n) for n in range(group.vote.n)]
        if group.partial_test_interval and not any(PARTIAL_TEST[0] in item for items in channels for item in items):
            self.lacks(f"design.{path}.partial_test_coverage", f"{name}: give the coverage of the partial test.")
        if group.channels:
            return content | {"channels": channels}
        if all(channel == channels[0] for channel in channels) and not any("tag" in item for item in channels[0]):
            return content | {"channel": channels[0]}
        self.draft.written_out.add(path)
        return content | {"channels": channels}

    def element(
        self, element: Element, channel: int, group: Group, shared: dict[str, Any], path: str
    ) -> dict[str, Any]:
        name, tag = element_label(element, self.library, channel), self.library.tag_in(element, channel)
        content = _given({"name": name, "tag": tag})
        device = self.usable_device(element, channel, ", ".join(dict.fromkeys([shared["name"], name])), path)
        if device is None:
            return content
        content |= _given({key: getattr(device, key) for key in DEVICE_KEYS})
        if device.follows_tests:
            for key in ("proof_test_coverage", "diagnostic_interval"):
                content |= {} if key in shared else _given({key: getattr(device, key)})
        content |= {key: value for key, value in element.settings().items() if key not in PARTIAL_TEST}
        content |= self.partial_test(element, group, device, name, path)
        self.check_settings(shared | content, shared["name"], group.vote, path[: path.index(".channel")])
        return content

    def usable_device(self, element: Element, channel: int, label: str, path: str) -> DeviceModel | None:
        device = self.library.device_in(element, channel)
        instrument = self.library.instruments.get(element.instrument(channel))
        if device is None:
            self.lacks(f"{path}.device", f"{label}: choose a device model.")
        elif device.data_pending:
            self.lacks(f"{path}.device", f"The device model {device} has no failure data yet.")
        elif instrument and instrument.device not in (None, device) and not self.trial:
            self.lacks(f"{path}.device", f"{instrument} is a {instrument.device}, but the design calls for {device}.")
        else:
            return device
        return None

    def partial_test(
        self, element: Element, group: Group, device: DeviceModel, name: str, path: str
    ) -> dict[str, float]:
        """A group's partial test reaches the elements that have a coverage for it."""
        interval = element.partial_test_interval or group.partial_test_interval
        coverages = element.partial_test_coverage, group.partial_test_coverage, device.partial_test_coverage
        coverage = next((value for value in coverages if value is not None), None)
        if element.partial_test_interval and coverage is None:
            self.lacks(f"{path}.partial_test_coverage", f"{name}: give the coverage of the partial test.")
        if interval is None or coverage is None:
            return {}
        return {"partial_test_interval": interval, "partial_test_coverage": coverage}

    def check_settings(self, values: dict[str, Any], group_name: str, vote: Vote, path: str) -> None:
        if "proof_test_interval" not in values:
            message = "give a proof-test interval, here or as the plant's default."
            self.lacks(f"{path}.proof_test_interval", f"{group_name}: {message}")
        if values.get("lambda_dd") and "mttr" not in values:
            self.lacks(f"{path}.mttr", f"{group_name}: give a repair time (MTTR), here or as the plant's default.")
        if vote.redundant and "beta" not in values:
            self.lacks(f"{path}.beta", f"{group_name}: give the common-cause factor β of the {vote} vote.")
