"""The words with which a `hydraulic_sizing` or `accumulator` document is refused."""

from sifcalc.messages import Catalogue

PROBLEMS = Catalogue(
    {
        "duplicate.actuator": "Another actuator has this name.",
        "needed.closing_ratio": "Give the closing ratio that goes with the working pressure.",
        "needed.for_fluid_weight": "Give this too: the fluid's weight adds to the supply.",
        "needed.volume": "This actuator draws no fluid. Give a volume, and at least one stroke that uses it.",
        "needed.working_pressure": "Give the pressure that the actuator closes against.",
        "one_of.actuator_pressure": (
            "Give an operating pressure, a working pressure with its closing ratio, or a pipe to shear."
        ),
        "too_large.inner_diameter": "This must be less than the outer diameter.",
        "too_large.rod_area": "This must be less than the closing area.",
        "too_many.bottles": "The bank would need over {most} bottles. Check the volumes and the pressures.",
        "too_small.charged_pressure": "The charged pressure is too close to the minimum to deliver any fluid.",
        "too_small.pressure": "This must be above the {name}, {least}.",
        "too_small.supply_for_actuator": "{name} needs a supply above {least}.",
    }
)
