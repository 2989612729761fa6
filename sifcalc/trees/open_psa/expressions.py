"""Open-PSA expressions: their value at the end of the mission and, where an event can say it, their law in time."""

import math
import operator
import re
from collections.abc import Callable
from functools import reduce
from statistics import NormalDist, fmean
from typing import NamedTuple

from sifcalc.errors import quoted
from sifcalc.sif.limits import MAX_ERROR_FACTOR
from sifcalc.trees.in_time import unavailability
from sifcalc.trees.model import Event
from sifcalc.trees.open_psa import time_units
from sifcalc.trees.open_psa.source import MISSION_PARAMETER, Names, Scope
from sifcalc.xml_files import Element

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_Z95 = NormalDist().inv_cdf(0.95)
_CONVERT = "Give times in hours and rates per hour."
_MANY = range(1, 100_000)


def _weibull(scale: float, shape: float, shift: float, time: float) -> float:
    return -math.expm1(-math.pow(max(time - shift, 0.0) / scale, shape))


# The numbers of arguments that each takes, and its value.
_OPERATIONS: dict[str, tuple[range | tuple[int, ...], Callable[..., float]]] = {
    "add": (_MANY, lambda *terms: math.fsum(terms)),
    "sub": (_MANY, lambda *terms: reduce(operator.sub, terms)),
    "mul": (_MANY, lambda *terms: math.prod(terms)),
    "div": (_MANY, lambda *terms: reduce(operator.truediv, terms)),
    "min": (_MANY, lambda *terms: min(terms)),
    "max": (_MANY, lambda *terms: max(terms)),
    "mean": (_MANY, lambda *terms: fmean(terms)),
    "neg": ((1,), operator.neg),
    "abs": ((1,), abs),
    "pi": ((0,), lambda: math.pi),
    "pow": ((2,), math.pow),
    **{name: ((1,), getattr(math, name)) for name in ("exp", "log", "log10", "sqrt", "ceil", "floor")},
    "Weibull": ((4,), _weibull),
}
_LAWS = {"exponential": (2,), "GLM": (4,), "periodic-test": (4,)}
_DEVIATES = {
    "lognormal-deviate": (2, 3),
    **dict.fromkeys(("gamma-deviate", "uniform-deviate", "normal-deviate", "beta-deviate"), (2,)),
}


class Value(NamedTuple):
    number: float
    event: Event | None = None  # the same with its law in time and its uncertainty, where those can be kept
    is_time: bool = False
    varies: bool = False
    uncertain: bool = False
    units: time_units.Units = {}

    @property
    def frozen(self) -> bool:
        return self.varies and not (self.event and self.event.varies)

    @property
    def lost_spread(self) -> bool:
        return self.uncertain and not (self.event and (self.event.error_factor or self.event.gamma_shape))


def _deviate(tag: str, first: float, second: float, level: float | None = None) -> Event:
    event = Event("", "probability")
    if tag == "lognormal-deviate":
        sigma = second if level is None else math.log(second) / NormalDist().inv_cdf(level)
        factor = float(f"{math.exp(sigma * _Z95):.12g}")
        mean = math.exp(first + sigma**2 / 2) if level is None else first
        return event._replace(probability=mean, error_factor=factor if 1 <= factor <= MAX_ERROR_FACTOR else None)
    if tag == "gamma-deviate":
        return event._replace(probability=first * second, gamma_shape=first if first > 0 else None)
    if tag == "beta-deviate":
        return event._replace(probability=first / (first + second))
    return event._replace(probability=(first + second) / 2 if tag == "uniform-deviate" else first)


def _law(tag: str, arguments: list[Value]) -> Event:
    numbers = [argument.number for argument in arguments]
    if min(numbers) < 0 or (tag == "periodic-test" and not numbers[1]) or (tag == "GLM" and numbers[0] > 1):
        raise ValueError
    rate = arguments[tag == "GLM"]
    event = (rate.event or Event("", ""))._replace(type="rate", probability=0.0, rate=rate.number)
    if tag == "periodic-test":
        return event._replace(type="tested", tests=((numbers[1], numbers[2]),))
    if tag == "GLM":
        event = event._replace(probability=numbers[0])
        return event._replace(type="repairable", repair_time=1 / numbers[2]) if numbers[2] else event
    return event


def _with_declared_unit(value: Value, element: Element) -> Value:
    """Declaring hours converts nothing, so it leaves the units that the value already has."""
    return value._replace(units=time_units.declared(element.attributes.get("unit", "")) or value.units)


