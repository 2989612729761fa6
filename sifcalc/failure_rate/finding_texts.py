"""The words of every finding on a `failure_rate` result."""

from sifcalc.findings import FindingTexts

TEXTS = FindingTexts(
    {
        "worse_than_assumed": (
            "The field is worse than assumed: {failures}, where {assumed} would give {expected}. The chance of so "
            "many is {odds}."
        ),
        "above_assumed": (
            "Above the assumed rate, perhaps by chance: {failures}, where {assumed} would give {expected}. The chance "
            "of so many is {odds}."
        ),
        "too_little_experience": "There are too few hours to confirm {assumed}.",
        "prior_outweighs_field": (
            "The prior holds the updated rate below {floor}, the field's own 90 % lower bound. The prior may not suit "
            "this service."
        ),
    }
)
