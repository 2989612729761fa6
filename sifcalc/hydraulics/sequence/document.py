"""The `hydraulic_sequence` document. Values are held in SI base units, and pressure levels as absolute."""

import math
import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, field_validator, model_validator

from sifcalc.hydraulics import nitrogen, units
from sifcalc.hydraulics.sequence import limits
from sifcalc.hydraulics.sequence.problem_texts import PROBLEMS
from sifcalc.quantities import Fraction, Strict, between, number_or_text
from sifcalc.sif.document import keyword
from sifcalc.units import Dimension, parse_quantity


def _name(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError(PROBLEMS.message("wrong_type.text"))
    name = " ".join(value.split())
    if not 0 < len(name) <= limits.MAX_NAME:
        raise ValueError(PROBLEMS.message("out_of_range.name_length", most=limits.MAX_NAME))
    if re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", name):
        raise ValueError(PROBLEMS.message("not_printable.name"))
    return name


def _whole(value: object) -> int:
    number = parse_quantity(value, Dimension.NUMBER)
    if not number.is_integer():
        raise ValueError(PROBLEMS.message("wrong_type.integer"))
    return int(number)


_number: Callable[[object], float] = partial(parse_quantity, dimension=Dimension.NUMBER)
_A_NUMBER = number_or_text("A number without a unit.")
_NOT_TOO_LONG = between(0, limits.MAX_SECONDS, f"This time is at most {limits.MAX_SECONDS // 3600} h.")

Name = Annotated[str, BeforeValidator(_name)]
Number = Annotated[float, BeforeValidator(_number), _A_NUMBER]
Whole = Annotated[int, BeforeValidator(_whole), _A_NUMBER]
Cv = Annotated[Number, between(1e-4, 1e5, "A Cv is from 0.0001 to 100,000.")]
Wait = Annotated[units.SecondsOrZero, _NOT_TOO_LONG]
Span = Annotated[units.Seconds, _NOT_TOO_LONG]
Bore = Annotated[units.Length, between(1e-4, 10, "A diameter is from 0.1 mm to 10 m.")]
GasPressure = Annotated[units.Pressure, AfterValidator(nitrogen.check_pressure)]
Word = BeforeValidator(keyword)


class Fluid(Strict):
    density: Annotated[units.Density, between(500, 3000, "A liquid's density is from 500 to 3,000 kg/m³.")]
    viscosity: Annotated[units.KinematicViscosity, between(1e-7, 1, "A viscosity is from 0.1 to 1E6 cSt.")]
    bulk_modulus: Annotated[units.Stress, between(1e7, 1e11, "A bulk modulus is from 10 MPa to 100 GPa.")] = 1.4e9


class Line(Strict):
    length: units.Distance
    diameter: Bore = Field(description="Inside.")
    roughness: units.LengthOrZero = 1.5e-6
    fittings: Annotated[Number, between(0, 1e6, "The fittings' K is from 0 to 1E6.")] = 0

    @model_validator(mode="after")
    def _within_the_moody_chart(self) -> Self:
        if self.roughness > 0.05 * self.diameter:
            raise ValueError(PROBLEMS.message("too_large.roughness"))
        return self


class Valve(Strict):
    cv: Cv | None = Field(None, description="US gallons of water a minute at a drop of 1 psi.")
    orifice: Bore | None = Field(None, description="Its diameter.")
    discharge_coefficient: Annotated[Number, between(0.1, 1, "A discharge coefficient is from 0.1 to 1.")] = 0.61

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.cv is None) == (self.orifice is None):
            raise ValueError(PROBLEMS.message("one_of.valve"))
        if self.cv is not None and "discharge_coefficient" in self.model_fields_set:
            raise ValueError(PROBLEMS.message("not_allowed.discharge_coefficient"))
        return self


class Bank(Strict):
    bottles: Annotated[Whole, between(1, limits.MAX_BOTTLES, f"A bank has 1 to {limits.MAX_BOTTLES:,} bottles.")]
    bottle_volume: units.Volume = Field(description="Of the gas in a bottle that holds no liquid.")
    precharge_pressure: GasPressure = Field(description="At `temperature`.")
    temperature: Annotated[units.Temperature, AfterValidator(nitrogen.check_temperature)]
    gas: Annotated[Literal["real", "ideal"], Word] = "real"
    process: Annotated[Literal["adiabatic", "isothermal"], Word] = "adiabatic"


