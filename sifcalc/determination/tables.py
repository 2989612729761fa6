"""Tables that turn judgements of risk into a SIL: what they hold, and what makes one unusable or suspect."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from sifcalc.determination.problem_texts import PROBLEMS
from sifcalc.errors import Problem, quoted

MAX_OPTIONS = 8
MAX_CELLS = 500
CODE_PATTERN = r"^\w[\w+.-]{0,19}$"

Outcome = Literal["no_sil", "sil_1", "sil_2", "sil_3", "sil_4", "not_enough"]
# From the least demanding to the most.
OUTCOMES: dict[str, str] = {
    "no_sil": "No SIL needed",
    **{f"sil_{sil}": f"SIL {sil}" for sil in (1, 2, 3, 4)},
    "not_enough": "One SIF is not enough",
}
# Each method's parameters, in the order in which they are decided.
PARAMETERS: dict[str, dict[str, str]] = {
    "risk_graph": {"C": "Consequence (C)", "F": "Exposure (F)", "P": "Avoidance (P)", "W": "Demand rate (W)"},
    "layer_matrix": {"layers": "Other layers", "severity": "Severity", "likelihood": "Likelihood"},
    "consequence_table": {"consequence": "Consequence"},
}


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Option(Strict):
    code: str = Field(pattern=CODE_PATTERN)
    description: str = Field(min_length=1, max_length=500)


class Table(Strict):
    options: dict[str, Annotated[list[Option], Field(min_length=1, max_length=MAX_OPTIONS)]] = Field(
        description="For each parameter, its options from the least risk to the most."
    )
    outcomes: dict[str, Outcome] = Field(description='For every combination, as "C2/F1/P1/W3".', max_length=MAX_CELLS)

    def codes(self, method: str) -> list[list[str]]:
        return [[option.code for option in self.options[key]] for key in PARAMETERS[method]]


def cell_name(path: Sequence[str]) -> str:
    return "/".join(path)


def table_problems(method: str, table: Table) -> list[Problem]:
    """A table must name its method's parameters, and give exactly one outcome for every combination."""
    if set(table.options) != set(PARAMETERS[method]):
        return [Problem("options", PROBLEMS.message("mismatch.parameters", names=", ".join(PARAMETERS[method])))]
    codes = table.codes(method)
    if repeated := [key for key, own in zip(PARAMETERS[method], codes, strict=True) if len(set(own)) < len(own)]:
        return [Problem(f"options.{key}", PROBLEMS.message("duplicate.option")) for key in repeated]
    cells = dict.fromkeys(map(cell_name, product(*codes)))
    if len(cells) > MAX_CELLS:
        return [Problem("options", PROBLEMS.message("too_many.combinations", count=len(cells), most=MAX_CELLS))]
    missing = [
        Problem(f"outcomes.{cell}", PROBLEMS.message("needed.outcome")) for cell in cells if cell not in table.outcomes
    ]
    unknown = [cell for cell in table.outcomes if cell not in cells]
    return missing + [
        Problem("outcomes", PROBLEMS.message("unknown_name.combination", cell=quoted(cell))) for cell in unknown
    ]


def reversals(method: str, table: Table) -> Iterator[tuple[str, str]]:
    """Pairs of cells, one step apart, of which the second is the worse risk and yet asks for less."""
    codes, rank = table.codes(method), list(OUTCOMES).index
    for path in product(*codes):
        for place, own in enumerate(codes):
            if (step := own.index(path[place]) + 1) < len(own):
                milder, worse = cell_name(path), cell_name([*path[:place], own[step], *path[place + 1 :]])
                if rank(table.outcomes[worse]) < rank(table.outcomes[milder]):
                    yield milder, worse


def reversal_warnings(method: str, table: Table) -> list[str]:
    return [
        f"{worse} is a worse risk than {milder}, yet gives less: "
        f"{OUTCOMES[table.outcomes[worse]]} against {OUTCOMES[table.outcomes[milder]]}."
        for milder, worse in reversals(method, table)
    ]
