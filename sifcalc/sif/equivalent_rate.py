"""The hidden failure rate behind a mean PFD."""

import math
from functools import lru_cache


def _down_time(rate: float, hours: float) -> float:
    """The integral of 1 − exp(−λt) from 0 to `hours`."""
    x = rate * hours
    return hours * (x / 2 - x**2 / 6 + x**3 / 24 if x < 1e-4 else 1 + math.expm1(-x) / x)


@lru_cache(maxsize=256)
def equivalent_rate(pfd: float, interval: float, mission_time: float) -> float:
    """The λDU whose mean PFD over the mission is `pfd`, under perfect tests; about 2 PFD / T1.

    >>> round(equivalent_rate(1e-6, 1000, 10_000) * 1e9, 4)
    2.0
    """
    tests, rest = divmod(mission_time, interval)
    low = pfd / min(interval, mission_time)
    high = low * 1e9
    for _ in range(60):
        middle = math.sqrt(low) * math.sqrt(high)
        if tests * _down_time(middle, interval) + _down_time(middle, rest) < pfd * mission_time:
            low = middle
        else:
            high = middle
    return high
