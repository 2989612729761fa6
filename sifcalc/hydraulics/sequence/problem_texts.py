"""The words with which a `hydraulic_sequence` document is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "cycle.steps": "These steps wait for each other: {loop}.",
        "duplicate.name": "Another {kind} has this name.",
        "needed.actuator": "No actuator moves in this step. For a wait, delay the next step.",
        "needed.bank": "A recharge needs a bank.",
        "not_allowed.discharge_coefficient": "A discharge coefficient goes with an orifice, not with a Cv.",
        "not_printable.name": "This name holds a character that cannot be shown.",
        "one_of.recharge_goal": "Give either the volume to put into the bank or the pressure to bring it to.",
        "one_of.valve": "Give either the valve's Cv or the diameter of its orifice.",
        "out_of_order.load": "Each point of a load lies further along the stroke than the one before.",
        "out_of_order.pump": "A pump cuts in below the pressure at which it cuts out.",
        "out_of_range.name_length": "A name has 1 to {most} characters.",
        "too_large.precharge": "The bank holds no liquid unless its precharge is below the supply.",
        "too_large.recharge_volume": "This is more than the bottles can hold.",
        "too_large.roughness": "The roughness is at most 5 % of the diameter.",
        "too_small.conduit": "Give a conduit that is at least as long as this height.",
        "too_small.recharge_pressure": "This must be above the pressure that the bank starts from.",
        "too_small.start_pressure": "This is below the precharge. Leave it out for an empty bank.",
        "too_small.supply": (
            "The supply must be above the ambient pressure. Gauge counts from the atmosphere, so under water "
            "include the head of the control fluid."
        ),
        "unknown_name.actuator_step": "There is no step {step}.",
        "unknown_name.step": "There is no step {name}.",
        "wrong_type.integer": "Expected a whole number.",
        "wrong_type.text": "Expected text here.",
    }
)
