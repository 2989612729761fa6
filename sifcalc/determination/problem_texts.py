"""The words with which a `determination` document is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "duplicate.option": "Two options have the same code.",
        "mismatch.parameters": "This method takes the parameters {names}.",
        "needed.mandated_sil": "Give the mandated SIL.",
        "needed.outcome": "An outcome is required.",
        "needed.table": "This method needs a table.",
        "not_allowed.sil": "The table gives the SIL. Leave this out.",
        "not_allowed.with_mandate": "A mandated SIL has none.",
        "too_many.combinations": "These options make {count} combinations. At most {most} are allowed.",
        "unknown_choice.table": "{name}: {fault}. Use {codes}.",
        "unknown_name.combination": "{cell} is not a combination of the options.",
    }
)
