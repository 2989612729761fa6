"""The words of every finding on a `sif` result."""

from collections.abc import Iterator, Sequence

from sifcalc.findings import Finding, FindingTexts, Severity
from sifcalc.sif.model import Element, Group, Subsystem
from sifcalc.sif.verdict import listing
from sifcalc.timing import finding_texts as timing

TEXTS = FindingTexts(
    {
        "target_missed": "{shortfall}",
        "architecture_short": "{shortfall}",
        "systematic_capability_short": "{shortfall}",
        "no_systematic_capability": (
            "No systematic capability is given for {names}. The achieved SIL assumes that prior use or a certificate "
            "covers it."
        ),
        "no_certified_sil": (
            "No certified SIL is given for {names}, so its architecture is judged with no credit for safe failures."
        ),
        "no_common_cause": (
            "β is 0 for {names} in a redundant vote. Common cause usually dominates such a vote, so this is optimistic."
        ),
        "no_common_cause.between_groups": (
            "No common cause is counted between the redundant groups of {names}. Give the subsystem a β."
        ),
        "low_common_cause": (
            "β is under 0.25 % for {names}, which is hardly credible. Check that a fraction was not typed as a "
            "percentage."
        ),
        "common_cause_understated": (
            "The channels of {names} differ so much in test coverage that over a tenth of their common cause is taken "
            "to be found by the better test. Check the result with the worse coverage on all channels."
        ),
        "certificate_in_vote": (
            "A redundant vote holds {names}, known only by a certificate. It is taken as a hidden failure rate that "
            "gives the certified figure. Failure rates, or the certificate's test interval, would be better."
        ),
        "shared_instrument": (
            "Used more than once: {tags}. Each tag is one instrument: it fails everywhere at once, is counted once, "
            "and earns no fault tolerance against itself."
        ),
        "missing_subsystem": "The function has no {roles}. The figures cover only what is listed.",
        "demand_rate_too_high": (
            "Low demand is claimed at {demand_rate} demands a year. Above one, verify in high demand."
        ),
        "target_does_not_suit_mode": (
            "The target is a {given}, but this mode is judged by {used}. Both that number and its SIL are held."
        ),
        "often_unavailable": (
            "The function is failed {percent} % of the time. It cannot fail again meanwhile, so the unconditional PFH "
            "understates the risk, and the verdict uses the conditional one."
        ),
        "method_not_applicable": "The verdict is by exact, because {method} cannot give it. {reason}",
        "formula_out_of_range": (
            "λτ exceeds {limit} in {names}, so the formula methods are outside their range. The exact method is not."
        ),
        "formula_optimistic.false_pass": (
            "The target is met by {method} but missed with the exact {figure} of {exact}. Do not rely on this verdict."
        ),
        "formula_optimistic.verdict": (
            "The verdict is by {method}, which is {percent} % below the exact {figure} of {exact}."
        ),
        "formula_optimistic.other_methods": "More optimistic than the exact {figure} of {exact}: {methods}.",
        "diagnostics_not_credited": (
            "The diagnostics of {names} earn no credit, so λDD counts as λDU in the PFH and the SFF. At HFT 0 they "
            "must run {need}."
        ),
        "no_diagnostic_interval": (
            "No diagnostic interval is given for {names}, so it is taken as 0 and λDD is left out of the PFH. At HFT "
            "0 that holds only if the diagnostics run {need}, and the process must be shut down on a detected fault."
        ),
        "detected_fault_must_trip": (
            "The PFH leaves out the detected faults of {names}, which has no fault tolerance and is not set to trip "
            "on one. The process must be shut down on a detected fault."
        ),
        "slow_diagnostics_in_vote": (
            "The PFH takes the process to be shut down when detected faults alone defeat a vote, but the diagnostics "
            "of {names} may find them too late: they do not run {need}."
        ),
        "no_certified_interval": (
            "The certified figure of {names} is used as it stands, ignoring the design's {terms}. Give the test "
            "interval at which the certificate holds."
        ),
        "no_certified_hft": (
            "No fault tolerance is given for the certified SIL of {names}, so it counts only as far as the route "
            "allows. Give the HFT at which the certificate's SIL holds."
        ),
        "certificate_terms_differ.partial_test": (
            "A partial test is credited to the certified PFDavg of {names}. If the certificate already assumes one, "
            "it is counted twice."
        ),
        "certificate_terms_differ.long_interval": (
            "The certified interval of {names} is over {years} years, which makes its rate very low. Check the unit."
        ),
        "certificate_terms_differ.rarer_tests": (
            "Proof tests of {names} are rarer than its certificate assumes. If the unit is redundant inside, its PFH "
            "is then higher than certified."
        ),
        "certificate_terms_differ.no_pfh": (
            "The certificate of {names} gives no PFH, so the λDU behind its PFDavg stands for it. A certificate for "
            "low demand may not hold in this mode."
        ),
        "certificate_term_unused": (
            "A certified interval or HFT is given for {names}, but nothing uses it. Both go with a certified PFDavg "
            "or PFH, and the HFT with a certified SIL too."
        ),
        "route_2h_not_available": (
            "Route 2H cannot be claimed for {names}: a type B element needs a diagnostic coverage of 60 %. It is "
            "judged by Route 1H, and earns no more than Route 2H would allow. An element with no type counts as B."
        ),
        "route_2h_not_available.certificate": (
            "Route 2H needs a diagnostic coverage of 60 % in a type B element, which the certificate of {names} does "
            "not show."
        ),
        "perfect_proof_test": (
            "No proof-test coverage is given for {names}, so a perfect test is assumed. Real tests miss some failures."
        ),
        "perfect_proof_test.claimed": (
            "A perfect proof test (100 % coverage) is claimed for {names}. Real tests miss some failures."
        ),
        "beyond_useful_life": (
            "The mission outlasts the useful life of {names}. Failure rates hold only if devices are replaced in time."
        ),
        "no_source": "The failure data of {names} have no source.",
        "low_diagnostic_coverage": (
            "Diagnostic coverage is under 60 % for {names}, the least for a programmable device. A device counts as "
            "programmable unless it is type A or is marked otherwise."
        ),
        "zero_failure_rate": "The data say that {names} can never fail dangerously without being detected. Check them.",
        "high_failure_rate": "λDU is 1E-3 /h or more for {names}. A bare number is a rate per hour: check the unit.",
        "low_failure_rate": "λDU is under 0.001 FIT for {names}, less than any device achieves. Check the unit.",
        "very_frequent_tests": (
            "Proof tests of {names} are less than 100 h apart. A bare number is hours: check the unit."
        ),
        "very_frequent_tests.any_test": (
            "Tests of {names} are less than 100 h apart. A bare number is hours: check the unit."
        ),
        "partial_test_overclaimed": (
            "The partial test of {names} is said to find over 90 % of its failures, as only a full test usually does."
        ),
        "partial_test_not_credited.no_coverage": "The partial test of {names} has no coverage, so it earns nothing.",
        "partial_test_not_credited.no_interval": (
            "A partial-test coverage is given for {names} with no interval, so it earns nothing."
        ),
        "partial_test_too_rare": (
            "The partial test of {names} is no more frequent than the proof test, so it earns little or nothing."
        ),
        "no_test_in_mission": (
            "The mission ends before the first proof test of {names}. The figures hold only if everything is renewed "
            "by then."
        ),
        "mission_ends_between_tests": (
            "The mission ends between two proof tests of {names}, so the exact mean is lower than over a whole "
            "interval."
        ),
        "repair_longer_than_interval": (
            "A repair of {names} takes as long as its test interval, or longer. Check the units of both."
        ),
        "bypass_not_in_pfh": (
            "A planned bypass of {names} is not a failure, so it is not in the PFH. Where it defeats the vote, the "
            "process needs other protection meanwhile."
        ),
        "tests_too_rare": (
            "Proof tests of {names} are rarer than half the time between demands, so a demand may well find a failure "
            "before a test does. Test more often, or verify in high demand."
        ),
        "no_safe_failure_rate": "No safe failure rate is given for {names}, so the spurious trip rate is understated.",
        "operator_reserved": (
            "The share of {name} is reserved, not shown to be met. Alarm, procedure and training must do so."
        ),
        "operator_claim_unsupported.unknown": (
            "Nothing supports the figure of {name}, and its error probability cannot be told from it. Cite a human "
            "reliability analysis."
        ),
        "operator_claim_unsupported": (
            "{name} is taken to fail on {claim} of demands. A claim better than {usual} needs support: cite a human "
            "reliability analysis."
        ),
        "over_budget": "Over its share of the budget: {roles}. Only the total decides the verdict.",
        "spurious_trip_limit_exceeded": (
            "Spurious trips, at {rate} a year, exceed the limit of {limit}. The safety verdict is not affected."
        ),
        "spurious_trip_limit_unproven": (
            "The limit of {limit} spurious trips a year is not shown to be met: no safe failure rate is given for "
            "{names}."
        ),
        "pass_rests_on_short_mission": (
            "The target is met only because the mission ends before the first proof test. Check the mission time, or "
            "see that everything is renewed by then."
        ),
        "pass_rests_on_common_cause": (
            "The target would be missed with no common cause in {names}. Channels fail so often between tests that "
            "the β model gives credit for failing together. Test more often."
        ),
        "pass_rests_on_common_cause.detected": (
            "The target would be missed with βD at 0 in {names}. A common detected fault is taken off the channels' "
            "own, and counts for less or, in the PFH, not at all. Here a higher βD is no cautious estimate."
        ),
        "pass_rests_on_harmless_failures": (
            "The architecture is allowed only because of the safe and detected failures of {names}. Here a higher "
            "rate is no cautious estimate: check that these are not overstated, and hold no failures without effect."
        ),
        "optimistic_default.missed": (
            "Inputs are left out for {names}, so the figures assume {assumed}. The target would be missed with "
            "{tried}. Give the real values."
        ),
        "optimistic_default.met": (
            "Inputs are left out for {names}, so the figures assume {assumed}. The target is still met with {tried}."
        ),
    }
)
FINDING_CODES = TEXTS.codes | timing.TEXTS.codes


def about(
    parts: Sequence[Element | Group | Subsystem], key: str, severity: Severity, /, **parameters: object
) -> Iterator[Finding]:
    """One finding for all `parts`, whose names are its parameter `names`; none if there are none."""
    if parts:
        paths = tuple(dict.fromkeys(part.path for part in parts))
        message = TEXTS.message(key, names=listing(part.name for part in parts), **parameters)
        yield Finding(message, severity, paths[0], paths)
