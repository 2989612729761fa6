"""The words of every finding on a sized bank."""

from sifcalc.findings import FindingTexts

_COOLING = "Method {method} assumes a slow discharge. A rapid one is adiabatic: the gas cools"
_RAPID = _COOLING + ", and the bank gives {usable} above the minimum operating pressure, against {needed} needed."
_SHORT = " To draw it all at once takes {bottles} bottles."
_IDEAL_GAS = " That is for an ideal gas: Method B shows real nitrogen, which gives less at high pressure."

TEXTS = FindingTexts(
    {
        "rapid_discharge.condenses": _COOLING + " so far that it may condense, which is not calculated.",
        "rapid_discharge.enough": _RAPID,
        "rapid_discharge.enough_ideal_gas": _RAPID + _IDEAL_GAS,
        "rapid_discharge.short": _RAPID + _SHORT,
        "rapid_discharge.short_ideal_gas": _RAPID + _SHORT + _IDEAL_GAS,
        "too_few_bottles": (
            "Too few bottles: {installed_bottles} installed, {bottles} needed. They give {usable} of {needed}."
        ),
        "ideal_gas_out_of_range": (
            "Method A is for banks up to {limit}, and this one is at {charged}. An ideal gas overstates what it "
            "delivers. Use Method B."
        ),
        "low_design_factor": "The volume design factor, {factor}, is below the {usual} of Method {method}.",
        "precharge_above_minimum": (
            "The precharge is above the minimum operating pressure: the bank runs empty at {precharge}, and its "
            "pressure then drops at once."
        ),
        "precharge_below_ambient": (
            "The precharge is below the ambient pressure, so some fluid can never leave. A precharge of {ambient} "
            "gives more."
        ),
        "high_compression": "Charging compresses the gas {ratio} to 1. Check that the bottle's bladder allows this.",
    }
)
