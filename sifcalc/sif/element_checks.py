"""The findings that one element's data can raise: the key of the text, the severity and the condition."""

from collections.abc import Callable

from sifcalc.bands import denoise
from sifcalc.findings import ERROR, INFO, WARNING, Severity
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


ELEMENT_CHECKS: tuple[tuple[str, Severity, Callable[[Element, Sif], object]], ...] = (
    ("perfect_proof_test", WARNING, lambda e, sif: e.lambda_du and "proof_test_coverage" not in e.stated),
    (
        "perfect_proof_test.claimed",
        INFO,
        lambda e, sif: e.lambda_du and "proof_test_coverage" in e.stated and e.proof_test_coverage == 1,
    ),
    ("beyond_useful_life", WARNING, lambda e, sif: e.useful_life and e.useful_life < sif.mission_time),
    ("no_source", INFO, lambda e, sif: not e.source),
    (
        "low_diagnostic_coverage",
        WARNING,
        lambda e, sif: (
            e.programmable and (share := e.as_stated.diagnostic_coverage) is not None and denoise(share) < 0.6
        ),
    ),
    (
        "zero_failure_rate",
        WARNING,
        lambda e, sif: not (getattr(e.certificate, sif.measure) if e.certificate else e.lambda_du),
    ),
    ("high_failure_rate", WARNING, lambda e, sif: e.lambda_du >= _HIGH_RATE),
    ("low_failure_rate", ERROR, lambda e, sif: 0 < e.lambda_du < _LOW_RATE),
    (
        "very_frequent_tests",
        ERROR,
        lambda e, sif: sif.low_demand and e.lambda_du and e.proof_test_interval < _SHORT_INTERVAL,
    ),
    (
        "very_frequent_tests.any_test",
        WARNING,
        lambda e, sif: (
            e.lambda_du
            and (
                (e.partial_credit and e.partial_test_interval < _SHORT_INTERVAL)
                or (not sif.low_demand and e.proof_test_interval < _SHORT_INTERVAL)
            )
        ),
    ),
    ("partial_test_overclaimed", WARNING, lambda e, sif: e.lambda_du and denoise(e.partial_credit) > 0.9),
    (
        "partial_test_not_credited.no_coverage",
        WARNING,
        lambda e, sif: e.lambda_du and e.partial_test_interval and "partial_test_coverage" not in e.stated,
    ),
    (
        "partial_test_not_credited.no_interval",
        INFO,
        lambda e, sif: e.lambda_du and e.partial_test_coverage and not e.partial_test_interval,
    ),
    (
        "partial_test_too_rare",
        WARNING,
        lambda e, sif: e.partial_credit and e.partial_test_interval >= e.proof_test_interval,
    ),
    ("no_test_in_mission", WARNING, lambda e, sif: rated(e) and e.proof_test_interval > sif.mission_time),
    ("mission_ends_between_tests", INFO, lambda e, sif: e.lambda_du and _covers_part_of_an_interval(e, sif)),
    (
        "repair_longer_than_interval",
        WARNING,
        lambda e, sif: rated(e) and e.mrt >= (e.partial_test_interval if e.partial_credit else e.proof_test_interval),
    ),
    ("bypass_not_in_pfh", WARNING, lambda e, sif: e.bypass_duration and not sif.low_demand),
    (
        "tests_too_rare",
        WARNING,
        lambda e, sif: (
            sif.low_demand
            and rated(e)
            and denoise((sif.demand_rate or 0) * e.proof_test_interval / HOURS_PER_YEAR) > 0.5
        ),
    ),
    ("no_safe_failure_rate", INFO, lambda e, sif: not e.has_safe_rates),
)
