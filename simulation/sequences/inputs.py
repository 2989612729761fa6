"""Every input of a sequence, with its label: what the form asks for and the page lists."""

from dataclasses import dataclass
from typing import Any

from sifcalc.documents import Json
from sifcalc.hydraulics.sequence import limits


@dataclass(frozen=True)
class Input:
    """`key` is its path in the document, or in a row. `blank` says what applies without it; `like` is an example."""

    key: str
    label: str
    like: str = ""
    blank: str = ""
    help: str = ""
    choices: tuple[tuple[str, str], ...] = ()
    kind: str = "text"  # or "number", "load", "step" or "steps"
    label_alone: str = ""  # for an alternative, where it is shown without the input that it stands in for


@dataclass(frozen=True)
class Group:
    """`switch` names the form's choice that must be "yes" for the group to count."""

    title: str
    inputs: tuple[Input, ...]
    help: str = ""
    switch: str = ""
    folded: bool = False


@dataclass(frozen=True)
class Rows:
    """A list in the document."""

    key: str
    title: str
    noun: str
    most: int
    groups: tuple[Group, ...]
    help: str = ""
    switch: str = ""

    @property
    def inputs(self) -> list[Input]:
        return [each for group in self.groups for each in group.inputs]


def _line(key: str, name: str, blank: str = "No line") -> tuple[Input, ...]:
    return (
        Input(f"{key}.length", f"{name} length", blank=blank),
        Input(f"{key}.diameter", f"{name} bore"),
        Input(f"{key}.roughness", f"{name} roughness", blank="0.0015 mm"),
        Input(f"{key}.fittings", f"{name} fittings, K", blank="0", kind="number"),
    )


def _valve(key: str, name: str, blank: str = "") -> tuple[Input, ...]:
    return (
        Input(f"{key}.cv", f"{name} Cv", blank=blank, kind="number"),
        Input(f"{key}.orifice", f"Or {name.lower()} orifice", label_alone=f"{name.lower()} orifice"),
        Input(f"{key}.discharge_coefficient", f"{name} orifice Cd", blank="0.61", kind="number"),
    )


