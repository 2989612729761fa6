"""A first draft of a test procedure, from the SIF's structure and its SRS. An engineer completes it."""

from collections.abc import Iterator
from itertools import groupby

from operations.models import Kind, Procedure
from operations.records.parts import Part, parts_of
from sif_registry.models import Sif
from sif_registry.models.srs import Srs
from sif_registry.schemas.design import Design
from sif_registry.schemas.srs import Measurement, Output
from sif_registry.srs.compose import fill
from sif_registry.srs.points import points_of
from sifcalc.units import Dimension, format_quantity
from sifcalc.vote import Vote

QUOTED_CLAUSES = ("safe_state", "test_method", "bypasses")


def draft_procedure(sif: Sif, kind: str = Kind.PROOF) -> Procedure:
    """Unsaved."""
    clauses = {item.clause.key: item for item in fill(sif) if item.wording.text and not item.wording.not_applicable}
    quoted = [f"{clauses[key].clause.title}: {clauses[key].wording}" for key in QUOTED_CLAUSES if key in clauses]
    parts = parts_of(sif)
    body = _partial_steps(parts) if kind == Kind.PARTIAL else _proof_steps(sif, parts, "manual_shutdown" in clauses)
    lines = [
        "# Preparation",
        f"Get the permit, and tell the control room that {sif} will be tested.",
        "Record each bypass that the test needs, with its compensating measures and time limit.",
        "Inspect for damage, corrosion, leaks and unauthorised changes. Adjust nothing before it is tested as found.",
        *body,
        "# Return to service",
        "Repair each fault, and repeat the steps that it touches.",
        "Reset the function, and return every valve, isolation and switch to its normal position.",
        "Remove every bypass and force. Have a second person confirm that none is left.",
        f"Tell the control room that {sif} is back in service.",
    ]
    return Procedure(
        plant=sif.plant,
        sif=sif,
        kind=kind,
        name=f"{sif} {Kind(kind).label.lower()}",
        precautions="\n".join(quoted),
        steps="\n".join(" ".join(line.split()) for line in lines),
    )


def _proof_steps(sif: Sif, parts: list[Part], manual_trip: bool) -> Iterator[str]:
    srs = Srs.of(sif)
    stated = {point.id: point.row for points in points_of(sif, srs).values() for point in points}
    for number, subsystem in enumerate(Design.read(sif.design).subsystems):
        own = [part for part in parts if part.place[0] == number]
        for group, members in groupby(own, lambda part: part.group_id):
            yield from _group_steps(list(members), stated.get(group))
        if subsystem.role == "operator" and not own:
            yield f"# {subsystem.label}"
            yield "Raise the alarm. Confirm that the operator sees it, and knows the action and the time allowed."
        if subsystem.voting and len(subsystem.groups) > 1:
            yield f"# {subsystem.label}: across the groups"
            yield _vote_step(subsystem.voting, "groups", subsystem.role)
    yield "# The whole function"
    required = srs.response_time and format_quantity(srs.response_time, Dimension.DURATION)
    limit = f"It must be at most {required}." if required else "Compare it with the specification."
    yield f"Trip the function from its input to the safe state, and measure the response time. {limit}"
    if manual_trip:
        yield "Operate the manual shutdown, and confirm the safe state."


def _group_steps(parts: list[Part], stated: Measurement | Output | None) -> Iterator[str]:
    first = parts[0]
    redundant = Vote.parse(first.voting).n > 1
    yield f"# {first.group}" + (f", {first.voting}" if redundant else "")
    for _, channel in groupby(parts, lambda part: part.place[2]):
        members = list(channel)
        name = " and ".join(dict.fromkeys(part.label for part in members))
        if redundant:
            name = f"Channel {members[0].place[2] + 1}, {name}"
        yield f"{name}: {_channel_step(first.role, stated)}"
    if redundant:
        yield _vote_step(first.voting, "channels", first.role)


def _channel_step(role: str, stated: Measurement | Output | None) -> str:
    if isinstance(stated, Measurement) and stated.discrete:
        return "operate the input, and confirm that the logic solver sees it."
    if isinstance(stated, Measurement):
        known = f" ({stated})" if str(stated) else ""
        return f"check the calibration, then drive the input through its trip point{known}. Note where it trips."
    if isinstance(stated, Output):
        action = f" ({stated.action})" if stated.action else ""
        success = f" Success: {stated.success_criterion}" if stated.success_criterion else ""
        return f"trip it, confirm on the spot that it completes its safe action{action}, and note the time.{success}"
    if role == "logic_solver":
        return "check the diagnostics and the program's version, and that each input acts on its outputs."
    return "confirm that it passes the trip on."


def _vote_step(voting: str, members: str, role: str) -> str:
    vote = Vote.parse(voting)
    if role == "final_element":
        return f"Vote {vote}: confirm that the trip reaches all {vote.n} {members}."
    fewer = f", and that {vote.m - 1} alone cannot" if vote.m > 1 else ""
    return f"Vote {vote}: confirm that any {vote.m} of the {vote.n} {members} can trip the function{fewer}."


def _partial_steps(parts: list[Part]) -> Iterator[str]:
    stroked = [part for part in parts if part.partial_interval]
    stroked = stroked or [part for part in parts if part.role == "final_element"]
    for group, members in groupby(stroked, lambda part: part.group):
        yield f"# {group}"
        for part in members:
            name = part.label if part.instrument or part.voting == "1oo1" else f"{part.label} {part.place[2] + 1}"
            yield f"{name}: move it part of the way to its safe position. Note the travel and the time."
            yield f"{name}: confirm that it returns fully to its normal position."
