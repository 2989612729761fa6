"""M-out-of-N voting."""

import re
import unicodedata
from dataclasses import dataclass

from sifcalc.errors import quoted
from sifcalc.problem_texts import PROBLEMS

_VOTE = re.compile(r"([0-9]{1,3})\s*(?:oo|-?\s*out[\s-]*of\s*-?|of)\s*([0-9]{1,3})\s*(d?)")


@dataclass(frozen=True)
class Vote:
    """The function acts when `m` of its `n` members call for it. `diagnostic` marks 1oo2D."""

    m: int
    n: int
    diagnostic: bool = False

    def __post_init__(self) -> None:
        if self.m < 1:
            raise ValueError(PROBLEMS.message("malformed.vote_of_none", vote=self))
        if self.m > self.n:
            raise ValueError(PROBLEMS.message("malformed.vote_too_high", vote=self, needed=self.m, count=self.n))
        if self.diagnostic and (self.m, self.n) != (1, 2):
            raise ValueError(PROBLEMS.message("unsupported.diagnostic_vote", vote=self))

    @classmethod
    def parse(cls, text: object) -> "Vote":
        """
        >>> Vote.parse("2 out of 3"), str(Vote.parse("1OO2d"))
        (Vote(m=2, n=3, diagnostic=False), '1oo2D')
        """
        if isinstance(text, Vote):
            return text
        if isinstance(text, str) and text in _USUAL:
            return _USUAL[text]
        match = _VOTE.fullmatch(unicodedata.normalize("NFKC", text).strip().lower()) if isinstance(text, str) else None
        if not match:
            raise ValueError(PROBLEMS.message("malformed.vote", text=quoted(text)))
        return cls(int(match[1]), int(match[2]), bool(match[3]))

    @property
    def hft(self) -> int:
        """Hardware fault tolerance: how many members can fail without defeating the vote."""
        return self.n - self.m

    @property
    def failures_to_defeat(self) -> int:
        return self.n - self.m + 1

    @property
    def redundant(self) -> bool:
        return self.m < self.n

    def __str__(self) -> str:
        return f"{self.m}oo{self.n}{'D' if self.diagnostic else ''}"


_USUAL = {f"{m}oo{n}": Vote(m, n) for n in range(1, 9) for m in range(1, n + 1)}