DRIVES = (("pressure", "Pressure"), ("spring", "Spring, as it vents"), ("pressure_and_spring", "Pressure and spring"))
SUPPLY = Group(
    "Supply and fluid",
    (
        Input("supply_pressure", "Supply pressure", "200 barg or 2900 psig", help="Of a bank, at the start."),
        Input("ambient_pressure", "Ambient pressure", blank="1 atm", help="At the actuators."),
        Input("fluid.density", "Density", "870 kg/m3 or 7.3 lb/gal"),
        Input("fluid.viscosity", "Viscosity", "100 cSt", help="At the lowest temperature."),
        Input("fluid.bulk_modulus", "Bulk modulus", blank="1400 MPa"),
        Input("regulator.pressure", "Regulator setting", blank="No regulator", help="Above ambient, in bar or psi."),
        Input("regulator.cv", "Regulator Cv", blank="No limit on flow", kind="number"),
        Input("back_pressure", "Back pressure", blank="0", help="Of the return, above ambient."),
    ),
    "Type each value with its unit, US or SI. A pressure level is gauge (psig, barg) or absolute (psia, bara), "
    "and gauge counts from the atmosphere at any depth.",
)
BANK = Group(
    "Accumulator bank",
    (
        Input("bank.bottles", "Bottles", kind="number"),
        Input("bank.bottle_volume", "Gas volume of a bottle", "50 L or 13.8 gal"),
        Input("bank.precharge_pressure", "Precharge", "100 barg or 1500 psig", help="At this temperature."),
        Input("bank.temperature", "Temperature", "20 degC or 68 degF"),
        Input("bank.gas", "Nitrogen", choices=(("real", "Real gas"), ("ideal", "Ideal gas"))),
        Input("bank.process", "Discharge", choices=(("adiabatic", "Adiabatic"), ("isothermal", "Isothermal"))),
    ),
    switch="has_bank",
)
LINES = Group(
    "Shared lines",
    (*_line("supply_line", "Supply line"), *_line("return_line", "Return line")),
    "Each carries the flows of all actuators together.",
)
STEPS = Rows(
    "steps",
    "Steps",
    "step",
    limits.MAX_STEPS,
    (
        Group(
            "",
            (
                Input("name", "Name"),
                Input("delay", "Delay", blank="0 s"),
                Input("after", "Starts after", kind="steps"),
            ),
        ),
    ),
    "A step starts once those that it comes after have ended, or else at time zero, plus its delay. "
    "Its time goes to the step of the same name in the SIF's time budget.",
)
ACTUATORS = Rows(
    "actuators",
    "Actuators",
    "actuator",
    limits.MAX_ACTUATORS,
    (
        Group(
            "",
            (
                Input("name", "Name"),
                Input("step", "Moves in step", kind="step"),
                Input("drive", "Driven by", choices=DRIVES),
                Input("count", "Count", blank="1", kind="number"),
                Input("area", "Piston area", "50 cm2 or 7.75 in2"),
                Input("stroke", "Stroke", "150 mm or 6 in"),
                Input("mass", "Moving mass", "25 kg or 55 lb"),
                Input("friction", "Friction", blank="0"),
                Input("spring_rate", "Spring rate", blank="0"),
                Input("spring_preload", "Spring preload", blank="0"),
                Input("load", "Load", blank="None", kind="load", help='A force, or lines such as "80 %: 3 kN".'),
                *_valve("valve", "Valve"),
                Input("opening_time", "Valve opening time", blank="0 s"),
                *_line("line", "Line"),
            ),
        ),
        Group(
            "Return side",
            (
                Input("return_area", "Return area", blank="As the piston area", help="0 if single-acting."),
                *_valve("return_valve", "Return valve", "As the valve"),
                *_line("return_line", "Return line", "As the line"),
            ),
            folded=True,
        ),
    ),
    "A row is a set of like actuators, each with a valve and a line of its own. A positive load resists the stroke.",
)
RECHARGE = Group(
    "Recharge",
    (
        Input("recharge.limit", "Time allowed", "15 min"),
        Input("recharge.volume", "Volume to put in"),
        Input("recharge.pressure", "Or pressure to reach", label_alone="pressure to reach"),
        Input("recharge.start_pressure", "Bank starts at", blank="Empty"),
        *_line("recharge.conduit", "Conduit"),
        Input("recharge.height", "Height of pumps above bank", blank="0"),
    ),
    switch="has_recharge",
)
PUMPS = Rows(
    "recharge.pumps",
    "Pumps",
    "pump",
    limits.MAX_PUMPS,
    (
        Group(
            "",
            (
                Input("flow", "Flow", "95 L/min or 25 gpm"),
                Input("cut_in", "Cuts in at", "180 barg or 2600 psig"),
                Input("cut_out", "Cuts out at", "200 barg or 2900 psig"),
            ),
        ),
    ),
    "Pressures are those at the pumps.",
    switch="has_recharge",
)
SETTINGS = Group(
    "Simulation",
    (
        Input("units", "Results in", choices=(("si", "SI units"), ("us", "US units"))),
        Input("time_limit", "Time limit", blank="600 s"),
        Input("tolerance", "Solver tolerance", blank="1E-7", kind="number"),
    ),
)
SECTIONS: tuple[Group | Rows, ...] = (SUPPLY, BANK, LINES, STEPS, ACTUATORS, RECHARGE, PUMPS, SETTINGS)


def value_at(document: Any, key: str) -> Any:
    for part in key.split("."):
        document = document.get(part) if isinstance(document, dict) else None
    return document


def put(document: Json, key: str, value: Any) -> None:
    *parents, last = key.split(".")
    for part in parents:
        document = document.setdefault(part, {})
    document[last] = value


def load_text(points: list[Json]) -> str:
    """
    >>> load_text([{"at": "0 %", "force": "3 kN"}]), load_text([{"at": 0.8, "force": "3 kN"}])
    ('3 kN', '0.8: 3 kN')
    """
    if len(points) == 1 and points[0]["at"] == "0 %":
        return str(points[0]["force"])
    return "\n".join(f"{point['at']}: {point['force']}" for point in points)


def load_points(text: str) -> list[Json]:
    """Raises ValueError."""
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) == 1 and ":" not in lines[0]:
        return [{"at": "0 %", "force": lines[0]}]
    points = [line.partition(":") for line in lines]
    if not all(colon for _, colon, _ in points):
        raise ValueError('Write each line as a share of the stroke, a colon and a force: "80 %: 3 kN".')
    return [{"at": at.strip(), "force": force.strip()} for at, _, force in points]
