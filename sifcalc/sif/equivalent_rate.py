"""The hidden failure rate behind a mean PFD."""

import math
from functools import lru_cache


def _down_time(rate: float, hours: float) -> float:
    """Hours spent failed up to T = `hours`: ∫ (1 − exp(−λt)) dt = T − (1 − exp(−λT)) / λ, with λ per hour.

    Holds for any λT; below 1E-4 its series keeps the digits. At λT = 1 it is T/e:

    >>> round(_down_time(1e-3, 1000), 3)
    367.879
    """
    x = rate * hours
    return hours * (x / 2 - x**2 / 6 + x**3 / 24 if x < 1e-4 else 1 + math.expm1(-x) / x)


@lru_cache(maxsize=256)
def equivalent_rate(pfd: float, interval: float, mission_time: float) -> float:
    """The λDU per hour whose mean PFD over the mission is `pfd`, under perfect tests every `interval` hours.

    Over whole intervals T it solves PFDavg = 1 − (1 − exp(−λT)) / (λT), and so holds for any λT.

    A small PFD gives 2 PFD / T, and PFD = 1/e gives λT = 1:

    >>> round(equivalent_rate(1e-6, 1000, 10_000) * 1e9, 4), round(equivalent_rate(1 / math.e, 1000, 10_000), 9)
    (2.0, 0.001)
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
