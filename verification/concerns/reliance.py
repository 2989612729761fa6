"""Settings that may be right, and so are an error only where the pass would not survive their likelier reading."""

from collections.abc import Iterator
from copy import copy
from typing import Any

import sifcalc
from core.concerns import Concern, Severity, Source, sif_concern
from sif_registry.design.document import draft_document
from sif_registry.models import Mode
from sif_registry.schemas.design import Design, Element, Group
from sifcalc.errors import DocumentError, Problem
from sifcalc.sif.verdict import listing
from sifcalc.units import HOURS_PER_YEAR, Dimension, format_quantity
from sifcalc.vote import Vote
from verification.concerns.checks import Subject
from verification.models import Status

PASS_RESTS_ON_DOUBT = sif_concern("pass_rests_on_doubt", Severity.ERROR, Source.INPUTS)

WEEK = 168
SHORTEST_USUAL_INTERVAL = 4 * WEEK
INTERVALS = {"proof_test_interval": "a proof-test interval", "partial_test_interval": "a partial-test interval"}
COVERAGES = {"proof_test_coverage": "a proof-test coverage", "partial_test_coverage": "a partial-test coverage"}
# The least and a usual β, by role, after the bands of IEC 61508-6 Annex D.
BETAS = {"sensor": (0.01, 0.05), "logic_solver": (0.005, 0.02), "final_element": (0.01, 0.05)}


def doubtful_settings(subject: Subject) -> Iterator[Concern]:
    if subject.result.status != Status.PASS:
        return
    sif, design = copy(subject.sif), subject.design.as_json()
    doubts: list[Problem] = []
    for number, subsystem in enumerate(subject.design.subsystems):
        for key, likelier, doubt in _low_beta(subsystem.role, subsystem.voting, subsystem.beta):
            design["subsystems"][number][key] = likelier
            doubts.append(Problem(f"design.subsystems.{number}.{key}", doubt))
    for path, group in subject.design.groups():
        role = subject.design.subsystems[int(path.split(".")[1])].role
        for place, element in group.elements():
            beta = group.beta if element.beta is None else element.beta
            for key, likelier, doubt in (*_doubts(subject, group, element), *_low_beta(role, group.voting, beta)):
                _part_at(design, f"{path}.{place}")[key] = likelier
                owner = path if getattr(element, key) is None else f"{path}.{place}"
                doubts.append(Problem(f"design.{owner}.{key}", doubt))
    if sif.mode == Mode.LOW_DEMAND and (mission := subject.result.document["mission_time"]) < HOURS_PER_YEAR:
        sif.mission_time = mission * 24
        doubts.append(Problem("mission_time", _if_days("a mission", mission)))
    if doubts and not _meets_target(draft_document(sif, Design.read(design), trial=True).document):
        said = listing(dict.fromkeys(doubt.message for doubt in doubts))
        yield PASS_RESTS_ON_DOUBT(f"The target is met only with {said}.", path=doubts[0].path)


def _doubts(subject: Subject, group: Group, element: Element) -> Iterator[tuple[str, float, str]]:
    """The setting, its likelier value, and the doubt in words."""
    given = {"proof_test_interval": subject.sif.plant.proof_test_interval} | group.settings() | element.settings()
    for key, label in INTERVALS.items() if subject.sif.mode == Mode.LOW_DEMAND else ():
        if (hours := given.get(key)) and hours < SHORTEST_USUAL_INTERVAL and hours % WEEK:
            yield key, hours * 24, _if_days(label, hours)
    devices = [subject.library.device_in(element, channel) for channel in range(len(element.instruments) or 1)]
    for key, label in COVERAGES.items() if given.get("partial_test_interval") else list(COVERAGES.items())[:1]:
        stated = min((share for device in devices if (share := getattr(device, key, None)) is not None), default=1.0)
        if (claimed := given.get(key)) and claimed > stated:
            more, less = (format_quantity(share, Dimension.FRACTION) for share in (claimed, stated))
            yield key, stated, f"{label} of {more} (the device's data give {less})"


def _low_beta(role: str, voting: str | None, beta: float | None) -> Iterator[tuple[str, float, str]]:
    least, usual = BETAS.get(role, (0, 0))
    if voting and beta is not None and beta < least and Vote.parse(voting).redundant:
        shown, likelier = (format_quantity(share, Dimension.FRACTION) for share in (beta, usual))
        yield "beta", usual, f"a β of {shown} ({likelier} is usual)"


def _if_days(label: str, hours: float) -> str:
    return f"{label} of {hours:g} h (check that days were not meant)"


def _part_at(design: Any, path: str) -> Any:
    for key in path.split("."):
        design = design[int(key) if key.isdecimal() else key]
    return design


def _meets_target(document: dict[str, Any]) -> bool:
    try:
        return bool(sifcalc.calculate(document)["meets_target"])
    except DocumentError:
        return False  # the pass is not shown to hold
