"""The state of a vote from the states of its independent members.

Probabilities are added and multiplied, never taken from 1, so the smallest keep their precision. Members that are one
object are equal, but still fail independently.
"""

from functools import partial, reduce
from math import comb
from operator import add
from typing import Any, NamedTuple

import numpy as np

Values = Any  # a float, or an array whose last axis is time
NIL = 0.0  # stands where no detected fault can be; arithmetic on it is skipped
_Binary = tuple[Values, Values, Values]  # the probabilities of up and of down, and the frequency of going down


class State(NamedTuple):
    working: Values
    hidden: Values  # failed, and not by detected faults alone
    detected: Values  # failed by detected faults alone
    to_hidden: Values  # frequency of going from working to hidden: the PFH at this time
    to_detected: Values

    @property
    def failed(self) -> Values:
        return self.hidden if self.detected is NIL else self.hidden + self.detected


def _only_hides(state: State) -> bool:
    return state.detected is NIL and state.to_detected is NIL


def _series(a: State, b: State) -> State:
    working, to_hidden = a.working * b.working, a.to_hidden * b.working + a.working * b.to_hidden
    if _only_hides(a) and _only_hides(b):
        return State(working, a.hidden + a.working * b.hidden, NIL, to_hidden, NIL)
    return State(
        working,
        a.hidden * (b.working + b.hidden) + a.working * b.hidden,
        a.detected + (a.working + a.hidden) * b.detected,
        to_hidden,
        a.to_detected * b.working + a.working * b.to_detected,
    )


def _of_equals(threshold: int, count: int, kinds: list[_Binary]) -> _Binary:
    """The binomial distribution. The vote goes down when a member does while `threshold` − 1 others are."""
    [(up, down, failing)] = kinds
    ups, downs = [1.0, up], [1.0, down]  # their powers
    for _ in range(count - 1):
        ups.append(ups[-1] * up)
        downs.append(downs[-1] * down)
    working, failed = ups[count], downs[count]
    for j in range(1, count):
        exactly = downs[j] * ups[count - j] * float(comb(count, j))
        if j < threshold:
            working = working + exactly
        else:
            failed = failed + exactly
    onset = failing * downs[threshold - 1] * ups[count - threshold] * float(threshold * comb(count, threshold))
    return working, failed, onset


def _one_by_one(threshold: int, members: list[_Binary]) -> _Binary:
    up, down, failing = members[0]
    exactly = [up, down]  # entry j: the probability that j members are down; the last is for `threshold` or more
    onset = [failing]  # entry j: the frequency of one more going down while j are
    for up, down, failing in members[1:]:
        short = exactly[:threshold]
        onset = _shifted(onset, up, down)[:threshold]
        onset = [rate + chance * failing for rate, chance in zip(onset, short, strict=True)]
        grown = _shifted(short, up, down)
        if len(exactly) > threshold:
            grown[threshold] = grown[threshold] + exactly[threshold]
        exactly = grown
    return reduce(add, exactly[:threshold]), exactly[threshold], onset[threshold - 1]


def _shifted(terms: list[Values], stay: Values, move: Values) -> list[Values]:
    """The coefficients of a polynomial, multiplied by `stay` + `move` x."""
    return [terms[0] * stay, *[terms[j] * stay + terms[j - 1] * move for j in range(1, len(terms))], terms[-1] * move]


def voted(threshold: int, members: list[State]) -> State:
    """Failed when at least r = `threshold` of the N members are. Exact for any independent members.

    For equal ones, each failed with probability q and failing w times an hour, it is the binomial distribution:

        Q = Σ C(N,j) q^j (1−q)^(N−j) for j ≥ r        W = r C(N,r) w q^(r−1) (1−q)^(N−r)

    For two of three at q = 0.1 and w = 1E-6, Q = 3q² − 2q³ and W = 6 w q (1−q):

    >>> vote = voted(2, [State(0.9, 0.1, NIL, 1e-6, NIL)] * 3)
    >>> round(vote.failed, 9), f"{vote.to_hidden:.2e}"
    (0.028, '5.40e-07')
    """
    if threshold == 1:
        return reduce(_series, members)
    if len(set(map(id, members))) == 1:
        kinds, tally = members[:1], partial(_of_equals, threshold, len(members))
    else:
        kinds, tally = members, partial(_one_by_one, threshold)
    if all(map(_only_hides, kinds)):
        working, hidden, to_hidden = tally([(m.working, m.hidden, m.to_hidden) for m in kinds])
        return State(working, hidden, NIL, to_hidden, NIL)
    working, failed, to_failed = tally([(m.working, m.failed, m.to_hidden + m.to_detected) for m in kinds])
    _, detected, _ = tally([(m.working + m.hidden, m.detected, 0.0) for m in kinds])
    _, _, to_detected = tally([(m.working, m.detected, m.to_detected) for m in kinds])
    hidden, to_hidden = np.maximum(failed - detected, 0.0), np.maximum(to_failed - to_detected, 0.0)
    return State(working, hidden, detected, to_hidden, to_detected)
