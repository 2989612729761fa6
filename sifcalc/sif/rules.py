"""Rules between the keys of a `sif` document.

They read the document as it was given and skip what they cannot read, so that they are reported together with the
errors in single values.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from sifcalc.bands import denoise
from sifcalc.errors import DocumentError, Problem
from sifcalc.quantities import MAPPINGS
from sifcalc.sif import limits
from sifcalc.sif.document import keyword
from sifcalc.sif.model import TABLE_D5
from sifcalc.sif.problem_texts import PROBLEMS
from sifcalc.units import Dimension, format_quantity, format_scientific, parse_quantity
from sifcalc.vote import Vote

Raw = Mapping[str, Any]
_LISTS = (list, tuple)
_RATES = ("lambda_du", "lambda_dd", "lambda_su", "lambda_sd")


def _list(value: object) -> Sequence[Any]:
    return value if isinstance(value, _LISTS) else ()


def _children(value: object, path: str) -> list[tuple[str, Raw]]:
    children = []
    for index, item in enumerate(_list(value)):
        if isinstance(item, MAPPINGS):
            children.append((f"{path}.{index}", item))
    return children


def _number(value: object, dimension: Dimension) -> float | None:
    try:
        return None if value is None else parse_quantity(value, dimension)
    except ValueError:
        return None


def _vote(value: object) -> Vote | None:
    try:
        return None if value is None else Vote.parse(value)
    except ValueError:
        return None


def _elements(group: Raw, path: str) -> list[tuple[str, Raw]]:
    elements = _children(group.get("channel"), f"{path}.channel")
    for index, channel in enumerate(_list(group.get("channels"))):
        elements += _children(channel, f"{path}.channels.{index}")
    return elements


def _is_certificate(element: Raw) -> bool:
    return element.get("pfd_avg") is not None or element.get("pfh") is not None


def _becomes_a_rate(element: Raw) -> bool:
    return element.get("pfd_avg") is not None and element.get("certified_interval") is not None


def _rate(element: Raw, key: str) -> float:
    return _number(element.get(key), Dimension.RATE) or 0.0


def _failure_data(element: Raw, path: str) -> Iterator[Problem]:
    if not _is_certificate(element):
        if element.get("lambda_du") is None:
            yield Problem(
                f"{path}.lambda_du",
                PROBLEMS.message("needed.lambda_du"),
            )
    elif dangerous := [key for key in ("lambda_du", "lambda_dd") if _rate(element, key)]:
        yield Problem(f"{path}.{dangerous[0]}", PROBLEMS.message("one_of.rates_or_certificate"))
    if (total := _number(element.get("lambda_total"), Dimension.RATE)) is None:
        return
    rate = partial(_rate, element)
    if denoise(parts := sum(map(rate, _RATES))) > denoise(total) >= 0:
        yield Problem(
            f"{path}.lambda_total",
            PROBLEMS.message(
                "mismatch.total_rate",
                parts=format_scientific(parts, 4),
                total=format_scientific(total, 4),
                largest=max(_RATES, key=rate),
            ),
        )


def _settings(
    group: Raw, group_path: str, element: Raw, path: str, *, redundant: bool, in_vote: bool, mission: float | None
) -> Iterator[Problem]:
    given = {**group, **{key: value for key, value in element.items() if value is not None}}.get

    def place(key: str) -> str:
        return f"{group_path if element.get(key) is None else path}.{key}"

    if given("proof_test_interval") is None and (in_vote or not _is_certificate(element) or _becomes_a_rate(element)):
        yield Problem(place("proof_test_interval"), PROBLEMS.message("needed.proof_test_interval"))
    if given("mttr") is None and _number(element.get("lambda_dd"), Dimension.RATE):
        yield Problem(place("mttr"), PROBLEMS.message("needed.mttr"))
    if given("beta") is None and redundant:
        yield Problem(place("beta"), PROBLEMS.message("needed.beta"))

    if given("partial_test_interval") is not None:
        found = _number(given("partial_test_coverage"), Dimension.FRACTION)
        proof = _number(given("proof_test_coverage"), Dimension.FRACTION)
        if found and proof is not None and 0 <= proof < found <= 1:
            yield Problem(
                place("partial_test_coverage"),
                PROBLEMS.message("too_large.partial_test_coverage", found=f"{found * 100:g}", proof=f"{proof * 100:g}"),
            )
    for key in ("proof_test_interval", "partial_test_interval"):
        hours = _number(given(key), Dimension.DURATION)
        if mission and hours and hours > 0 and mission / hours > limits.MAX_TESTS:
            yield Problem(
                place(key),
                PROBLEMS.message(
                    "too_many.tests", interval=format_quantity(hours, Dimension.DURATION), most=f"{limits.MAX_TESTS:,}"
                ),
            )
    if bypass := _number(given("bypass_duration"), Dimension.DURATION):
        interval = _number(given("proof_test_interval"), Dimension.DURATION)
        if interval and bypass >= interval > 0:
            yield Problem(place("bypass_duration"), PROBLEMS.message("too_large.bypass"))


def _group_shape(group: Raw, path: str, vote: Vote | None) -> Iterator[Problem]:
    if (group.get("channel") is None) == (group.get("channels") is None):
        yield Problem(f"{path}.channel", PROBLEMS.message("one_of.channels"))
    if vote is None:
        return
    if vote.n > limits.MAX_CHANNELS:
        yield Problem(f"{path}.voting", PROBLEMS.message("too_many.channels", most=limits.MAX_CHANNELS))
    elif (count := len(_list(group.get("channels")))) and count != vote.n:
        yield Problem(f"{path}.channels", PROBLEMS.message("mismatch.channels", vote=vote, needed=vote.n, count=count))
    if group.get("apply_table_d5") and vote.redundant and (vote.m, vote.n) not in TABLE_D5:
        yield Problem(f"{path}.apply_table_d5", PROBLEMS.message("unsupported.table_d5", vote=vote))
    if vote.diagnostic and keyword(group.get("on_detected_fault")) == "trip":
        yield Problem(f"{path}.on_detected_fault", PROBLEMS.message("unsupported.trip_in_1oo2d"))


def _content(subsystem: Raw, path: str) -> Iterator[Problem]:
    """A subsystem is its groups; an operator may instead be reserved, or have an error probability."""
    claims = ["reserved"] * (subsystem.get("reserved") not in (None, False))
    claims += ["error_probability"] * (subsystem.get("error_probability") is not None)
    has_groups = bool(subsystem.get("groups"))
    if keyword(subsystem.get("role")) != "operator":
        for key in claims:
            yield Problem(f"{path}.{key}", PROBLEMS.message("not_allowed.outside_operator", key=key))
        if not has_groups:
            yield Problem(f"{path}.groups", PROBLEMS.message("needed.groups"))
    elif not claims and not has_groups:
        yield Problem(f"{path}.error_probability", PROBLEMS.message("needed.operator_figure"))
    elif len(claims) + has_groups > 1:
        yield Problem(f"{path}.{claims[-1]}", PROBLEMS.message("one_of.operator_figure"))
    elif claims and subsystem.get("voting") is not None:
        yield Problem(f"{path}.voting", PROBLEMS.message("not_allowed.operator_vote"))
    if has_groups and subsystem.get("source") is not None:
        yield Problem(f"{path}.source", PROBLEMS.message("not_allowed.source"))


def _needed_figures(document: Raw) -> dict[str, str]:
    """The keys that a certificate must have here, and why."""
    target = document.get("target")
    needed = {}
    if target and isinstance(target, MAPPINGS):
        if target.get("pfd") is not None or target.get("rrf") is not None:
            needed["pfd_avg"] = "The target is a PFD or RRF"
        if target.get("pfh") is not None:
            needed["pfh"] = "The target is a PFH"
    mode = keyword(document.get("mode"))
    if mode == "low_demand":
        needed["pfd_avg"] = "A low-demand function is judged by its PFDavg"
    elif mode in ("high_demand", "continuous"):
        needed["pfh"] = "A high-demand or continuous function is judged by its PFH"
    return needed


def broken_rules(document: Raw) -> Iterator[Problem]:
    """Raises DocumentError at once for a SIF that is too large to look through."""
    if len(_list(document.get("subsystems"))) > limits.MAX_SUBSYSTEMS:
        raise DocumentError(
            [Problem("subsystems", PROBLEMS.message("too_many.subsystems", most=limits.MAX_SUBSYSTEMS))]
        )
    mission = _number(document.get("mission_time"), Dimension.DURATION)
    element_count = 0
    for subsystem_path, subsystem in _children(document.get("subsystems"), "subsystems"):
        yield from _content(subsystem, subsystem_path)
        across = _vote(subsystem.get("voting"))
        group_count = len(_list(subsystem.get("groups")))
        if across and across.diagnostic:
            yield Problem(f"{subsystem_path}.voting", PROBLEMS.message("unsupported.1oo2d_over_groups"))
        elif across and group_count and across.n != group_count:
            yield Problem(
                f"{subsystem_path}.voting",
                PROBLEMS.message("mismatch.groups", vote=across, needed=across.n, group_count=group_count),
            )
        for group_path, group in _children(subsystem.get("groups"), f"{subsystem_path}.groups"):
            vote = _vote(group.get("voting"))
            elements = _elements(group, group_path)
            copies = min(vote.n, limits.MAX_CHANNELS) if vote and group.get("channels") is None else 1
            element_count += max(len(elements) * copies, 1)
            if element_count > limits.MAX_TOTAL_ELEMENTS:
                message = PROBLEMS.message("too_many.elements", most=f"{limits.MAX_TOTAL_ELEMENTS:,}")
                raise DocumentError([Problem("subsystems", message)])
            yield from _group_shape(group, group_path, vote)
            redundant = bool(vote and vote.redundant)
            in_vote = redundant or bool(across and across.redundant)
            for path, element in elements:
                yield from _failure_data(element, path)
                yield from _settings(
                    group, group_path, element, path, redundant=redundant, in_vote=in_vote, mission=mission
                )
                for key, reason in _needed_figures(document).items() if _is_certificate(element) else ():
                    if element.get(key) is None and not _becomes_a_rate(element):
                        yield Problem(
                            f"{path}.{key}", PROBLEMS.message("needed.certified_figure", reason=reason, key=key)
                        )
