"""Hydraulic quantities, typed in US or SI units and held in SI base units (Pa, m, m³, kg, N, K, s).

Every quantity carries its unit: a bare number is refused, except a zero that means the same in any unit.
A pressure is either a level or a difference:

- A level says whether it is gauge ("psig", "barg", "kPa(g)") or absolute ("psia", "bara", "kPa(a)"), and is held
  absolute. Gauge counts from the standard atmosphere at any depth. A plain "psi" is refused, except in
  `AbsolutePressure` (the `accumulator` document), where it is absolute.
- A difference (above the surrounding sea, across a valve, a stress) is a plain "psi", "bar" or "MPa".
"""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from math import floor, log10
from typing import Annotated

from pydantic import BeforeValidator, WithJsonSchema

from sifcalc.errors import quoted
from sifcalc.problem_texts import PROBLEMS
from sifcalc.units import Dimension, parse_quantity

GRAVITY = 9.80665
ATMOSPHERE = 101_325.0
INCH = 0.0254
FOOT = 0.3048
POUND = 0.45359237
POUND_FORCE = POUND * GRAVITY
PSI = POUND_FORCE / INCH**2
BAR = 1e5
GALLON = 231 * INCH**3
LITRE = 1e-3
ZERO_CELSIUS = 273.15
_SMALLEST, _LARGEST = 1e-12, 1e12  # in SI units; beyond them products of inputs lose all meaning


class System(StrEnum):
    US = "us"
    SI = "si"


class Measure(StrEnum):
    ABSOLUTE_PRESSURE = "absolute pressure"  # a level, shown absolute
    GAUGE_PRESSURE = "gauge pressure"  # a level, held absolute like any other, shown gauge
    PRESSURE_DIFFERENCE = "pressure difference"
    STRESS = "stress"
    VOLUME = "volume"
    LENGTH = "length"  # shown in in or mm
    DISTANCE = "distance"  # a length shown in ft or m
    AREA = "area"
    MASS = "mass"
    FORCE = "force"
    STIFFNESS = "stiffness"
    FLOW = "flow"
    TEMPERATURE = "temperature"
    DENSITY = "density"
    VISCOSITY = "dynamic viscosity"
    KINEMATIC_VISCOSITY = "kinematic viscosity"
    TIME = "time"


@dataclass(frozen=True)
class Unit:
    factor: float
    offset: float = 0.0


def _table(*rows: tuple[str, float]) -> dict[str, Unit]:
    return {spelling: Unit(factor) for spellings, factor in rows for spelling in spellings.split()}


_PLAIN = _table(
    ("pa", 1), ("kpa", 1e3), ("mpa n/mm2", 1e6), ("gpa", 1e9), ("bar", BAR), ("psi", PSI), ("ksi", 1000 * PSI),
    ("kgf/cm2 kg/cm2", GRAVITY * 1e4),
)  # fmt: skip
_LEVELS = {
    f"{name}{suffix}": Unit(unit.factor, offset)
    for name, unit in _PLAIN.items()
    for suffixes, offset in (("a (a) abs (abs) absolute", 0.0), ("g (g) gauge (gauge)", ATMOSPHERE))
    for suffix in suffixes.split()
} | {"atm": Unit(ATMOSPHERE)}
_DIFFERENCES = _PLAIN | {"psid": Unit(PSI), "bard": Unit(BAR)}
_LENGTHS = _table(("m", 1), ("km", 1e3), ("cm", 1e-2), ("mm", 1e-3), ("um μm", 1e-6)) | _table(
    ('in inch inches "', INCH), ("ft foot feet", FOOT)
)
_VOLUMES = _table(
    ("m3", 1), ("l litre litres liter liters dm3", LITRE), ("ml cm3 cc", 1e-6), ("in3", INCH**3), ("ft3", FOOT**3),
    ("gal gallon gallons usgal", GALLON), ("bbl", 42 * GALLON),
)  # fmt: skip
_AREAS = {f"{name}2": Unit(_LENGTHS[name].factor ** 2) for name in ("m", "cm", "mm", "in", "ft")}
_FORCES = _table(("n", 1), ("kn", 1e3), ("lbf", POUND_FORCE), ("kip kips", 1000 * POUND_FORCE), ("kgf", GRAVITY))
_TIMES = _table(("ms", 1e-3), ("s sec second seconds 초", 1), ("min minute minutes 분", 60), ("h hr hour hours", 3600))
_FAHRENHEIT = Unit(5 / 9, ZERO_CELSIUS - 32 * 5 / 9)


