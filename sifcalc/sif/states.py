"""The structure function at many points in time at once.

A shared block gets an array axis of its own, over its three conditions, which is summed away at the gate that holds
all its uses.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property, reduce
from itertools import repeat
from operator import add, itemgetter

import numpy as np
from numpy.typing import NDArray

from sifcalc.sif.events import HIDDEN, Event, Kind, Tests
from sifcalc.sif.structure import Block, Gate, Node
from sifcalc.sif.votes import NIL, State, Values, voted

Array = NDArray[np.float64]
_WITHOUT_LABEL = itemgetter(*(index for index, name in enumerate(Event._fields) if name != "label"))
_WORKING, _HIDDEN, _DETECTED = range(3)


def _given(values: Values, number: int, condition: int) -> Values:
    """`values` when shared block `number` is in `condition`."""
    axis = -number - 2
    if np.ndim(values) < -axis or values.shape[axis] == 1:
        return values
    return np.take(values, [condition], axis=axis)


def _criticality(failed: Values, working: Values, number: int) -> Values:
    """The chance that shared block `number` decides, as the difference of whichever probabilities are smaller."""
    failed_anyway = _given(failed, number, _WORKING)
    by_working = _given(working, number, _WORKING) - _given(working, number, _HIDDEN)
    return np.where(failed_anyway < 0.5, _given(failed, number, _HIDDEN) - failed_anyway, by_working)


def _closing(gate: Gate, uses: Counter[int]) -> list[int]:
    """The shared blocks whose `uses` all come together at this gate and at none below."""
    return [n for n, count in gate.uses.items() if count == uses[n] and all(m.uses[n] < count for m in gate.members)]


def most_open_blocks(node: Node, uses: Counter[int]) -> int:
    """The most shared blocks whose conditions must be followed together anywhere under `node`."""
    if isinstance(node, Block) or not node.uses:
        return 0
    here = sum(count < uses[number] for number, count in node.uses.items()) + len(_closing(node, uses))
    return max(here, *(most_open_blocks(member, uses) for member in node.members))


class Snapshot:
    """States at `times`. Each of `anchors` lies strictly inside the same piece between tests as its time."""

    def __init__(self, blocks: Iterable[Block], times: Array, anchors: Array) -> None:
        self._times, self._anchors = times, anchors
        self._all_blocks = blocks
        self._ages: dict[tuple[Tests, float], Array] = {}
        self._blocks: dict[object, State] = {}
        self._gates: dict[tuple[Gate, Node | None], State] = {}

    @cached_property
    def _shared(self) -> dict[int, Block]:
        return {block.shared: block for block in self._all_blocks if block.shared is not None}

    def state(self, node: Node) -> State:
        return self._state(node, node)

    def _age(self, tests: Tests, down_time: float) -> Array:
        """The time since the last test whose repairs are over: any failure since then is still there."""
        if (tests, down_time) not in self._ages:
            cleared: Values = 0.0
            for interval, first in tests:
                last = np.floor((self._anchors - (down_time + first)) / interval) * interval
                cleared = np.maximum(cleared, last + first if first else last)
            self._ages[tests, down_time] = np.maximum(self._times - cleared, 0.0)
        return self._ages[tests, down_time]

    def _hidden_exposures(self, events: list[Event]) -> list[Array]:
        if len(events) == 1:
            return [events[0].rate * self._age(events[0].tests, events[0].down_time)]
        rates: dict[tuple[Tests, float], float] = defaultdict(float)
        for event in events:
            rates[event.tests, event.down_time] += event.rate
        return [rate * self._age(*schedule) for schedule, rate in rates.items()]

    def _constant_exposure(self, event: Event) -> Values:
        return -math.log1p(-event.probability) if event.probability < 1 else math.inf

    def _block(self, block: Block) -> State:
        key = tuple(map(_WITHOUT_LABEL, block.events))  # so that equal channels share a state
        if known := self._blocks.get(key):
            return known
        hidden_events: list[Event] = []
        exposures: list[Values] = []  # each is −ln of the probability that a hidden event is not present
        detected_exposure = detected_rate = hidden_rate = 0.0
        for event in block.events:
            if event.kind == Kind.DETECTED:
                detected_exposure += math.log1p(event.rate * event.down_time)
                detected_rate += event.rate
                continue
            hidden_rate += event.rate
            if event.kind in HIDDEN:
                hidden_events.append(event)
            elif event.probability:
                exposures.append(self._constant_exposure(event))
            else:
                exposures.append(math.log1p(event.rate * event.down_time))
        exposures += self._hidden_exposures(hidden_events)
        exponent = -reduce(add, exposures) if exposures else -0.0
        working, hidden, detected, to_detected = np.exp(exponent), -np.expm1(exponent), NIL, NIL
        if detected_rate:
            undetected, detected = math.exp(-detected_exposure), -math.expm1(-detected_exposure)
            working, hidden = undetected * working, undetected * hidden
            to_detected = working * detected_rate
        state = self._blocks[key] = State(working, hidden, detected, working * hidden_rate, to_detected)
        return state

    def _state(self, node: Node, top: Node) -> State:
        if isinstance(node, Block):
            if node.shared is None or top.uses[node.shared] == 1:
                return self._block(node)
            working, hidden, detected = np.eye(3).reshape((3, 3) + (1,) * (node.shared + 1))
            return State(working, hidden, detected, 0.0, 0.0)
        key = (node, top if node.uses else None)
        if key not in self._gates:
            state = voted(node.threshold, list(map(self._state, node.members, repeat(top))))
            closing = _closing(node, top.uses) if node.uses else None
            self._gates[key] = self._close(node, top, state, closing) if closing else state
        return self._gates[key]

    def _average(self, values: Values, numbers: Iterable[int]) -> Values:
        """Sum away the axes of these shared blocks."""
        for number in numbers:
            chances = self._block(self._shared[number])[:3]
            values = sum(chance * _given(values, number, condition) for condition, chance in enumerate(chances))
        return values

    def _close(self, gate: Gate, top: Node, state: State, closing: list[int]) -> State:
        """Average over the shared blocks' conditions, and add the failures that they cause themselves."""
        working, hidden, detected, to_hidden, to_detected = (self._average(values, closing) for values in state)
        failed = state.failed
        for number in closing:
            block = self._block(self._shared[number])
            others = [other for other in closing if other != number]
            critical = _criticality(failed, state.working, number)
            trips = self._before_and_after(gate, top, number)[False, True] if np.any(block.to_detected) else 0.0
            unsafe = block.to_hidden * np.maximum(critical, 0.0) + block.to_detected * np.maximum(critical - trips, 0.0)
            to_hidden = to_hidden + self._average(unsafe, others)
            to_detected = to_detected + self._average(block.to_detected * trips, others)
        return State(working, hidden, detected, to_hidden, to_detected)

    def _before_and_after(self, gate: Gate, top: Node, number: int) -> dict[tuple[bool, bool], Values]:
        """Probabilities of (failed before, failed by detected faults alone after) a shared block's detected fault."""
        counts: dict[tuple[int, int], Values] = {(0, 0): 1.0}
        for member in gate.members:
            cases: dict[tuple[bool, bool], Values]
            if number not in member.uses:
                state = self._state(member, top)
                cases = {(False, False): state.working, (True, False): state.hidden, (True, True): state.detected}
            elif isinstance(member, Block):
                cases = {(False, True): 1.0}
            else:
                inner, closing = self._before_and_after(member, top, number), _closing(member, top.uses)
                cases = {case: self._average(values, closing) for case, values in inner.items()}
            grown: dict[tuple[int, int], Values] = defaultdict(float)
            for (before, after), chance in counts.items():
                for (failed, detected), values in cases.items():
                    key = (min(before + failed, gate.threshold), min(after + detected, gate.threshold))
                    grown[key] = grown[key] + chance * values
            counts = grown
        outcome: dict[tuple[bool, bool], Values] = defaultdict(float)
        for (before, after), chance in counts.items():
            case = (before == gate.threshold, after == gate.threshold)
            outcome[case] = outcome[case] + chance
        return outcome
