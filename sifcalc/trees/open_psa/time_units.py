"""Follows units other than the hour through Open-PSA arithmetic, so that none is read as hours."""

import math
import re
from collections.abc import Mapping, Sequence

Units = Mapping[str, float]  # the power of each such unit; empty for hours and for plain numbers

# What a figure in the unit is multiplied by to be in hours, or per hour.
_FACTORS = {
    "years": 8760.0,
    "months": 730.0,
    "weeks": 168.0,
    "days": 24.0,
    "minutes": 1 / 60,
    "seconds": 1 / 3600,
    "fit": 1e-9,
}
_SPELLINGS = {
    **{spelling: name for name in _FACTORS for spelling in (name, name.removesuffix("s"))},
    **{"y": "years", "yr": "years", "yrs": "years", "d": "days", "min": "minutes", "s": "seconds"},
}
_CALENDAR_SLACK = 1e-3  # a year of 8,766 h is a year too
# The power of time in each argument.
LAW_ARGUMENTS = {
    "exponential": (-1, 1),
    "GLM": (0, -1, -1, 1),
    "periodic-test": (-1, 1, 1, 1),
    "Weibull": (1, 0, 1, 1),
}


def declared(text: str) -> Units:
    """
    >>> declared("years-1"), declared("Year"), declared("hours")
    ({'years': -1}, {'years': 1}, {})
    """
    word, inverted = re.subn(r"^(?:1?/|per[ -]?)|\^?-1$", "", text.strip().lower())
    return {_SPELLINGS[word]: -1 if inverted else 1} if word in _SPELLINGS else {}


def named(units: Units) -> str:
    return " and ".join(name if power > 0 else f"{name}-1" for name, power in units.items())


def of_operation(tag: str, numbers: Sequence[float], units: Sequence[Units]) -> Units:
    if tag in ("mul", "div"):
        signs = [1, *[1 if tag == "mul" else -1] * (len(numbers) - 1)]
        return _of_product(list(zip(numbers, units, signs, strict=True)))
    if tag in ("pow", "sqrt") and units[0]:
        exponent = numbers[1] if tag == "pow" else 0.5
        return {name: power * exponent for name, power in units[0].items() if exponent}
    # A sum of unlike units has none that is right, so it keeps the longest time among them.
    return max(filter(None, units), key=lambda each: max(each.values()), default={})


def _of_product(terms: list[tuple[float, Units, int]]) -> Units:
    powers: dict[str, float] = {}
    for _, units, sign in terms:
        for name, power in units.items():
            powers[name] = powers.get(name, 0) + sign * power
    plain = [number if sign > 0 else 1 / number for number, units, sign in terms if number and not units]
    factors = [*plain, math.prod(plain)]

    def converted(name: str, power: float) -> bool:
        wanted = _FACTORS[name] ** power if abs(power) == 1 else math.nan
        return any(math.isclose(factor, wanted, rel_tol=_CALENDAR_SLACK) for factor in factors)

    return {name: power for name, power in powers.items() if power and not converted(name, power)}


def agree_in_law(tag: str, numbers: Sequence[float], units: Sequence[Units]) -> bool:
    """Whether every time and rate of a law is in one unit. Zero is the same in all."""
    names = {name for each in units for name in each}
    if not names:
        return True
    name = min(names)
    arguments = zip(numbers, units, LAW_ARGUMENTS[tag], strict=True)
    return all(not number or given == ({name: power} if power else {}) for number, given, power in arguments)


def holds_a_time(units: Units) -> bool:
    return any(power > 0 for power in units.values())
