"""`determination` documents: a SIL looked up in a risk graph, layer matrix or consequence table, or mandated."""

from collections.abc import Mapping
from typing import Any, Literal

from pydantic import Field, ValidationError

from sifcalc.determination.finding_texts import RECONSIDER, TEXTS
from sifcalc.determination.problem_texts import PROBLEMS
from sifcalc.determination.tables import (
    OUTCOMES,
    PARAMETERS,
    Strict,
    Table,
    cell_name,
    reversal_warnings,
    table_problems,
)
from sifcalc.documents import ENGINE_VERSION
from sifcalc.errors import DocumentError, Problem, problems_from, quoted, unknown_key_message
from sifcalc.findings import ERROR, WARNING, Finding

__all__ = ["RECONSIDER", "calculate", "schema", "summary"]

MANDATED = "mandated"
REVERSALS_NAMED = 5
SILS = {"no_sil": 0, "sil_1": 1, "sil_2": 2, "sil_3": 3, "sil_4": 4, "not_enough": None}


class Document(Strict):
    kind: str
    name: str = Field("", max_length=300)
    method: Literal["risk_graph", "layer_matrix", "consequence_table", "mandated"]
    mode: Literal["low_demand", "high_demand", "continuous"] = "low_demand"
    table: Table | None = None
    example_table: bool = Field(False, description="The table is an illustration that the plant has not adopted.")
    choices: dict[str, str] = Field({}, description="For each parameter, the code of one option.", max_length=20)
    sil: int | None = Field(None, ge=1, le=4, strict=True, description="With the method `mandated` only.")


def schema() -> dict[str, Any]:
    return Document.model_json_schema()


def calculate(document: Mapping[str, Any]) -> dict[str, Any]:
    """The outcome and the path to it. `required_sil` is 0 where none is needed and None where no SIL suffices.

    >>> calculate({"kind": "determination", "method": "mandated", "sil": 2})["required_sil"]
    2
    """
    try:
        read = Document.model_validate(document)
    except ValidationError as error:
        raise DocumentError(problems_from(error)) from None
    if problems := _problems(read):
        raise DocumentError(problems)
    path = _path(read)
    outcome = read.table.outcomes[cell_name([step["code"] for step in path])] if read.table else f"sil_{read.sil}"
    return {
        "kind": "determination",
        "name": read.name,
        "engine_version": ENGINE_VERSION,
        "method": read.method,
        "path": path,
        "outcome": outcome,
        "required_sil": SILS[outcome],
        "findings": [each.as_json() for each in _findings(read, outcome)],
    }


def summary(result: Mapping[str, Any]) -> str:
    steps = [f"  {step['name']}: {step['code']}, {step['description']}" for step in result["path"]]
    findings = [f"  {finding['severity']}: {finding['message']}" for finding in result["findings"]]
    heading = f"{result['name'] or 'SIL determination'} ({result['method'].replace('_', ' ')})"
    return "\n".join([heading, *steps, OUTCOMES[result["outcome"]], *findings])


def _problems(read: Document) -> list[Problem]:
    if read.method == MANDATED:
        extra = [
            Problem(key, PROBLEMS.message("not_allowed.with_mandate"))
            for key in ("table", "choices")
            if getattr(read, key)
        ]
        return extra + ([] if read.sil else [Problem("sil", PROBLEMS.message("needed.mandated_sil"))])
    if read.sil is not None:
        return [Problem("sil", PROBLEMS.message("not_allowed.sil"))]
    if read.table is None:
        return [Problem("table", PROBLEMS.message("needed.table"))]
    if faults := table_problems(read.method, read.table):
        return [Problem(f"table.{fault.path}", fault.message) for fault in faults]
    names = PARAMETERS[read.method]
    problems = [Problem(f"choices.{key}", unknown_key_message(key, names)) for key in read.choices if key not in names]
    for key, codes in zip(names, read.table.codes(read.method), strict=True):
        if (choice := read.choices.get(key)) not in codes:
            fault = f"{quoted(choice)} is not in the table" if choice else "nothing is chosen"
            problems.append(
                Problem(
                    f"choices.{key}",
                    PROBLEMS.message("unknown_choice.table", name=names[key], fault=fault, codes=", ".join(codes)),
                )
            )
    return problems


def _path(read: Document) -> list[dict[str, str]]:
    if read.table is None:
        return []
    return [
        {"parameter": key, "name": name, "code": option.code, "description": option.description}
        for key, name in PARAMETERS[read.method].items()
        for option in read.table.options[key]
        if option.code == read.choices[key]
    ]


def _findings(read: Document, outcome: str) -> list[Finding]:
    found = []
    if outcome == "not_enough":
        found.append(TEXTS.finding("one_sif_not_enough", ERROR))
    if outcome == "sil_4":
        found.append(TEXTS.finding("beyond_sil_3", WARNING))
    if read.table and read.example_table:
        found.append(TEXTS.finding("example_table", WARNING))
    if read.table and read.mode != "low_demand":
        found.append(TEXTS.finding("not_low_demand", WARNING))
    if read.table:
        warnings = reversal_warnings(read.method, read.table)
        found += [
            TEXTS.finding("table_reversal", WARNING, reversal=reversal) for reversal in warnings[:REVERSALS_NAMED]
        ]
    return found
