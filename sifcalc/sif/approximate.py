"""The formula methods over a whole SIF: where each applies, what it leaves out, and the sum over groups."""

from collections.abc import Iterator, Sequence

from sifcalc.bands import denoise
from sifcalc.sif.certificates import for_figure, missing_figure
from sifcalc.sif.formulas import C_MOON, FORMULAS, Sums
from sifcalc.sif.model import Figures, Group, Sif, Solution, Subsystem, repeated_tags
from sifcalc.sif.working import Working
from sifcalc.vote import Vote

FIGURES = {"pfd_avg": "PFD", "pfh": "PFH"}
VALID_UP_TO = 0.1  # λτ
_ISA_VOTES = ("1oo1", "1oo2", "2oo2", "2oo3")
_NO_ISA_PFH = "The ISA equations give no PFH."


def failures_per_test(group: Group, mission_time: float) -> float:
    """λDU τ of the group's worst channel."""
    return denoise(max(sum(e.lambda_du * e.effective_interval(mission_time) for e in c) for c in group.channels))


def _shared_instrument(part: Sif | Subsystem | Group) -> str:
    tags = repeated_tags(part.elements())
    return f"{min(tags)} is used more than once, and the formulas would count it each time." if tags else ""


def _obstacle(group: Group, method: str) -> str:
    vote = group.vote
    if vote.diagnostic and method != "iec61508":
        return f"This method has no formula for 1oo2D ({group.name})."
    if method == "isa" and str(vote) not in _ISA_VOTES:
        return f"The ISA equations cover 1oo1, 1oo2, 2oo2 and 2oo3, not {vote} ({group.name})."
    if method == "pds" and vote.redundant and (vote.m, vote.n) not in C_MOON:
        return f"PDS has no C_MooN for {vote} ({group.name})."
    if vote.redundant and not group.has_equal_channels:
        return f"The formulas need equal channels in a redundant vote, and those of {group.name} differ."
    return _shared_instrument(group)


def _notes(group: Group, method: str, mission_time: float) -> Iterator[str]:
    elements = group.channels[0] if group.has_equal_channels else list(group.elements())
    if failures_per_test(group, mission_time) > VALID_UP_TO:
        yield f"λτ exceeds {VALID_UP_TO}, so the formula is outside its range."
    if group.staggered and group.vote.n > 1:
        yield "Gives no credit for staggered tests."
    if method != "isa" and any(element.bypass_duration for element in elements):
        yield "Leaves out the bypass during tests."
    detected = [element for element in elements if element.lambda_dd]
    if method in ("simplified", "pds"):
        if detected or any(element.mrt and element.lambda_du for element in elements):
            yield "Leaves out detected failures and repair times."
    elif method == "iec61508" and any(element.diagnostic_interval for element in detected):
        yield "Leaves out the diagnostic interval."
    if group.vote.redundant:
        if any(e.lambda_du and (e.partial_credit or e.proof_test_coverage < 1) for e in elements):
            yield "Approximates partial and imperfect tests in a redundant vote."
        if method == "iec61508" and detected and not group.trips_on_detected_fault:
            yield "Its PFH leaves out a detected fault on top of a hidden one."
        if method == "pds" and C_MOON[group.vote.m, group.vote.n] != 1:
            yield f"Multiplies β by {C_MOON[group.vote.m, group.vote.n]:g} for {group.vote}."


def _capped(value: float, figure: str, work: Working) -> float:
    if figure == "pfd_avg" and value > 1:
        return work.step("A probability cannot exceed 1", "PFD", "min({PFD}, 1)", 1.0)
    return value


def add_up(values: Sequence[float], figure: str, work: Working) -> float:
    symbol = FIGURES[figure]
    terms = (({f"{symbol}i": value}, value) for value in values)
    return _capped(work.total("Parts in series", symbol, f"{{{symbol}i}}", terms), figure, work)


def group_figure(group: Group, method: str, figure: str, mission_time: float, work: Working) -> float:
    """`group` has no obstacle for this method, and no certificate inside a redundant vote."""
    # PDS has its own factors in place of Table D.5.
    beta_factor = float(group.vote.redundant) if method == "pds" else group.beta_factor
    if beta_factor not in (0, 1):
        work.write("Table D.5 factor, applied to β and βD below", str(group.vote), f"{beta_factor:g}", beta_factor)
    # Different channels that are all needed are simply in series.
    votes = [(group.vote, group.channels[0])] if group.has_equal_channels else [(Vote(1, 1), c) for c in group.channels]
    values = []
    for vote, channel in votes:
        work.symbols |= {"M": vote.m, "N": vote.n, "r": vote.failures_to_defeat}
        sums = Sums.of(channel, group, beta_factor, mission_time, work)
        if sums.elements or sums.bypassed:
            values.append(FORMULAS[method](vote, sums, figure))
        for element in (element for element in channel if element.certificate):
            certified = work.symbols["certified"] = getattr(element.certificate, figure)
            origin = "as given (a reserve adds nothing here)" if element.human else "from its certificate"
            label = f"{element.name}, {origin}"
            values.append(work.step(label, FIGURES[figure], "{N} × {certified}", vote.n * certified))
    return _capped(values[0], figure, work) if len(values) == 1 else add_up(values, figure, work)


def _in_series(parts: list[Figures], obstacle: str) -> Figures:
    if obstacle:
        return Figures(reason=obstacle)
    totals: dict[str, float | None] = {}
    for figure in FIGURES:
        values = [value for part in parts if (value := part.get(figure)) is not None]
        totals[figure] = add_up(values, figure, Working(recording=False)) if len(values) == len(parts) else None
    blocking = [part.reason for part in parts if part.pfd_avg is None and part.pfh is None]
    reason = blocking[0] if blocking else " ".join(dict.fromkeys(part.reason for part in parts if part.reason))
    notes = tuple(dict.fromkeys(note for part in parts for note in part.notes))
    return Figures(totals["pfd_avg"], totals["pfh"], reason, notes)


def solve_formula(sif: Sif, method: str) -> Solution:
    solution: Solution = {}
    quiet = Working(recording=False)
    for group, *variants in zip(sif.groups(), *(for_figure(sif, figure).groups() for figure in FIGURES), strict=True):
        if obstacle := _obstacle(group, method):
            solution[group.path] = Figures(reason=obstacle)
            continue
        no_pfd = missing_figure(group, "pfd_avg")
        no_pfh = _NO_ISA_PFH if method == "isa" else missing_figure(group, "pfh")
        solution[group.path] = Figures(
            None if no_pfd else group_figure(variants[0], method, "pfd_avg", sif.mission_time, quiet),
            None if no_pfh else group_figure(variants[1], method, "pfh", sif.mission_time, quiet),
            no_pfd or no_pfh,
            tuple(_notes(group, method, sif.mission_time)),
        )
    for subsystem in sif.subsystems:
        obstacle = _shared_instrument(subsystem)
        if subsystem.vote.redundant:
            obstacle = f"The formulas add groups in series, and {subsystem.name} votes {subsystem.vote} across groups."
        solution[subsystem.path] = _in_series([solution[group.path] for group in subsystem.groups], obstacle)
    solution[""] = _in_series([solution[subsystem.path] for subsystem in sif.subsystems], _shared_instrument(sif))
    return solution
