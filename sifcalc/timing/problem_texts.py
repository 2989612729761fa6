"""The words with which a time budget is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "cycle.steps": "These steps wait for each other, so none can start: {names}.",
        "duplicate.name": "Two {section} are named {name}.",
        "needed.unit": 'Give the time with its unit, such as "4.5 s", "250 ms" or "2 min".',
        "not_printable.text": "This text holds a control character.",
        "too_large.time": "A step takes at most a year.",
        "too_small.limit": "A limit must be longer than zero.",
        "too_small.time": "A time cannot be negative.",
        "unknown_name.step": "No step is named {name}.",
    }
)
