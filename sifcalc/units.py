"""Quantities as engineers type and read them. A year is 8,760 h and a month 730 h."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from enum import StrEnum
from fractions import Fraction
from numbers import Real

from sifcalc.errors import quoted
from sifcalc.problem_texts import PROBLEMS

HOURS_PER_YEAR = 8760
HOURS_PER_MONTH = 730
_MAX_TEXT_LENGTH = 80
_MAX_EXPONENT = 400


class Dimension(StrEnum):
    DURATION = "duration"  # hours
    RATE = "rate"  # per hour
    FREQUENCY = "frequency"  # per year
    FRACTION = "fraction"
    PROBABILITY = "probability"  # a fraction that is shown as a number, not in per cent
    NUMBER = "number"


@dataclass(frozen=True)
class _Units:
    factors: dict[str, Fraction]  # exact, so that "500 FIT" is the float 5e-7 and not its neighbour
    examples: str


_HOURS_IN = {
    spelling: Fraction(hours)
    for spellings, hours in (
        ("ms", Fraction(1, 3_600_000)),
        ("s sec secs second seconds 초", Fraction(1, 3600)),
        ("min mins minute minutes 분", Fraction(1, 60)),
        ("h hr hrs hour hours 시간", 1),
        ("d day days 일", 24),
        ("w wk wks week weeks 주", 168),
        ("mo mos mth mths month months 개월 달 월", HOURS_PER_MONTH),
        ("y yr yrs year years a annum 년 연", HOURS_PER_YEAR),
    )
    for spelling in spellings.split()
}
_PER_HOUR = {
    pattern.format(unit): 1 / hours
    for unit, hours in _HOURS_IN.items()
    for pattern in ("/{}", "per{}", "{}-1", "{}^-1", "회/{}")
} | {"fit": Fraction(1, 10**9), "fits": Fraction(1, 10**9), "fpmh": Fraction(1, 10**6)}

_UNITS = {
    Dimension.DURATION: _Units(_HOURS_IN, '"8 h", "6 months" or "4 y"'),
    Dimension.RATE: _Units(_PER_HOUR, '"5E-7 /h", "500 FIT" or "0.00438 /y"'),
    Dimension.FREQUENCY: _Units({unit: rate * HOURS_PER_YEAR for unit, rate in _PER_HOUR.items()}, '"0.1 /y"'),
    Dimension.FRACTION: _Units({"%": Fraction(1, 100), "percent": Fraction(1, 100)}, '0.05 or "5 %"'),
    Dimension.PROBABILITY: _Units({"%": Fraction(1, 100), "percent": Fraction(1, 100)}, "0.1 or 2.5E-4"),
    Dimension.NUMBER: _Units({}, "400"),
}

_QUANTITY = re.compile(
    r"(?P<sign>[-+]?)\s*(?P<digits>[0-9]{1,3}(?: [0-9]{3})+(?![0-9])(?:[.,][0-9]+)?|[.,]?[0-9][0-9.,]*)"
    r"(?:\s*(?:e|[x×*·]\s*10\s*(?:\^|\*\*|(?=-)))\s*(?P<exponent>[-+]?[0-9]+))?\s*(?P<unit>.*)",
    re.DOTALL,
)
_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴-⁹]+")
_DASHES = str.maketrans("−–‐", "---")


def _plain_digits(digits: str, unit: str, *, has_exponent: bool) -> str:
    """Digits with a decimal point and no grouping, whichever way the comma was meant."""
    digits = digits.replace(" ", "")
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits) and not has_exponent:
        thousands, decimal = digits.replace(",", ""), digits.replace(",", ".").rstrip("0").rstrip(".")
        after = f" {unit}".rstrip()
        raise ValueError(
            PROBLEMS.message("ambiguous.comma", digits=digits, thousands=thousands, after=after, decimal=decimal)
        )
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", digits):
        return digits.replace(",", "")
    if re.fullmatch(r"[1-9]\d{0,2}(\.\d{3})+,\d+", digits):
        return digits.replace(".", "").replace(",", ".")
    raise ValueError(PROBLEMS.message("not_a_number.digits", digits=digits))


def _parse_text(original: str, dimension: Dimension) -> Fraction:
    units = _UNITS[dimension]
    text = _SUPERSCRIPT.sub(lambda power: "^" + power[0], original)
    text = unicodedata.normalize("NFKC", text).translate(_DASHES).strip().lower()
    match = _QUANTITY.fullmatch(re.sub(r"^10\s*\^", "1e", text)) if len(text) <= _MAX_TEXT_LENGTH else None
    if not match:
        raise ValueError(PROBLEMS.message("not_a_number.text", original=quoted(original), examples=units.examples))
    exponent = int(match["exponent"] or 0)
    if abs(exponent) > _MAX_EXPONENT:
        raise OverflowError
    digits = _plain_digits(match["digits"], match["unit"].replace("fit", "FIT"), has_exponent=bool(match["exponent"]))
    number = Fraction(Decimal(f"{match['sign']}{digits}e{exponent}"))
    unit = re.sub(r"\s+", "", re.sub(r"^1\s*/", "/", match["unit"])).removesuffix(".")
    if unit and unit not in units.factors:
        raise ValueError(
            PROBLEMS.message(
                "wrong_unit.dimension", unit=quoted(match["unit"]), dimension=dimension, examples=units.examples
            )
        )
    return number * units.factors.get(unit, 1)


def parse_quantity(value: object, dimension: Dimension) -> float:
    """A number in the dimension's own unit, or a text that carries its unit. Raises ValueError.

    >>> parse_quantity("500 FIT", Dimension.RATE), parse_quantity("6 months", Dimension.DURATION)
    (5e-07, 4380.0)
    """
    if type(value) is float and math.isfinite(value):
        return value + 0.0
    if value is None or (isinstance(value, str) and not value.strip()):
        raise ValueError(PROBLEMS.message("blank"))
    if isinstance(value, bool) or not isinstance(value, str | Real | Decimal):
        raise ValueError(
            PROBLEMS.message("wrong_type.quantity", value=quoted(value), examples=_UNITS[dimension].examples)
        )
    try:
        exact = _parse_text(value, dimension) if isinstance(value, str) else value
        number = float(exact)
    except OverflowError:
        raise ValueError(PROBLEMS.message("out_of_range.number")) from None
    if not math.isfinite(number):
        raise ValueError(PROBLEMS.message("not_finite.given", number=number))
    if number == 0 and exact != 0:
        raise ValueError(PROBLEMS.message("out_of_range.number"))
    return number + 0.0  # -0.0 becomes 0.0


def _shortest(number: Decimal) -> str:
    """Every digit of the number, with an exponent only where it would otherwise be hard to read."""
    number = number.normalize()
    return f"{number:f}" if not number or -4 < number.adjusted() < 12 else f"{number:E}".replace("E+", "E")


def _format_duration(hours: float) -> str:
    for unit, size, step in (
        ("y", HOURS_PER_YEAR, 1),
        ("months", HOURS_PER_MONTH, 1),
        ("y", HOURS_PER_YEAR, 10),
        ("d", 24, 1),
    ):
        if hours >= max(size, 96) and (Fraction(hours) * step / size).denominator == 1:
            text = f"{_shortest(Decimal(hours) / size)} {unit}"
            if parse_quantity(text, Dimension.DURATION) == hours:
                return "1 month" if hours == HOURS_PER_MONTH else text
    if 0 < hours < 1:
        for unit, count in (("min", round(hours * 60)), ("s", round(hours * 3600))):
            if parse_quantity(f"{count} {unit}", Dimension.DURATION) == hours:
                return f"{count} {unit}"
        seconds = f"{_shortest(Decimal(f'{hours * 3600:.12g}'))} s"
        if len(seconds) < len(f"{hours} h") and parse_quantity(seconds, Dimension.DURATION) == hours:
            return seconds
    return f"{_shortest(Decimal(repr(hours)))} h"


def format_quantity(value: float, dimension: Dimension) -> str:
    """Text that `parse_quantity` reads back as the very same float.

    >>> format_quantity(35040, Dimension.DURATION), format_quantity(5e-7, Dimension.RATE)
    ('4 y', '500 FIT')
    >>> format_quantity(parse_quantity("4.2 s", Dimension.DURATION), Dimension.DURATION)
    '4.2 s'
    """
    value = float(value)
    number = Decimal(repr(value))
    if dimension == Dimension.DURATION:
        return _format_duration(value)
    if dimension == Dimension.RATE:
        return f"{_shortest(number.scaleb(9))} FIT" if 1e-11 <= value < 1e-3 else f"{_shortest(number)} /h"
    if dimension == Dimension.FREQUENCY:
        return f"{_shortest(number)} /y"
    if dimension == Dimension.FRACTION and (value == 0 or value >= 1e-3):
        return f"{_shortest(number.scaleb(2))} %"
    return _shortest(number)


def format_scientific(value: float, digits: int = 3) -> str:
    """
    >>> format_scientific(0.0022669), format_scientific(0)
    ('2.27E-3', '0')
    """
    if not math.isfinite(value):
        return "∞"
    if value == 0:
        return "0"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    return f"{mantissa}E{int(exponent)}"


def format_rrf(value: float | str, digits: int = 3, *, target: float | None = None) -> str:
    """A risk reduction factor to three figures. A miss is never rounded up to its `target`, nor a pass below it.

    >>> format_rrf(441.1), format_rrf(12345), format_rrf(399.8, target=400)
    ('441', '12,300', '399')
    """
    value = float(value)  # a result writes infinity as "inf"
    if not math.isfinite(value) or value >= 1e9:
        return format_scientific(value, digits)
    number = Decimal(f"{value:.12g}")
    step = Decimal(1).scaleb(number.adjusted() - digits + 1)
    shown = number.quantize(step, ROUND_HALF_UP)
    if target is not None:
        required = Decimal(f"{target:.12g}")
        if number < required <= shown:
            shown = number.quantize(step, ROUND_FLOOR)
        elif shown < required <= number:
            return format_rrf(value, digits + 1, target=target)
    return f"{shown.normalize():,f}"


def format_required_rrf(value: float) -> str:
    """Rounded up, so that a requirement never reads as less than it is, nor as the edge of the band below.

    >>> format_required_rrf(1003.98), format_required_rrf(1000.0000000001), format_required_rrf(33.333)
    ('1,004', '1,000', '33.4')
    """
    if not math.isfinite(value) or value >= 1e9:
        return format_scientific(value)
    number = Decimal(f"{value:.12g}")
    step = Decimal(1).scaleb(min(number.adjusted() - 2, 0))
    return f"{number.quantize(step, ROUND_CEILING).normalize():,f}"
