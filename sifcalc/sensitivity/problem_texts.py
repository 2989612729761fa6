"""The words with which a sensitivity study is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "one_of.spread": "Give an error factor or a gamma shape, not both.",
        "out_of_order.range": "The range must end above its start, {start}.",
        "out_of_range.fraction": 'Must be between 0 and 100 %. A bare number is a fraction: write "5 %" or 0.05.',
        "out_of_range.value": "Must be {span}.",
        "too_much_work.calculations": (
            "This needs {calculations} calculations; the limit for this SIF is {most}. {advice}"
        ),
        "too_much_work.steps": "Not calculated: it would take the study past its limit of {most} steps.",
        "unknown_choice.samples": "Use one of {choices}.",
        "unknown_name.parameter": "This design has no parameter {key}. Take a key from its list of parameters.",
    }
)
