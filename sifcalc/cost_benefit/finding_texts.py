"""The words of every finding on a `cost_benefit` result."""

from sifcalc.findings import FindingTexts

TEXTS = FindingTexts(
    {
        "architecture_limits_sil": (
            "{name} fails its architectural constraints: its PFD is in the SIL {band} band, but its architecture "
            "allows SIL {allowed}."
        ),
        "architecture_limits_sil.to_none": (
            "{name} fails its architectural constraints: its PFD is in the SIL {band} band, but its architecture "
            "allows no SIL."
        ),
        "demand_rate_too_high": (
            "The initiating event comes more than once a year, where a PFD does not describe a SIF."
        ),
        "fatalities_not_valued": "Fatalities are given no value, so averting them adds nothing to the savings.",
        "spurious_trips_left_out": "Spurious trips are not counted. They can cost more than a SIF saves.",
        "misses_target": "{name} does not meet its target, so it is not recommended as it stands.",
        "worth_it_for_safety": "{name} does not pay, but averts a fatality for less than the value put on one.",
        "caution": "{name}: {caution}",
    }
)
