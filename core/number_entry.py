"""The one rule for a number that a person types into a form or an editor.

A text is taken only if it has one sensible reading. Otherwise the advice spells out each reading, in words that are
themselves accepted. The API, documents and plant files are not held to this: they read a bare number in the base unit.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from typing import Any

from sifcalc.errors import Problem, quoted
from sifcalc.units import Dimension, format_quantity, parse_quantity

# Failure rates, per hour.
LOWEST_RATE = 1e-12  # a thousandth of a FIT
AS_LIKELY_PER_YEAR = 1e-5  # from here up, a bare number may as well be per year, or in FIT
HIGHEST_USUAL_RATE = 1e-4  # about one failure a year
ABSURD_RATE = 1e-3

SHARES = (Dimension.FRACTION, Dimension.PROBABILITY)
_RATE_UNITS = ("FIT", "FPMH", "/y", "/h")
# Nobody needs the last zero of a decimal, but 8.760 h is a year wherever a point groups thousands.
_POINT_MAY_GROUP = re.compile(r"(?P<sign>[-+−]?)\s*(?P<whole>[1-9]\d{0,2})\.(?P<part>\d\d0)(?![\d.,]|\s*[ex×*·])", re.I)


def _reading(text: object, dimension: Dimension) -> float | None:
    try:
        return parse_quantity(text, dimension)
    except ValueError:
        return None


def _either(choices: list[str]) -> str:
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))


def is_plainly_per_hour(number: float) -> bool:
    return LOWEST_RATE <= number < AS_LIKELY_PER_YEAR


def grouping_advice(text: str) -> str:
    """
    >>> grouping_advice("8.760 h")
    '"8.760 h" is ambiguous. Write 8760 h if the point groups thousands, or 8.76 h if it marks decimals.'
    """
    text = unicodedata.normalize("NFKC", text).strip()
    if not (match := _POINT_MAY_GROUP.match(text)):
        return ""
    whole, part, rest = match["sign"] + match["whole"], match["part"], text[match.end() :]
    decimal = f"{whole}.{part}".rstrip("0").rstrip(".")
    return (
        f"{quoted(text)} is ambiguous. "
        f"Write {whole}{part}{rest} if the point groups thousands, or {decimal}{rest} if it marks decimals."
    )


def unit_advice(text: object, dimension: Dimension) -> str:
    """What to write in place of a number whose unit is needed and missing; otherwise "".

    >>> unit_advice("1", Dimension.FRACTION), unit_advice("0.8", Dimension.RATE)
    ('Write 1 % or 100 %, whichever you mean.', 'Add a unit, such as 0.8 FIT, 0.8 FPMH or 0.8 /y.')
    """
    number = _reading(text, Dimension.NUMBER) if isinstance(text, str) else None
    if number is None or number <= 0:
        return ""
    typed = str(text).strip()
    if dimension is Dimension.DURATION:
        return f"Add a unit, such as {typed} h, {typed} d, {typed} {'month' if number == 1 else 'months'} or {typed} y."
    if dimension is Dimension.RATE and not is_plainly_per_hour(number):
        spelled = [f"{typed} {unit}" for unit in _RATE_UNITS]
        likely = [each for each in spelled if LOWEST_RATE <= (_reading(each, dimension) or 0) < ABSURD_RATE]
        return f"Add a unit, such as {_either(likely)}." if likely else "Check this number, and add its unit."
    if dimension is Dimension.FRACTION and number == 1:
        return "Write 1 % or 100 %, whichever you mean."
    if dimension is Dimension.FRACTION and 1 < number <= 100:
        return f"Write {typed} % if you mean per cent."
    return ""


def entry_advice(text: object, dimension: Dimension) -> str:
    """Why this text has no one reading, or "". What is no number at all is left for its reader to refuse."""
    if not isinstance(text, str):
        return ""
    return ("" if dimension in SHARES else grouping_advice(text)) or unit_advice(text, dimension)


def size_advice(number: float, dimension: Dimension) -> str:
    """Why no equipment has this failure rate, whatever unit it was typed in, or ""."""
    if dimension is not Dimension.RATE or number == 0 or LOWEST_RATE <= number < ABSURD_RATE:
        return ""
    if number < LOWEST_RATE:
        return "This is under 0.001 FIT, less than any equipment achieves. Check the number and its unit."
    a_year = parse_quantity(f"{number!r} /h", Dimension.FREQUENCY)
    return f"This is {a_year:,.0f} failures a year, more than any equipment has. Check the number and its unit."


def entry_problems(part: Any, dimensions: Mapping[str, Dimension], path: str = "") -> Iterator[Problem]:
    """The rule over what an editor sends. `dimensions` go by key at any depth, and a list takes its key's."""
    for place, text, dimension in quantities_in(part, dimensions, path):
        if advice := entry_advice(text, dimension):
            yield Problem(place, advice)


def quantities_in(
    part: Any, dimensions: Mapping[str, Dimension], path: str = ""
) -> Iterator[tuple[str, Any, Dimension]]:
    waiting: list[tuple[str, Any, Dimension | None]] = [(path, part, None)]  # a stack: a request may nest deeply
    while waiting:
        place, value, dimension = waiting.pop()
        if isinstance(value, dict):
            waiting += [(f"{place}.{key}", item, dimensions.get(key)) for key, item in reversed(value.items())]
        elif isinstance(value, list):
            waiting += [(f"{place}.{number}", item, dimension) for number, item in reversed(list(enumerate(value)))]
        elif dimension:
            yield place.removeprefix("."), value, dimension


def spelled_out(part: Any, dimensions: Mapping[str, Dimension], dimension: Dimension | None = None) -> Any:
    """A stored document for an editor to show: a text that the rule would ask about says how it has been read.

    >>> spelled_out({"events": [{"rate": "2e-5", "name": "1"}]}, {"rate": Dimension.RATE})
    {'events': [{'rate': '20000 FIT', 'name': '1'}]}
    """
    if isinstance(part, dict):
        return {key: spelled_out(item, dimensions, dimensions.get(key)) for key, item in part.items()}
    if isinstance(part, list):
        return [spelled_out(item, dimensions, dimension) for item in part]
    if dimension and entry_advice(part, dimension) and (number := _reading(part, dimension)) is not None:
        return format_quantity(number, dimension)
    return part
