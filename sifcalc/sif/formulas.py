"""The closed-form methods, each for one group of equal channels.

Rates are per hour and times are hours. `figure` is "pfd_avg", a probability, or "pfh", per hour. A group votes M out
of N, so r = N − M + 1 failures defeat it, and τ is the effective test interval. The clauses and tables of IEC 61508
are given from secondary sources.
"""

from collections.abc import Callable, Sequence
from math import comb, factorial, prod
from typing import NamedTuple

from sifcalc.sif.model import SWITCH_OVER_SUCCESS, Channel, Element, Group, bypassed_share
from sifcalc.sif.working import Working
from sifcalc.vote import Vote

# PDS Method Handbook 2013: C_MooN, by (M, N).
C_MOON = {
    (m, len(row) + 1): factor
    for row in ((1.0,), (0.5, 2.0), (0.3, 1.1, 2.8), (0.2, 0.8, 1.6, 3.6), (0.15, 0.6, 1.2, 1.9, 4.5))
    for m, factor in enumerate(row, start=1)
}


class Inputs(NamedTuple):
    """An element as the formulas see it."""

    du: float = 0.0
    dd: float = 0.0
    sd: float = 0.0
    beta: float = 0.0
    beta_d: float = 0.0
    tau: float = 0.0
    tested: float = 0.0
    coverage: float = 1.0
    mttr: float = 0.0
    mrt: float = 0.0
    diagnostic_interval: float = 0.0
    mission_time: float = 0.0


_SYMBOLS = ("λDU", "λDD", "λSD", "β", "βD", "τ", "τt", "ct", "MTTR", "MRT", "TD", "LT")


def _inputs(element: Element, group: Group, beta_factor: float, mission_time: float, work: Working) -> Inputs:
    tau = element.effective_interval(mission_time)
    if work.recording:
        work.symbols |= {
            "cp": element.partial_credit,
            "τp": element.partial_test_interval,
            "ct": element.proof_test_coverage,
            "T1": element.proof_test_interval,
            "LT": mission_time,
        }
        plain = element.proof_test_coverage == 1 and not element.partial_credit
        formula = "{T1}" if plain else "{cp} × {τp} + ({ct} − {cp}) × {T1} + (1 − {ct}) × {LT}"
        work.step(f"Effective test interval of {element.name}, h", "τ", formula, tau)
    return Inputs(
        du=element.lambda_du,
        dd=0.0 if group.trips_on_detected_fault else element.lambda_dd,
        sd=element.lambda_sd,
        beta=min(element.beta * beta_factor, 1.0),
        beta_d=min(element.beta_d * beta_factor, 1.0),
        tau=tau,
        tested=element.tested_interval,
        coverage=element.proof_test_coverage,
        mttr=element.mttr,
        mrt=element.mrt,
        diagnostic_interval=element.diagnostic_interval,
        mission_time=mission_time,
    )


class Sums:
    """A channel, whose elements' rates add up, each with its own β, τ and repair times."""

    def __init__(self, elements: Sequence[Inputs], bypassed: float = 0.0, work: Working | None = None) -> None:
        self.elements, self.bypassed, self.work = elements, bypassed, work or Working(recording=False)

    @classmethod
    def of(cls, channel: Channel, group: Group, beta_factor: float, mission_time: float, work: Working) -> "Sums":
        rated = [_inputs(each, group, beta_factor, mission_time, work) for each in channel if not each.certificate]
        return cls(rated, bypassed_share(channel), work)

    def total(self, label: str, symbol: str, formula: str, term: Callable[[Inputs], float]) -> float:
        if not self.work.recording:
            return sum(map(term, self.elements), 0.0)
        terms = ((dict(zip(_SYMBOLS, inputs, strict=True)), term(inputs)) for inputs in self.elements)
        return self.work.total(label, symbol, formula, terms)

    def independent_rate(self) -> float:
        return self.total("Independent undetected rate, /h", "λI", "(1 − {β}) × {λDU}", lambda e: (1 - e.beta) * e.du)

    def common_rate(self) -> float:
        return self.total("Common-cause rate, /h", "λC", "{β} × {λDU}", lambda e: e.beta * e.du)

    def common_pfd(self) -> float:
        return self.total("Common cause", "PC", "{β} × {λDU} × {τ}/2", lambda e: e.beta * e.du * e.tau / 2)

    def dangerous_independent_rate(self) -> float:
        return self.total(
            "Independent dangerous rate, /h",
            "L",
            "(1 − {βD}) × {λDD} + (1 − {β}) × {λDU}",
            lambda e: (1 - e.beta_d) * e.dd + (1 - e.beta) * e.du,
        )

    def mean_down_time(self, i: int, dangerous_rate: float) -> float:
        """Equivalent mean down time in hours (IEC 61508-6 Annex B): t_i = (λDU (τ/i + MRT) + λDD MTTR) / λD.

        t_2 is the channel's and t_3 the group's. With no detected failures, t_2 = τ/2 + MRT:

        >>> round(Sums([Inputs(du=1e-6, tau=8760, mrt=8)]).mean_down_time(2, dangerous_rate=1e-6))
        4388
        """
        down = self.total(
            f"Rate × down time, for t{i}",
            f"Q{i}",
            f"{{λDU}} × ({{τ}}/{i} + {{MRT}}) + {{λDD}} × {{MTTR}}",
            lambda e: e.du * (e.tau / i + e.mrt) + e.dd * e.mttr,
        )
        time = down / dangerous_rate if dangerous_rate else 0.0
        return self.work.step("Equivalent mean down time, h", f"t{i}", f"{{Q{i}}} / {{λD}}", time)