def _ratios(above: dict[str, Unit], below: dict[str, Unit]) -> dict[str, Unit]:
    return {f"{a}/{b}": Unit(above[a].factor / below[b].factor) for a in above for b in below}


_MASSES = _table(("kg", 1), ("g", 1e-3), ("t tonne tonnes", 1e3), ("lb lbs lbm", POUND))
_GRADIENTS = _table(("psi/ft", PSI / FOOT / GRAVITY), ("kpa/m", 1e3 / GRAVITY), ("bar/m", BAR / GRAVITY))
_DENSITIES = _ratios(_MASSES, _VOLUMES) | _table(("ppg", POUND / GALLON)) | _GRADIENTS

# For each measure: the units that are read, then the US and the SI unit that it is shown in.
_MEASURES: dict[Measure, tuple[dict[str, Unit], str, str]] = {
    Measure.ABSOLUTE_PRESSURE: (_LEVELS, "psia", "bara"),
    Measure.GAUGE_PRESSURE: (_LEVELS, "psig", "barg"),
    Measure.PRESSURE_DIFFERENCE: (_DIFFERENCES, "psi", "bar"),
    Measure.STRESS: (_PLAIN, "psi", "MPa"),
    Measure.VOLUME: (_VOLUMES, "gal", "L"),
    Measure.LENGTH: (_LENGTHS, "in", "mm"),
    Measure.DISTANCE: (_LENGTHS, "ft", "m"),
    Measure.AREA: (_AREAS, "in²", "cm²"),
    Measure.MASS: (_MASSES, "lb", "kg"),
    Measure.FORCE: (_FORCES, "lbf", "kN"),
    Measure.STIFFNESS: (_ratios(_FORCES, _LENGTHS), "lbf/in", "N/mm"),
    Measure.FLOW: (_ratios(_VOLUMES, _TIMES) | _table(("gpm", GALLON / 60), ("lpm", LITRE / 60)), "gal/min", "L/min"),
    Measure.TEMPERATURE: (
        {"k": Unit(1)}
        | dict.fromkeys(("degc", "°c", "c"), Unit(1, ZERO_CELSIUS))
        | dict.fromkeys(("degf", "°f", "f"), _FAHRENHEIT),
        "°F",
        "°C",
    ),
    Measure.DENSITY: (_DENSITIES, "lb/ft³", "kg/m³"),
    Measure.VISCOSITY: (_table(("pas", 1), ("mpas cp", 1e-3)), "cP", "mPa·s"),
    Measure.KINEMATIC_VISCOSITY: (_table(("m2/s", 1), ("mm2/s cst", 1e-6)), "cSt", "mm²/s"),
    Measure.TIME: (_TIMES, "s", "s"),
}  # fmt: skip
LEVELS = (Measure.ABSOLUTE_PRESSURE, Measure.GAUGE_PRESSURE)

_NUMBER_AND_UNIT = re.compile(r"([-+−]?\s*[0-9.,][0-9., ]*(?:[eE][-+]?[0-9]+)?)(.*)", re.DOTALL)


def _key(unit: str) -> str:
    return re.sub(r"[\s^·*.]", "", unicodedata.normalize("NFKC", unit.replace("º", "°")).lower())


def unit_of(measure: Measure, system: System | str) -> str:
    """
    >>> unit_of(Measure.GAUGE_PRESSURE, "us"), unit_of(Measure.VOLUME, "si")
    ('psig', 'L')
    """
    _, us, si = _MEASURES[measure]
    return us if System(system) == System.US else si


