"""The words with which a fault tree is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "cycle.gates": "These gates form a cycle: {shown}.",
        "duplicate.event": "{clash} is also the name and scope of another event. Rename it.",
        "duplicate.group": "{name} is defined twice.",
        "duplicate.member": "{name} is already in a common-cause group.",
        "duplicate.node": "{name} is defined twice.",
        "input_count.none": "This gate has no inputs.",
        "input_count.not": "A NOT gate has one input, not {count}.",
        "input_count.xor": "An XOR gate has two inputs, not {count}.",
        "input_repeated": "This gate has the same input twice.",
        "k_out_of_range": "An at-least gate with {count} inputs needs a number from 1 to {count} that must occur.",
        "mismatch.common_causes": "The common causes {other} and {name} overlap but differ.",
        "mismatch.event": "The event {name} differs between the trees {uses}. {advice}",
        "mismatch.factors": "{name} needs {wanted}, not {count}.",
        "mismatch.members": "{name} and {other} differ in their failure data. {advice}",
        "needed.certified_pfd": "{reason} A fault tree needs one.",
        "needed.failure_data": "{name} needs a probability, a rate, a frequency or a state.",
        "needed.fault_tree": "This model has no fault tree. `sifline calc` calculates its event trees.",
        "needed.for_type": '{name} is of type "{kind}", so {key} is required.',
        "needed.gate": "This model has no gate and no initiating event with an event tree.",
        "needed.initiator": "{name} can occur without any of its initiators. {advice}",
        "needed.top": "The tree {tree} has {count} top events. Choose one.",
        "not_allowed.for_type": '{name} is of type "{kind}", which does not use {key}.',
        "not_allowed.initial_probability": "{name} is in its steady state, so it has no probability at the start.",
        "not_allowed.k": '{name}: only an "atleast" gate has k.',
        "one_of.spread": "Give error_factor or gamma_shape, not both.",
        "out_of_range.files": "A model is 1 to {most} files.",
        "too_many.mgl_members": "An MGL group has at most {most} members.",
        "too_many.model_tops": "The model has {count} top events. At most {most} are allowed.",
        "too_many.tops": "There are {count} top events. Name at most {most}.",
        "too_much_work.references": (
            "Parameters, branches or linked event trees refer to each other too many levels deep."
        ),
        "too_much_work.solver": "The tree {reason}. Split it into independent parts, or simplify it.",
        "too_small.repair_time": "The repair time of {name} must be longer than zero.",
        "unknown_name.gate": "The tree {tree} has no gate {wanted}.",
        "unknown_name.input": "{name}, an input of {gate}, is not defined as a gate or an event.",
        "unknown_name.member": "{name} is not defined as an event.",
        "unknown_name.top": "{top} is not defined as a gate.",
        "unsupported.common_cause": "{name} is a {type} event, which has no common cause.",
        "unsupported.frequency": "{name} is a frequency. A tree that gives a probability cannot hold an initiator.",
        "unsupported.frequency_in_open_psa": "{name} is a frequency, and {advice}",
    }
)