def simplified(vote: Vote, sums: Sums, figure: str) -> float:
    """The simplified formulas of Rausand and Høyland, for undetected failures alone.

        PFDavg = C(N,r) ((1−β) λDU τ)^r / (r+1) + β λDU τ/2
        PFH    = C(N,r) ((1−β) λDU)^r τ^(r−1) + β λDU

    Holds for λτ ≤ 0.1, and where detected failures and repair times are negligible.

    1oo1 gives λτ/2. For 1oo2 at λτ = 0.01 and β = 0.1, PFDavg = 0.009²/3 + 0.0005 and PFH = 0.009 × 9E-7 + 1E-7:

    >>> round(simplified(Vote(1, 1), Sums([Inputs(du=0.5e-6, tau=8760)]), "pfd_avg"), 5)
    0.00219
    >>> channel = Sums([Inputs(du=1e-6, beta=0.1, tau=10_000)])
    >>> [f"{simplified(Vote(1, 2), channel, figure):.3e}" for figure in ("pfd_avg", "pfh")]
    ['5.270e-04', '1.081e-07']
    """
    r, step = vote.failures_to_defeat, sums.work.step
    ways = comb(vote.n, r)
    x = sums.total(
        "Independent failures per test", "x", "(1 − {β}) × {λDU} × {τ}", lambda e: (1 - e.beta) * e.du * e.tau
    )
    if figure == "pfd_avg":
        value = ways * x**r / (r + 1) + sums.common_pfd()
        return step(f"PFDavg of {vote}", "PFD", "C({N}, {r}) × ({x})^{r} / ({r} + 1) + {PC}", value)
    value = ways * sums.independent_rate() * x ** (r - 1) + sums.common_rate()
    return step(f"PFH of {vote}, /h", "PFH", "C({N}, {r}) × {λI} × ({x})^({r} − 1) + {λC}", value)


def pds(vote: Vote, sums: Sums, figure: str) -> float:
    """The PDS method (PDS Method Handbook 2013): the simplified formulas without (1−β), and with β × C_MooN.

        PFDavg = C(N,r) (λDU τ)^r / (r+1) + C_MooN β λDU τ/2
        PFH    = C(N,r) λDU^r τ^(r−1) + C_MooN β λDU

    Holds for λτ ≤ 0.1, and for redundant votes up to N = 6.

    For 2oo3 at λτ = 0.01 and β = 0.1, PFDavg = 0.01² + 2 × 0.1 × 0.005:

    >>> round(pds(Vote(2, 3), Sums([Inputs(du=1e-6, beta=0.1, tau=10_000)]), "pfd_avg"), 7)
    0.0011
    """
    r, step = vote.failures_to_defeat, sums.work.step
    ways = comb(vote.n, r)
    factor = sums.work.symbols["CMooN"] = C_MOON[vote.m, vote.n] if vote.redundant else 0.0
    x = sums.total("Failures per test", "x", "{λDU} × {τ}", lambda e: e.du * e.tau)
    if figure == "pfd_avg":
        value = ways * x**r / (r + 1) + factor * sums.common_pfd()
        return step(f"PFDavg of {vote}", "PFD", "C({N}, {r}) × ({x})^{r} / ({r} + 1) + {CMooN} × {PC}", value)
    rate = sums.total("Undetected rate of a channel, /h", "λ", "{λDU}", lambda e: e.du)
    value = ways * rate * x ** (r - 1) + factor * sums.common_rate()
    return step(f"PFH of {vote}, /h", "PFH", "C({N}, {r}) × {λ} × ({x})^({r} − 1) + {CMooN} × {λC}", value)