def split(text: str) -> tuple[str, str]:
    """The number and the unit as typed; both are empty if the text does not start with a number."""
    match = _NUMBER_AND_UNIT.fullmatch(text.strip()) if len(text) <= 80 else None
    return (match[1].strip(), match[2].strip()) if match else ("", "")


def _unit(typed: str, measure: Measure, *, plain_is_absolute: bool) -> Unit:
    units, us, si = _MEASURES[measure]
    key = _key(typed)
    if key in units:
        return units[key]
    if measure in LEVELS and key in _PLAIN:
        if plain_is_absolute:
            return _PLAIN[key]
        gauge, absolute = (f"{key}g", f"{key}a") if key in ("psi", "bar") else (f"{typed}(g)", f"{typed}(a)")
        raise ValueError(PROBLEMS.message("ambiguous.pressure", gauge=gauge, absolute=absolute))
    if measure in (Measure.PRESSURE_DIFFERENCE, Measure.STRESS) and key in _LEVELS:
        raise ValueError(PROBLEMS.message("wrong_unit.difference", measure=measure, us=us, si=si))
    name = "pressure" if measure in LEVELS else measure
    raise ValueError(PROBLEMS.message("wrong_unit.hydraulic", typed=quoted(typed), name=name, us=us, si=si))


def parse(value: object, measure: Measure, *, plain_is_absolute: bool = False) -> float:
    """A text with its unit, in SI base units. A pressure level comes back absolute. Raises ValueError.

    >>> parse("2 barg", Measure.GAUGE_PRESSURE), parse("2 bara", Measure.GAUGE_PRESSURE)
    (301325.0, 200000.0)
    """
    _, us, si = _MEASURES[measure]
    if value is None or (isinstance(value, str) and not value.strip()):
        raise ValueError(PROBLEMS.message("blank"))
    digits, typed = split(str(value)) if isinstance(value, str | int | float) else ("", "")
    if not digits:
        raise ValueError(PROBLEMS.message("not_a_number.with_unit", value=quoted(value), us=us))
    number = parse_quantity(digits, Dimension.NUMBER)
    if not typed:
        if number == 0 and measure not in (*LEVELS, Measure.TEMPERATURE):
            return 0.0
        choices = " or ".join(dict.fromkeys(f'"{digits} {unit}"' for unit in (us, si)))
        raise ValueError(PROBLEMS.message("needed.unit", choices=choices))
    unit = _unit(typed, measure, plain_is_absolute=plain_is_absolute)
    result = number * unit.factor + unit.offset
    if result and not _SMALLEST <= abs(result) <= _LARGEST:
        raise ValueError(PROBLEMS.message("out_of_range.number"))
    if measure in LEVELS and result <= 0:
        raise ValueError(PROBLEMS.message("too_small.vacuum"))
    if measure == Measure.TEMPERATURE and result <= 0:
        raise ValueError(PROBLEMS.message("too_small.absolute_zero"))
    return result


def convert(value: float, measure: Measure, system: System | str) -> float:
    """A value in SI base units as a number of `unit_of(measure, system)`. Also takes a NumPy array."""
    unit = _MEASURES[measure][0][_key(unit_of(measure, system))]
    return (value - unit.offset) / unit.factor


def figure(number: float, digits: int = 4) -> str:
    """So many significant figures, but every whole digit.

    >>> figure(2459.7), figure(123.80001), figure(135000), figure(0.129814)
    ('2,460', '123.8', '135,000', '0.1298')
    """
    if abs(number) < 1e-9:
        return "0"
    decimals = max(digits - 1 - floor(log10(abs(number))), 0)
    return f"{Decimal(f'{number:.{decimals}f}').normalize():,f}"


def show(value: float, measure: Measure, system: System | str, digits: int = 4) -> str:
    """For reading, not for parsing again.

    >>> show(5000 * PSI + ATMOSPHERE, Measure.GAUGE_PRESSURE, "us"), show(GALLON, Measure.VOLUME, "si")
    ('5,000 psig', '3.785 L')
    """
    return f"{figure(convert(value, measure, system), digits)} {unit_of(measure, system)}"


