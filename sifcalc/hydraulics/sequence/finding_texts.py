"""The words of every finding on a `hydraulic_sequence` result."""

from sifcalc.findings import FindingTexts
from sifcalc.messages import Catalogue

FAILURES = Catalogue(
    {
        "stalled": "{name} stalls at {place} of its stroke.",
        "bank_empty": "The bank runs out with {name} at {place} of its stroke.",
        "time_limit": "{name} is at {place} of its stroke when the time limit of {limit} s is reached.",
        "solver_failed": "The solver could not follow {name} beyond {place} of its stroke.",
        "work_limit": "The solver reached its limit of work with {name} at {place} of its stroke.",
    }
)
TEXTS = FindingTexts(
    {
        **{code: "{step}: " + failure for code, failure in FAILURES.templates.items()},
        "recharge_failed.too_slow": "The recharge takes {time}, more than its limit of {limit} s.",
        "recharge_failed.pumps_cut_out": (
            "The recharge is never complete: the pumps cut out after {volume}, with the bank at {pressure}."
        ),
        "recharge_failed.never_begins": (
            "The recharge never begins: no pump runs at the pressure that the bank starts from."
        ),
        "little_liquid_left": "The sequence takes more than 90 % of the liquid in the bank.",
        "barely_recharged": (
            "The pumps cut out after {volume}, only just beyond the goal of the recharge. A slightly lower cut-out "
            "would never complete it."
        ),
        "starts_above_cut_in": (
            "The bank starts at {start}, but can fall to {low} before a pump cuts in. Start from there for the worst "
            "case."
        ),
        "halts": "{name} halts while other actuators take the pressure. It is assumed not to slip back meanwhile.",
        "may_move_back": (
            "After its stroke the pressure falls too low to hold {name} against its spring. It is assumed to stay."
        ),
        "compressibility": (
            "The give of the liquid in the lines of {name} is not simulated, and could add {percent} % or more to its "
            "time. Allow for it with a delay, or measure the stroke."
        ),
        "near_stall": "{name} comes within {spare} % of its driving force of stalling.",
    }
)