def iec61508(vote: Vote, sums: Sums, figure: str) -> float:
    """IEC 61508-6 Annex B, for any MooN. L = (1−βD) λDD + (1−β) λDU, and t_i is `Sums.mean_down_time`.

        PFDavg = N!/(M−1)! L^r t_2 … t_(r+1) + βD λDD MTTR + β λDU (τ/2 + MRT)
        PFH    = N!/(M−1)! L^(r−1) (1−β) λDU t_2 … t_r + β λDU

    Holds for λτ ≤ 0.1. The PFH leaves out a detected fault on top of a hidden one, so it is too low for redundant
    votes with much λDD and little β.

    1oo2 in the standard's Table B.2 (PFDavg 4.4E-5) and Table B.13 (PFH 5.0E-10):

    >>> both = {"beta": 0.1, "beta_d": 0.05, "mttr": 8, "mrt": 8}
    >>> f"{iec61508(Vote(1, 2), Sums([Inputs(du=2e-7, dd=3e-7, tau=4380, **both)]), 'pfd_avg'):.1e}"
    '4.4e-05'
    >>> f"{iec61508(Vote(1, 2), Sums([Inputs(du=5e-9, dd=4.95e-7, tau=8760, **both)]), 'pfh'):.1e}"
    '5.0e-10'
    """
    if vote.diagnostic:
        return _iec61508_1oo2d(sums, figure)
    r, step = vote.failures_to_defeat, sums.work.step
    if figure == "pfh" and r == 1:
        return step(f"PFH of {vote}, /h", "PFH", "{N} × {λI}", vote.n * sums.independent_rate())
    orders = factorial(vote.n) / factorial(vote.m - 1)
    dangerous = sums.total("Dangerous rate, /h", "λD", "{λDU} + {λDD}", lambda e: e.du + e.dd)
    rate = sums.dangerous_independent_rate()
    indices = range(2, r + 2 if figure == "pfd_avg" else r + 1)
    value = orders * prod(rate * sums.mean_down_time(i, dangerous) for i in indices)
    times = " × ".join(f"{{t{i}}}" for i in indices)
    if figure == "pfh":
        value = value * sums.independent_rate() + sums.common_rate()
        formula = f"{{N}}!/({{M}} − 1)! × ({{L}})^({{r}} − 1) × {{λI}} × {times} + {{λC}}"
        return step(f"PFH of {vote}, /h", "PFH", formula, value)
    value += sums.total(
        "Common cause",
        "PC",
        "{βD} × {λDD} × {MTTR} + {β} × {λDU} × ({τ}/2 + {MRT})",
        lambda e: e.beta_d * e.dd * e.mttr + e.beta * e.du * (e.tau / 2 + e.mrt),
    )
    return step(f"PFDavg of {vote}", "PFD", f"{{N}}!/({{M}} − 1)! × ({{L}})^{{r}} × {times} + {{PC}}", value)


def _iec61508_1oo2d(sums: Sums, figure: str) -> float:
    """1oo2D by IEC 61508-6 B.3.2.2.4, where a share K = 0.98 of detected faults switches to the other channel.

        t      = (λDU (τ/2 + MRT) + (λDD + λSD) MTTR) / (λD + λSD)
        PFDavg = 2 (1−β) λDU (L + λSD) t (τ/3 + MRT) + 2 (1−K) λDD t + β λDU (τ/2 + MRT)
        PFH    = 2 (1−β) λDU (L + λSD) t + 2 (1−K) λDD + β λDU

    Holds for λτ ≤ 0.1.

    With nothing detected it is 1oo2, PFDavg = (λτ)²/3. With everything detected, PFH = 2 × 0.02 × λDD:

    >>> round(_iec61508_1oo2d(Sums([Inputs(du=3e-6, tau=10_000)]), "pfd_avg"), 8)
    0.0003
    >>> f"{_iec61508_1oo2d(Sums([Inputs(dd=1e-6, mttr=8)]), 'pfh'):.2e}"
    '4.00e-08'
    """
    step = sums.work.step
    sums.work.symbols["K"] = SWITCH_OVER_SUCCESS
    detected = sums.total("Detected dangerous rate, /h", "λdd", "{λDD}", lambda e: e.dd)
    safe = sums.total("Detected safe rate, /h", "λsd", "{λSD}", lambda e: e.sd)
    rate = sums.total("Rate of leaving the vote, /h", "λ", "{λDU} + {λDD} + {λSD}", lambda e: e.du + e.dd + e.sd)
    down = sums.total(
        "Rate × down time",
        "Q",
        "{λDU} × ({τ}/2 + {MRT}) + ({λDD} + {λSD}) × {MTTR}",
        lambda e: e.du * (e.tau / 2 + e.mrt) + (e.dd + e.sd) * e.mttr,
    )
    t = step("Equivalent mean down time, h", "t", "{Q} / {λ}", down / rate if rate else 0.0)
    other_down = (sums.dangerous_independent_rate() + safe) * t
    unswitched = 2 * (1 - SWITCH_OVER_SUCCESS) * detected
    if figure == "pfh":
        value = 2 * sums.independent_rate() * other_down + unswitched + sums.common_rate()
        formula = "2 × {λI} × ({L} + {λsd}) × {t} + 2 × (1 − {K}) × {λdd} + {λC}"
        return step("PFH of 1oo2D, /h", "PFH", formula, value)
    second = sums.total(
        "Second, undetected failure",
        "G",
        "(1 − {β}) × {λDU} × ({τ}/3 + {MRT})",
        lambda e: (1 - e.beta) * e.du * (e.tau / 3 + e.mrt),
    )
    common = sums.total(
        "Common cause", "PC", "{β} × {λDU} × ({τ}/2 + {MRT})", lambda e: e.beta * e.du * (e.tau / 2 + e.mrt)
    )
    formula = "2 × {G} × ({L} + {λsd}) × {t} + 2 × (1 − {K}) × {λdd} × {t} + {PC}"
    return step("PFDavg of 1oo2D", "PFD", formula, 2 * second * other_down + unswitched * t + common)