def write(value: float, measure: Measure, system: System | str) -> str:
    """Text that `parse` reads back to ten figures."""
    return f"{convert(value, measure, system):.10g} {unit_of(measure, system)}"


def _reader(measure: Measure, *, zero: bool = False, signed: bool = False) -> BeforeValidator:
    def read(value: object) -> float:
        number = parse(value, measure)
        if not signed and (number < 0 or (number == 0 and not zero)):
            raise ValueError(
                PROBLEMS.message(
                    "too_small.measure",
                    measure=measure,
                    rule="cannot be negative" if zero else "must be greater than zero",
                )
            )
        return number

    return BeforeValidator(read)


def _text(*examples: str, note: str = "") -> WithJsonSchema:
    described = f"A number with its unit, such as {' or '.join(map(quoted, examples))}. {note}".strip()
    return WithJsonSchema({"type": "string", "description": described})


def _absolute(value: object) -> float:
    return parse(value, Measure.ABSOLUTE_PRESSURE, plain_is_absolute=True)


# Each type is greater than zero. Its `...OrZero` twin allows zero, and a `Signed...` one any sign.
Pressure = Annotated[float, _reader(Measure.GAUGE_PRESSURE), _text("5000 psig", "346 bara", note="Gauge or absolute.")]
AbsolutePressure = Annotated[
    float, BeforeValidator(_absolute), _text("9345 psi", "200 barg", note="Absolute unless the unit says gauge.")
]
_DIFFERENCE = _text("3000 psi", "207 bar", note="A difference: neither gauge nor absolute.")
PressureDifference = Annotated[float, _reader(Measure.PRESSURE_DIFFERENCE), _DIFFERENCE]
PressureDifferenceOrZero = Annotated[float, _reader(Measure.PRESSURE_DIFFERENCE, zero=True), _DIFFERENCE]
Stress = Annotated[float, _reader(Measure.STRESS), _text("135 ksi", "931 MPa")]
Volume = Annotated[float, _reader(Measure.VOLUME), _text("13.8 gal", "50 L")]
VolumeOrZero = Annotated[float, _reader(Measure.VOLUME, zero=True), _text("13.8 gal", "50 L")]
Length = Annotated[float, _reader(Measure.LENGTH), _text("11.8 in", "300 mm")]
LengthOrZero = Annotated[float, _reader(Measure.LENGTH, zero=True), _text("11.8 in", "300 mm")]
Distance = Annotated[float, _reader(Measure.DISTANCE), _text("100 ft", "30 m")]
DistanceOrZero = Annotated[float, _reader(Measure.DISTANCE, zero=True), _text("100 ft", "30 m")]
Area = Annotated[float, _reader(Measure.AREA), _text("379.6 in2", "2449 cm2")]
AreaOrZero = Annotated[float, _reader(Measure.AREA, zero=True), _text("52.2 in2", "337 cm2")]
Mass = Annotated[float, _reader(Measure.MASS), _text("375 lb", "170 kg")]
ForceOrZero = Annotated[float, _reader(Measure.FORCE, zero=True), _text("2000 lbf", "9 kN")]
SignedForce = Annotated[float, _reader(Measure.FORCE, signed=True), _text("2000 lbf", "-9 kN")]
StiffnessOrZero = Annotated[float, _reader(Measure.STIFFNESS, zero=True), _text("6280 lbf/in", "1100 N/mm")]
Flow = Annotated[float, _reader(Measure.FLOW), _text("25 gal/min", "95 L/min")]
Temperature = Annotated[float, _reader(Measure.TEMPERATURE), _text("34 degF", "1 degC")]
Density = Annotated[float, _reader(Measure.DENSITY), _text("8.34 lb/gal", "1000 kg/m3")]
KinematicViscosity = Annotated[float, _reader(Measure.KINEMATIC_VISCOSITY), _text("32 cSt")]
Seconds = Annotated[float, _reader(Measure.TIME), _text("45 s", "15 min")]
SecondsOrZero = Annotated[float, _reader(Measure.TIME, zero=True), _text("45 s", "15 min")]
