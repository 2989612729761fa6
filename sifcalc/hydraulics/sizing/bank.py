"""An accumulator bank by API 16D Method A or B: both isothermal, on an ideal gas or on real nitrogen."""

import math
from dataclasses import dataclass

from sifcalc.errors import DocumentError, Problem
from sifcalc.hydraulics.nitrogen import Gas, OutOfRange, State, nitrogen
from sifcalc.hydraulics.sizing.document import MAX_BOTTLES, Bank
from sifcalc.hydraulics.sizing.problem_texts import PROBLEMS
from sifcalc.hydraulics.units import Measure, show

VOLUME_DESIGN_FACTORS = {"A": 1.5, "B": 1.4}
CURVE_STEPS = 24


@dataclass(frozen=True)
class Duty:
    """What a bank must do. Pressures are absolute."""

    volume: float
    charged: float
    minimum: float
    ambient: float
    precharge: float | None


def best_precharge_density(charged: float, minimum: float, factor: float) -> float:
    """Where the two limits on the efficiency meet: ρ0 = 1 / (F / ρ2 − (F − 1) / ρ1).

    >>> round(best_precharge_density(300, 150, 1.5), 9)
    120.0
    """
    return 1 / (factor / minimum - (factor - 1) / charged)


def delivered(precharge: float, charged: float, end: float) -> float:
    """The share of a bottle that leaves as the gas density falls to `end`. The gas cannot outgrow the bottle.

    >>> delivered(100, 400, 200), delivered(100, 400, 50)
    (0.25, 0.75)
    """
    return min(precharge / end, 1) - precharge / charged


def bottles_for(volume: float, per_bottle: float) -> int:
    """Rounded up, but not for the last bits of a float."""
    return max(math.ceil(volume / per_bottle * (1 - 1e-12)), 1)


class SizedBank:
    """Raises DocumentError; a problem with the charged pressure is put at `charged_key`."""

    def __init__(self, bank: Bank, duty: Duty, *, charged_key: str) -> None:
        self.bank, self.duty = bank, duty
        self.factor = bank.volume_design_factor or VOLUME_DESIGN_FACTORS[bank.method]
        self.gas: Gas = nitrogen(real=bank.method == "B")
        try:
            self.charged, self.minimum, self.ambient = (
                self.gas.state(pressure, bank.temperature) for pressure in (duty.charged, duty.minimum, duty.ambient)
            )
        except OutOfRange as error:
            raise DocumentError([Problem(charged_key, str(error))]) from None
        too_close = Problem(charged_key, PROBLEMS.message("too_small.charged_pressure"))
        if self.charged.density <= self.minimum.density * (1 + 1e-9):
            raise DocumentError([too_close])
        self.precharged, self.precharge_as_set = self._precharge()

        densities = self.precharged.density, self.charged.density
        self.pressure_limited = delivered(*densities, self.minimum.density)
        self.volume_limited = delivered(*densities, self.ambient.density) / self.factor
        self.efficiency = min(self.pressure_limited, self.volume_limited)
        self.per_bottle = self.efficiency * bank.bottle_volume
        if duty.volume > MAX_BOTTLES * self.per_bottle:
            message = PROBLEMS.message("too_many.bottles", most=f"{MAX_BOTTLES:,}")
            raise DocumentError([Problem("bottle_volume", message)])
        self.bottles = bottles_for(duty.volume, self.per_bottle)
        self.bank_volume = (bank.installed_bottles or self.bottles) * bank.bottle_volume

    def _precharge(self) -> tuple[State, State]:
        """The same gas at the temperature of service, and at the one where it is filled."""
        filling = self.bank.precharge_temperature or self.bank.temperature
        try:
            if self.duty.precharge is None:
                density = best_precharge_density(self.charged.density, self.minimum.density, self.factor)
            else:
                density = self.gas.state(self.duty.precharge, filling).density
            in_service = self.gas.at_density(self.charged, density)
            as_set = self.gas.at_density(self.gas.state(self.duty.charged, filling), density)
        except OutOfRange as error:
            raise DocumentError([Problem("precharge_pressure", str(error))]) from None
        if density >= self.charged.density * (1 - 1e-9):
            shown = [
                show(each.pressure, Measure.ABSOLUTE_PRESSURE, self.bank.units) for each in (in_service, self.charged)
            ]
            message = "In service the precharge is {}, not below the charged pressure of {}, so no fluid can enter."
            raise DocumentError([Problem("precharge_pressure", message.format(*shown))])
        return in_service, as_set

    def reached(self, state: State) -> State:
        """The gas stays at its precharge once the liquid is gone, whatever the pressure outside."""
        return state if state.density > self.precharged.density else self.precharged

    def liquid_share(self, state: State) -> float:
        return 1 - self.precharged.density / self.reached(state).density

    def rapid_share(self) -> float | None:
        """What an adiabatic discharge delivers above the minimum pressure; None if the gas could condense first."""
        ends = self.precharged.density, self.charged.density
        try:
            return delivered(*ends, self.gas.at_pressure(self.charged, self.duty.minimum, adiabatic=True).density)
        except OutOfRange:
            try:
                self.gas.at_density(self.charged, self.precharged.density, adiabatic=True)
            except OutOfRange:
                return None
            return delivered(*ends, self.precharged.density)  # it is empty before it gets that cold

    def curve(self, *, adiabatic: bool) -> dict[str, list[float]]:
        """Pressure against the volume drawn from the bank, until it is empty or down to the ambient pressure."""
        charged_share = self.precharged.density / self.charged.density
        stored = self.liquid_share(self.charged) - self.liquid_share(self.ambient)
        points: dict[str, list[float]] = {"volume": [], "pressure": []}
        for index in range(CURVE_STEPS + 1):
            drawn = stored * index / CURVE_STEPS
            density = self.precharged.density / (charged_share + drawn)
            try:
                state = self.gas.at_density(self.charged, density, adiabatic=adiabatic)
                if last := adiabatic and state.pressure < self.duty.ambient:
                    state = self.gas.at_pressure(self.charged, self.duty.ambient, adiabatic=True)
                    drawn = self.precharged.density / state.density - charged_share
            except OutOfRange:
                break
            points["volume"].append(drawn * self.bank_volume)
            points["pressure"].append(state.pressure)
            if last:
                break
        return points
