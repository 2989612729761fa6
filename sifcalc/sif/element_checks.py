"""The findings that one element's data can raise: code, severity, condition, and a message with {} for the names."""

from collections.abc import Callable

from sifcalc.bands import denoise
from sifcalc.sif.finding import ERROR, INFO, WARNING
from sifcalc.sif.model import Element, Sif
from sifcalc.units import HOURS_PER_YEAR

_HIGH_RATE = 1e-3  # per hour: about nine dangerous undetected failures a year
_LOW_RATE = 1e-12  # per hour: a thousandth of a FIT
_SHORT_INTERVAL = 100  # hours; a number of years or months that was taken for hours is below this


def rated(element: Element) -> bool:
    return element.certificate is None


def _covers_part_of_an_interval(element: Element, sif: Sif) -> bool:
    intervals = denoise(sif.mission_time / element.proof_test_interval)
    return 1 < intervals < 10 and not intervals.is_integer()


ELEMENT_CHECKS: tuple[tuple[str, str, Callable[[Element, Sif], object], str], ...] = (
    (
        "perfect_proof_test",
        WARNING,
        lambda e, sif: e.lambda_du and "proof_test_coverage" not in e.stated,
        "No proof-test coverage is given for {}, so a perfect test is assumed. Real tests miss some failures.",
    ),
    (
        "perfect_proof_test",
        INFO,
        lambda e, sif: e.lambda_du and "proof_test_coverage" in e.stated and e.proof_test_coverage == 1,
        "A perfect proof test (100 % coverage) is claimed for {}. Real tests miss some failures.",
    ),
    (
        "beyond_useful_life",
        WARNING,
        lambda e, sif: e.useful_life and e.useful_life < sif.mission_time,
        "The mission outlasts the useful life of {}. Failure rates hold only if devices are replaced in time.",
    ),
    ("no_source", INFO, lambda e, sif: not e.source, "The failure data of {} have no source."),
    (
        "low_diagnostic_coverage",
        WARNING,
        lambda e, sif: (
            e.programmable and (share := e.as_stated.diagnostic_coverage) is not None and denoise(share) < 0.6
        ),
        "Diagnostic coverage is under 60 % for {}, the least for a programmable device. "
        "A device counts as programmable unless it is type A or is marked otherwise.",
    ),
    (
        "zero_failure_rate",
        WARNING,
        lambda e, sif: not (getattr(e.certificate, sif.measure) if e.certificate else e.lambda_du),
        "The data say that {} can never fail dangerously without being detected. Check them.",
    ),
    (
        "high_failure_rate",
        WARNING,
        lambda e, sif: e.lambda_du >= _HIGH_RATE,
        "λDU is 1E-3 /h or more for {}. A bare number is a rate per hour: check the unit.",
    ),
    (
        "low_failure_rate",
        ERROR,
        lambda e, sif: 0 < e.lambda_du < _LOW_RATE,
        "λDU is under 0.001 FIT for {}, less than any device achieves. Check the unit.",
    ),
    (
        "very_frequent_tests",
        ERROR,
        lambda e, sif: sif.low_demand and e.lambda_du and e.proof_test_interval < _SHORT_INTERVAL,
        "Proof tests of {} are less than 100 h apart. A bare number is hours: check the unit.",
    ),
    (
        "very_frequent_tests",
        WARNING,
        lambda e, sif: (
            e.lambda_du
            and (
                (e.partial_credit and e.partial_test_interval < _SHORT_INTERVAL)
                or (not sif.low_demand and e.proof_test_interval < _SHORT_INTERVAL)
            )
        ),
        "Tests of {} are less than 100 h apart. A bare number is hours: check the unit.",
    ),
    (
        "partial_test_overclaimed",
        WARNING,
        lambda e, sif: e.lambda_du and denoise(e.partial_credit) > 0.9,
        "The partial test of {} is said to find over 90 % of its failures, as only a full test usually does.",
    ),
    (
        "partial_test_not_credited",
        WARNING,
        lambda e, sif: e.lambda_du and e.partial_test_interval and "partial_test_coverage" not in e.stated,
        "The partial test of {} has no coverage, so it earns nothing.",
    ),
    (
        "partial_test_not_credited",
        INFO,
        lambda e, sif: e.lambda_du and e.partial_test_coverage and not e.partial_test_interval,
        "A partial-test coverage is given for {} with no interval, so it earns nothing.",
    ),
    (
        "partial_test_too_rare",
        WARNING,
        lambda e, sif: e.partial_credit and e.partial_test_interval >= e.proof_test_interval,
        "The partial test of {} is no more frequent than the proof test, so it earns little or nothing.",
    ),
    (
        "no_test_in_mission",
        WARNING,
        lambda e, sif: rated(e) and e.proof_test_interval > sif.mission_time,
        "The mission ends before the first proof test of {}. The figures hold only if everything is renewed by then.",
    ),
    (
        "mission_ends_between_tests",
        INFO,
        lambda e, sif: e.lambda_du and _covers_part_of_an_interval(e, sif),
        "The mission ends between two proof tests of {}, so the exact mean is lower than over a whole interval.",
    ),
    (
        "repair_longer_than_interval",
        WARNING,
        lambda e, sif: rated(e) and e.mrt >= (e.partial_test_interval if e.partial_credit else e.proof_test_interval),
        "A repair of {} takes as long as its test interval, or longer. Check the units of both.",
    ),
    (
        "bypass_not_in_pfh",
        WARNING,
        lambda e, sif: e.bypass_duration and not sif.low_demand,
        "A planned bypass of {} is not a failure, so it is not in the PFH. "
        "Where it defeats the vote, the process needs other protection meanwhile.",
    ),
    (
        "tests_too_rare",
        WARNING,
        lambda e, sif: (
            sif.low_demand
            and rated(e)
            and denoise((sif.demand_rate or 0) * e.proof_test_interval / HOURS_PER_YEAR) > 0.5
        ),
        "Proof tests of {} are rarer than half the time between demands, so a demand may well find a failure "
        "before a test does. Test more often, or verify in high demand.",
    ),
    (
        "no_safe_failure_rate",
        INFO,
        lambda e, sif: not e.has_safe_rates,
        "No safe failure rate is given for {}, so the spurious trip rate is understated.",
    ),
)