def isa(vote: Vote, sums: Sums, figure: str) -> float:
    """The ISA simplified equations for the PFDavg of 1oo1, 1oo2, 2oo2 and 2oo3. They give no PFH.

        D = λDD (MRT + TD/2)       U = λDU τt                   V = (1 − ct) λDU LT
        B = the share bypassed     X = B (U/2 + ct λDU MRT)     C = β (U + V)/2

        1oo1 = D + U/2 + V/2 + B       1oo2 = D² + U²/3 + V²/3 + 2X + C
        2oo2 = 2 × 1oo1                2oo3 = 3D² + U² + V² + 6X + C

    TD is the diagnostic interval, ct the proof-test coverage, LT the mission, and τt is ct T1 without partial tests.
    Holds for λτ ≤ 0.1, and is too low for redundant votes with imperfect tests and little β.

    1oo1 with every term is 1.8E-5 + 3.942E-3 + 8.76E-3 + 4/8760:

    >>> tests = {"tested": 0.9 * 8760, "coverage": 0.9, "diagnostic_interval": 2, "mission_time": 175_200}
    >>> round(isa(Vote(1, 1), Sums([Inputs(du=1e-6, dd=2e-6, mrt=8, **tests)], bypassed=4 / 8760), "pfd_avg"), 7)
    0.0131766
    """
    step = sums.work.step
    d = sums.total(
        "Detected failures", "D", "{λDD} × ({MRT} + {TD}/2)", lambda e: e.dd * (e.mrt + e.diagnostic_interval / 2)
    )
    u = sums.total("Undetected failures that tests find", "U", "{λDU} × {τt}", lambda e: e.du * e.tested)
    v = sums.total(
        "Failures that no test finds",
        "V",
        "(1 − {ct}) × {λDU} × {LT}",
        lambda e: (1 - e.coverage) * e.du * e.mission_time,
    )
    b = sums.work.symbols["B"] = sums.bypassed
    if not vote.redundant:
        return step(f"PFDavg of {vote}", "PFD", "{N} × ({D} + {U}/2 + {V}/2 + {B})", vote.n * (d + u / 2 + v / 2 + b))
    repairs = sums.total("Repairs after tests", "R", "{ct} × {λDU} × {MRT}", lambda e: e.coverage * e.du * e.mrt)
    x = step("A failure while another channel is bypassed", "X", "{B} × ({U}/2 + {R})", b * (u / 2 + repairs))
    common = sums.common_pfd()
    if vote.n == 2:
        value = d**2 + u**2 / 3 + v**2 / 3 + 2 * x + common
        return step("PFDavg of 1oo2", "PFD", "({D})² + ({U})²/3 + ({V})²/3 + 2 × {X} + {PC}", value)
    value = 3 * d**2 + u**2 + v**2 + 6 * x + common
    return step("PFDavg of 2oo3", "PFD", "3 × ({D})² + ({U})² + ({V})² + 6 × {X} + {PC}", value)


FORMULAS = {"iec61508": iec61508, "simplified": simplified, "pds": pds, "isa": isa}