class Regulator(Strict):
    pressure: units.PressureDifference = Field(description="Its setting, above ambient.")
    cv: Cv | None = Field(None, description="When fully open. Without it, the regulator never limits the flow.")


class LoadPoint(Strict):
    at: Fraction = Field(description="The share of the stroke.")
    force: units.SignedForce = Field(description="Positive resists the stroke.")


class Actuator(Strict):
    """`count` alike that move together, each through a valve and a line of its own."""

    name: Name
    step: Name
    drive: Annotated[Literal["pressure", "spring", "pressure_and_spring"], Word] = "pressure"
    count: Annotated[Whole, between(1, limits.MAX_COUNT, f"A count is from 1 to {limits.MAX_COUNT}.")] = 1
    area: Annotated[units.Area, between(1e-6, 100, "An area is from 1 mm² to 100 m².")]
    return_area: units.AreaOrZero | None = Field(None, description="That pushes liquid out; by default `area`.")
    stroke: Annotated[units.Length, between(1e-4, 100, "A stroke is from 0.1 mm to 100 m.")]
    mass: Annotated[units.Mass, between(1e-3, 1e7, "A moving mass is from 1 g to 10,000 t.")]
    spring_rate: units.StiffnessOrZero = 0
    spring_preload: units.ForceOrZero = Field(0, description="The spring's force where it is least compressed.")
    friction: units.ForceOrZero = 0
    load: list[LoadPoint] = Field([], max_length=limits.MAX_LOAD_POINTS)
    opening_time: Wait = 0
    valve: Valve
    line: Line | None = None
    return_valve: Valve | None = Field(None, description="By default one like `valve`.")
    return_line: Line | None = Field(None, description="By default one like `line`.")

    @field_validator("load")
    @classmethod
    def _in_order(cls, points: list[LoadPoint]) -> list[LoadPoint]:
        if any(after.at - before.at < 1e-6 for before, after in pairwise(points)):
            raise ValueError(PROBLEMS.message("out_of_order.load"))
        return points


class Step(Strict):
    name: Name
    after: list[Name] = Field([], max_length=limits.MAX_STEPS)
    delay: Wait = Field(0, description="From the end of the steps in `after`, or else from the start.")


class Pump(Strict):
    flow: units.Flow
    cut_in: units.Pressure
    cut_out: GasPressure

    @model_validator(mode="after")
    def _has_a_band(self) -> Self:
        if self.cut_in >= self.cut_out:
            raise ValueError(PROBLEMS.message("out_of_order.pump"))
        return self


class Recharge(Strict):
    pumps: list[Pump] = Field(min_length=1, max_length=limits.MAX_PUMPS)
    conduit: Line | None = None
    height: units.DistanceOrZero = Field(0, description="Of the pumps above the bank.")
    start_pressure: GasPressure | None = Field(None, description="Of the bank. By default it starts empty.")
    volume: units.Volume | None = Field(None, description="The liquid to put into the bank.")
    pressure: GasPressure | None = Field(None, description="Or the pressure to bring the bank to.")
    limit: Span

    @model_validator(mode="after")
    def _one_goal(self) -> Self:
        if (self.volume is None) == (self.pressure is None):
            raise ValueError(PROBLEMS.message("one_of.recharge_goal"))
        return self


class Sequence(Strict):
    kind: Annotated[Literal["hydraulic_sequence"], Word]
    name: Annotated[str, Field(max_length=200)] = ""
    ambient_pressure: units.Pressure = units.ATMOSPHERE
    supply_pressure: GasPressure = Field(description="Constant, or of the bank at the start.")
    fluid: Fluid
    bank: Bank | None = None
    regulator: Regulator | None = None
    supply_line: Line | None = None
    return_line: Line | None = None
    back_pressure: units.PressureDifferenceOrZero = Field(0, description="Where the return ends, above ambient.")
    steps: list[Step] = Field(min_length=1, max_length=limits.MAX_STEPS)
    actuators: list[Actuator] = Field(min_length=1, max_length=limits.MAX_ACTUATORS)
    recharge: Recharge | None = None
    time_limit: Span = 600
    tolerance: Annotated[Number, between(1e-10, 1e-5, "The tolerance is from 1E-10 to 1E-5.")] = 1e-7
    units: Annotated[Literal["si", "us"], Word] = Field("si", description="Of messages, tables and charts.")


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4
