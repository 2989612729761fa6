"""The `accumulator` and `hydraulic_sizing` documents."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field, ValidationError, model_validator

from sifcalc.errors import DocumentError, problems_from
from sifcalc.hydraulics import units as quantity
from sifcalc.hydraulics.nitrogen import check_pressure, check_temperature
from sifcalc.hydraulics.sizing.problem_texts import PROBLEMS
from sifcalc.hydraulics.units import System
from sifcalc.quantities import Strict, between, number_or_text
from sifcalc.sif.document import Name, Text
from sifcalc.units import Dimension, parse_quantity

MAX_ACTUATORS = 50
MAX_BOTTLES = 100_000
MAX_ASSUMPTIONS = 50
SEAWATER_DENSITY = 1025.0


Number = Annotated[
    float, BeforeValidator(lambda value: parse_quantity(value, Dimension.NUMBER)), number_or_text("A plain number.")
]
GasTemperature = Annotated[quantity.Temperature, AfterValidator(check_temperature)]
GasPressure = Annotated[quantity.AbsolutePressure, AfterValidator(check_pressure)]
StatedGasPressure = Annotated[quantity.Pressure, AfterValidator(check_pressure)]
LiquidDensity = Annotated[quantity.Density, between(500, 2500, "A liquid's density is from 500 to 2,500 kg/m³.")]
DesignFactor = Annotated[Number, between(1, 5, "A design factor is from 1 to 5.")]
Strokes = Annotated[int, Field(ge=0, le=1000, strict=True)]


class Bank(Strict):
    """What both documents say of the bottles."""

    kind: str
    name: Name = ""
    units: System = Field(System.US, description="Of the text in the result. By default that of the pressures given.")
    method: Literal["A", "B"] = Field(description="API 16D Method A (ideal gas) or Method B (real nitrogen).")
    bottle_volume: quantity.Volume = Field(description="The gas that one bottle holds when it has no liquid in it.")
    temperature: GasTemperature = Field(description="Of the gas in service.")
    precharge_temperature: GasTemperature | None = Field(None, description="Where the precharge is set, if it differs.")
    volume_design_factor: DesignFactor | None = Field(None, description="By default 1.5 in Method A, and 1.4 in B.")
    installed_bottles: int | None = Field(None, ge=1, le=MAX_BOTTLES, strict=True, description="To check a bank.")
    assumptions: list[Text] = Field([], max_length=MAX_ASSUMPTIONS, description="Inputs that are assumed or inferred.")


class Accumulator(Bank):
    functional_volume: quantity.Volume
    charged_pressure: GasPressure
    minimum_operating_pressure: GasPressure
    ambient_pressure: GasPressure = Field(description="What the bank discharges into: the sea or the air.")
    precharge_pressure: GasPressure | None = Field(None, description="By default the best precharge.")


class Shear(Strict):
    closing_area: quantity.Area = Field(description="C1, on which the control fluid closes the ram.")
    rod_area: quantity.AreaOrZero = Field(description="C2, on which the well pressure opposes it.")
    constant: Annotated[Number, between(0.01, 10, "A shear constant is from 0.01 to 10.")] = Field(
        description="C3, from the maker's tests for this ram and grade of pipe."
    )
    outer_diameter: quantity.Length
    inner_diameter: quantity.LengthOrZero
    yield_strength: quantity.Stress
    well_pressure: quantity.PressureDifferenceOrZero = Field(description="Above the surrounding sea or air.")


class Actuator(Strict):
    name: Annotated[Name, Field(min_length=1)]
    count: int = Field(1, ge=1, le=1000, strict=True)
    close_volume: quantity.VolumeOrZero = Field(description="Zero where a spring closes it.")
    open_volume: quantity.VolumeOrZero
    closings: Strokes = 1
    openings: Strokes = 1
    operating_pressure: quantity.PressureDifference | None = Field(
        None, description="Above the surrounding sea or air."
    )
    working_pressure: quantity.PressureDifference | None = Field(None, description="What it must close against.")
    closing_ratio: Annotated[Number, between(0.1, 1000, "A closing ratio is from 0.1 to 1,000.")] | None = None
    shear: Shear | None = None

    @model_validator(mode="after")
    def _moves(self) -> Self:
        if not (self.closings * self.close_volume or self.openings * self.open_volume):
            raise ValueError(PROBLEMS.message("needed.volume"))
        return self


class Sizing(Bank):
    supply_pressure: StatedGasPressure = Field(description="At the pumps, to which the bank is charged.")
    precharge_pressure: StatedGasPressure | None = Field(None, description="By default the best precharge.")
    water_depth: Annotated[quantity.DistanceOrZero, between(0, 11_000, "A water depth is at most 11,000 m.")] = 0.0
    air_gap: Annotated[quantity.DistanceOrZero, between(0, 200, "An air gap is at most 200 m.")] = Field(
        0.0, description="The height of the pumps above the sea, or above a bank that is not under water."
    )
    seawater_density: LiquidDensity = SEAWATER_DENSITY
    control_fluid_density: LiquidDensity | None = Field(None, description="Needed with a water depth or an air gap.")
    pressure_margin: quantity.PressureDifferenceOrZero = Field(0.0, description="For losses in regulators and lines.")
    strokes_at_larger_volume: bool = Field(False, strict=True, description="Count both ways at the larger volume.")
    actuators: list[Actuator] = Field(min_length=1, max_length=MAX_ACTUATORS)


B = TypeVar("B", bound=Bank)


def usual_system(document: Mapping[str, Any]) -> System:
    """
    >>> usual_system({"supply_pressure": "200 barg"}).value
    'si'
    """
    pressure = str(document.get("supply_pressure", document.get("charged_pressure"))).lower()
    return System.US if "psi" in pressure or "ksi" in pressure else System.SI


def read(model: type[B], document: Mapping[str, Any]) -> B:
    try:
        return model.model_validate({"units": usual_system(document), **document})
    except ValidationError as error:
        raise DocumentError(problems_from(error)) from None
