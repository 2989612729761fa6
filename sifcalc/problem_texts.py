"""The words with which a value, a key or a file is refused, in any kind of document."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "ambiguous.comma": (
            '"{digits}" is ambiguous. Write {thousands}{after} if the comma groups thousands, or {decimal}{after} '
            "if it marks decimals."
        ),
        "ambiguous.pressure": 'Say whether this pressure is gauge or absolute: "{gauge}" or "{absolute}".',
        "blank": "This is blank, and a blank is never taken as zero. Give a value.",
        "malformed.vote": 'Expected a vote such as "1oo1", "2oo3" or "1oo2D", not {text}.',
        "malformed.vote_of_none": "{vote} is not a vote: at least one member must be needed to trip.",
        "malformed.vote_too_high": "{vote} is not a vote: it needs {needed} members to trip and has only {count}.",
        "needed.target_for_advice": "Advice needs a target: a SIL, an RRF, a PFD or a PFH.",
        "needed.unit": "Give the unit, such as {choices}.",
        "not_a_number.digits": '"{digits}" is not a number.',
        "not_a_number.text": "{original} is not a number. Write it like {examples}.",
        "not_a_number.with_unit": '{value} is not a number with its unit, such as "10 {us}".',
        "not_finite": "Expected a finite number.",
        "not_finite.given": "Expected a finite number, not {number}.",
        "not_unicode": "This text holds a character that is not valid Unicode.",
        "one_of.prior": "Give either shape, for a gamma prior, or error_factor, for a lognormal one.",
        "out_of_range.bare_percentage": (
            'A bare number is a fraction from 0 to 1. For {number} percent write "{number} %" or {fraction}.'
        ),
        "out_of_range.fraction": "Must be between 0 and 100 %.",
        "out_of_range.number": "This number is out of range.",
        "required": "{key} is required.",
        "required.kind": "kind is required. Use {kinds}.",
        "text_empty": "This cannot be blank.",
        "text_too_long": "At most {max_length} characters are allowed.",
        "too_few": "At least {min_length} is needed here.",
        "too_large": "Must be at most {le}.",
        "too_large.strictly": "Must be less than {lt}.",
        "too_many": "At most {max_length} are allowed here.",
        "too_small": "Must be at least {ge}.",
        "too_small.absolute_zero": "This temperature is at or below absolute zero.",
        "too_small.duration": "This duration must be longer than zero.",
        "too_small.measure": "This {measure} {rule}.",
        "too_small.negative": "A {dimension} cannot be negative.",
        "too_small.strictly": "Must be greater than {gt}.",
        "too_small.vacuum": "This pressure is at or below a perfect vacuum.",
        "unknown_choice": "{given} is not known here. Use {choices}.",
        "unknown_choice.kind": "{given} is not a kind of document. Use {kinds}.",
        "unknown_key": "Unknown key {key}.",
        "unknown_key.near": 'Unknown key {key}. Did you mean "{nearest}"?',
        "unreadable.file": "The file cannot be read: {reason}.",
        "unsupported.diagnostic_vote": "{vote} is not supported: the only diagnostic vote is 1oo2D.",
        "wrong_type.boolean": "Expected true or false.",
        "wrong_type.document": 'A document is a set of keys and values, such as {{"kind": "sif", ...}}.',
        "wrong_type.integer": "Expected a whole number.",
        "wrong_type.list": "Expected a list here.",
        "wrong_type.mapping": "Expected a set of keys and values here.",
        "wrong_type.number": "Expected a number.",
        "wrong_type.quantity": "Expected a number, not {value}. Write it like {examples}.",
        "wrong_type.text": "Expected text here.",
        "wrong_unit.difference": ('This is a {measure}, which is neither gauge nor absolute. Write "{us}" or "{si}".'),
        "wrong_unit.dimension": "{unit} is not a unit of a {dimension}. Write it like {examples}.",
        "wrong_unit.hydraulic": '{typed} is not a unit of {name}. Use one such as "{us}" or "{si}".',
    }
)