def _units_of(element: Element, scope: Scope, arguments: list[Value]) -> time_units.Units:
    """Refuses arguments that would be read as hours and are not."""
    tag, numbers, units = element.tag, [each.number for each in arguments], [each.units for each in arguments]
    if not any(units):
        return {}
    unit = time_units.named(next(filter(None, units)))
    if tag in time_units.LAW_ARGUMENTS:
        if not time_units.agree_in_law(tag, numbers, units):
            scope.refuse(element, f"<{tag}> works in hours, and is given a figure in {unit}. {_CONVERT}")
        return {}
    if tag != "div" and any(each.varies and not each.units for each in arguments):
        scope.refuse(element, f"<{tag}> mixes the mission time, in hours, with a figure in {unit}. {_CONVERT}")
    # The mission time may well be 8,760 h, and is no conversion factor for that.
    return time_units.of_operation(tag, [math.nan if each.varies else each.number for each in arguments], units)


class Expressions:
    def __init__(self, parameters: Names[tuple[Element, Scope]], mission_time: float) -> None:
        self._parameters = parameters
        self._known: dict[str, Value] = {}
        self._open: list[str] = []
        self.mission_time = mission_time
        if MISSION_PARAMETER in parameters.defined:
            element, scope = parameters.defined[MISSION_PARAMETER]
            given = self.parameter(MISSION_PARAMETER)
            self.mission_time = given.number
            if given.units:
                scope.refuse(element, f"The mission time is in {time_units.named(given.units)}. Convert it to hours.")
            if self.mission_time <= 0:
                scope.refuse(element, "The mission time must be longer than zero.")
            self._known = {MISSION_PARAMETER: self._time()}

    def _time(self) -> Value:
        return Value(self.mission_time, is_time=True, varies=True)

    def parameter(self, name: str) -> Value:
        if name not in self._known:
            element, scope = self._parameters.defined[name]
            if name in self._open:
                cycle = " > ".join([*self._open[self._open.index(name) :], name])
                scope.refuse(element, f"These parameters form a cycle: {cycle}.")
            self._open.append(name)
            value = self.value(scope.only_child(element, "expression"), scope)
            self._open.pop()
            if value.uncertain and value.event and not value.event.uncertainty_group:
                value = value._replace(event=value.event._replace(uncertainty_group=name))
            self._known[name] = _with_declared_unit(value, element)
        return self._known[name]

    def value(self, element: Element, scope: Scope) -> Value:
        return _with_declared_unit(self._value(element, scope), element)

    def _value(self, element: Element, scope: Scope) -> Value:
        tag = element.tag
        if tag in ("float", "int"):
            text = scope.required(element, "value")
            if not _NUMBER.fullmatch(text) or math.isinf(number := float(text)):
                scope.refuse(element, f"{quoted(text)} is not a number. Write it as 0.001 or 1e-3.")
            return Value(number)
        if tag == "bool":
            return Value(float(scope.truth(element)))
        if tag == "parameter":
            return self.parameter(self._parameters.resolve(element, scope))
        if tag == "system-mission-time":
            if element.attributes.get("unit", "hours").strip() != "hours":
                scope.refuse(element, "<system-mission-time> is supported in hours only.")
            return self._time()
        counts = _OPERATIONS[tag][0] if tag in _OPERATIONS else _LAWS.get(tag) or _DEVIATES.get(tag)
        if counts is None:
            scope.unsupported(element)
        if len(element.children) not in counts:
            scope.refuse(element, f"<{tag}> with {len(element.children)} arguments is not supported.")
        arguments = [self.value(child, scope) for child in element.children]
        units = _units_of(element, scope, arguments)
        try:
            value = self._apply(tag, arguments)
        except (ArithmeticError, ValueError):
            value = Value(math.nan)
        if not math.isfinite(value.number):
            scope.refuse(element, f"<{tag}> has no value for {', '.join(f'{a.number:g}' for a in arguments[:9])}.")
        return value._replace(units=units)

    def _apply(self, tag: str, arguments: list[Value]) -> Value:
        numbers = [argument.number for argument in arguments]
        varies, uncertain = any(a.varies for a in arguments), any(a.uncertain for a in arguments)
        if tag in _OPERATIONS:
            return Value(float(_OPERATIONS[tag][1](*numbers)), varies=varies, uncertain=uncertain)
        if tag in _DEVIATES:
            event = _deviate(tag, *numbers)
            return Value(event.probability, event, varies=varies, uncertain=True)
        event = _law(tag, arguments)
        kept = arguments[-1].is_time and not any(argument.varies for argument in arguments[:-1])
        return Value(float(unavailability(event, numbers[-1])), event if kept else None, False, varies, uncertain)

    def probability(self, element: Element, scope: Scope) -> Value:
        value = self.value(element, scope)
        if time_units.holds_a_time(value.units):
            unit = time_units.named(value.units)
            scope.refuse(element, f"This probability rests on a figure in {unit}, read as if in hours. {_CONVERT}")
        if not 0 <= value.number <= 1:
            scope.refuse(element, f"A probability is from 0 to 1, and this is {value.number:g}.")
        return value
