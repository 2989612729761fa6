"""The words with which a net or its simulation is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "malformed.name": (
            "{name} cannot be used in an expression. A name has only letters, digits and _, and does not start with "
            "a digit. Put other text in label."
        ),
        "needed.certified_figure": "The certificates give neither a PFDavg nor a PFH for the SIF.",
        "needed.delay_keys": "A delay of type {type} needs {missing}.",
        "not_allowed.delay_keys": "A delay of type {type} takes no {extra}.",
        "not_finite.number": "Expected a finite number.",
        "out_of_range.integer": "Expected a whole number from {least} to {most}.",
        "out_of_range.precision": "Expected a fraction between 0 and 1, such as 0.01 for ± 1 %.",
        "reserved_word.name": "{name} is a word of the expression language. Choose another name.",
        "too_large.observer": "An observer's values are too large to add up.",
        "too_large.test_duration": "Testing every channel of {name} would take longer than its proof-test interval.",
        "too_many.histories": "This net allows at most {most} histories in a run.",
        "too_much_work.net": "This SIF has too many ways to fail to be simulated as one net.",
        "unknown_choice.net_kind": 'A net is a document of the kind "petri".',
        "unknown_choice.simulated_kind": 'Only a document of kind "sif" or "petri" can be simulated.',
        "unsupported.in_pipe": "{name} has {feature}, which PIPE cannot express. Use ISO PNML.",
    }
)
