"""What an engineer should know before relying on a sized bank."""

from collections.abc import Iterator

from sifcalc.documents import Json
from sifcalc.findings import ERROR, INFO, WARNING, Finding
from sifcalc.hydraulics.sizing.bank import VOLUME_DESIGN_FACTORS, SizedBank
from sifcalc.hydraulics.sizing.finding_texts import TEXTS
from sifcalc.hydraulics.units import PSI, Measure, System, figure, show

METHOD_A_LIMIT = 5015 * PSI
USUAL_COMPRESSION = 4


def findings(sized: SizedBank, rapid: Json | None) -> list[Json]:
    """`message` is in the document's units, and `us` and `si` have it in each."""
    by_system = {system.value: list(_findings(sized, rapid, system)) for system in System}
    return [
        finding.as_json() | {system: str(found[index].message) for system, found in by_system.items()}
        for index, finding in enumerate(by_system[sized.bank.units])
    ]


def _findings(sized: SizedBank, rapid: Json | None, system: System) -> Iterator[Finding]:
    def volume(amount: float) -> str:
        return show(amount, Measure.VOLUME, system)

    def pressure(level: float) -> str:
        return show(level, Measure.ABSOLUTE_PRESSURE, system)

    bank, duty, precharge = sized.bank, sized.duty, sized.precharged.pressure
    if bank.installed_bottles and bank.installed_bottles < sized.bottles:
        usable = volume(sized.efficiency * sized.bank_volume)
        yield TEXTS.finding(
            "too_few_bottles",
            ERROR,
            installed_bottles=f"{bank.installed_bottles:,}",
            bottles=f"{sized.bottles:,}",
            usable=usable,
            needed=volume(duty.volume),
        )
    if bank.method == "A" and duty.charged > METHOD_A_LIMIT * (1 + 1e-9):
        yield TEXTS.finding(
            "ideal_gas_out_of_range", ERROR, limit=pressure(METHOD_A_LIMIT), charged=pressure(duty.charged)
        )

    if rapid is None:
        yield TEXTS.finding("rapid_discharge.condenses", WARNING, method=bank.method)
    else:
        enough = rapid["bottles"] <= (bank.installed_bottles or sized.bottles)
        yield TEXTS.finding(
            f"rapid_discharge.{'enough' if enough else 'short'}{'_ideal_gas' if bank.method == 'A' else ''}",
            INFO if enough and bank.method == "B" else WARNING,
            method=bank.method,
            usable=volume(rapid["usable_volume"]),
            needed=volume(duty.volume),
            bottles=f"{rapid['bottles']:,}",
        )

    if sized.factor < VOLUME_DESIGN_FACTORS[bank.method]:
        yield TEXTS.finding(
            "low_design_factor",
            WARNING,
            factor=figure(sized.factor),
            usual=VOLUME_DESIGN_FACTORS[bank.method],
            method=bank.method,
        )
    if precharge > duty.minimum * (1 + 1e-9):
        yield TEXTS.finding("precharge_above_minimum", WARNING, precharge=pressure(precharge))
    if precharge < duty.ambient * (1 - 1e-9):
        yield TEXTS.finding("precharge_below_ambient", WARNING, ambient=pressure(duty.ambient))
    if (ratio := sized.charged.density / sized.precharged.density) > USUAL_COMPRESSION:
        yield TEXTS.finding("high_compression", WARNING, ratio=figure(ratio, 3))
