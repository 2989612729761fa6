"""The `calc` command. It needs no database."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any

from sifcalc import trees
from sifcalc.documents import calculate, module_for
from sifcalc.errors import DocumentError, Problem
from sifcalc.files import parse_document
from sifcalc.hydraulics import sequence
from sifcalc.problem_texts import PROBLEMS
from sifcalc.terminal import REFUSED, print_safely
from sifcalc.xml_files import MAX_BYTES, looks_like_xml


def _read(path: str) -> bytes:
    try:
        with Path(path).open("rb") as stream:
            return stream.read(MAX_BYTES + 1)
    except OSError as error:
        raise DocumentError([Problem("", PROBLEMS.message("unreadable.file", reason=error.strerror))]) from None


def _read_beside(path: str) -> bytes:
    try:
        return _read(path)
    except DocumentError as error:
        raise DocumentError([Problem("", f"{path}: {error}")]) from None


def _calculate_file(path: str, others: list[str], *, probability_only: bool) -> dict[str, Any]:
    data, suffix = _read(path), Path(path).suffix.lower()
    if suffix == ".xml" or looks_like_xml(data):
        others = [other for other in dict.fromkeys(others) if Path(other).resolve() != Path(path).resolve()]
        files, names = [data, *map(_read_beside, others)], [path, *others] if others else None
        return trees.calculate_open_psa(files, names, probability_only=probability_only, limits=trees.JOB)
    document = parse_document(data, allow_flow_yaml=suffix in (".yaml", ".yml"))
    if module_for(document.get("kind")) is trees:
        return trees.calculate(document, probability_only=probability_only, limits=trees.JOB)
    if module_for(document.get("kind")) is sequence:
        return sequence.calculate(document, work_limit=sequence.JOB_WORK)
    return calculate(document)


def calc(argv: list[str]) -> int:
    """Calculate each file. Returns 2 if any was refused, else 0, whether or not targets are met."""
    parser = argparse.ArgumentParser(
        prog="sifline calc", description="Calculate documents in JSON or YAML, and Open-PSA XML."
    )
    parser.add_argument("files", nargs="+", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print one line of JSON for each file, in order")
    parser.add_argument(
        "--with",
        dest="others",
        action="append",
        default=[],
        metavar="FILE",
        help="another file of the same Open-PSA model",
    )
    parser.add_argument("--probability-only", action="store_true", help="leave out a fault tree's other results")
    arguments = parser.parse_intermixed_args(argv)
    status = 0
    for path in arguments.files:
        try:
            result = _calculate_file(path, arguments.others, probability_only=arguments.probability_only)
        except DocumentError as error:
            status = REFUSED
            if arguments.json:
                print(json.dumps(error.as_json()))
            else:
                print_safely("\n  ".join([f"{path} was refused:", *map(str, error.problems)]) + "\n", sys.stderr)
        else:
            if arguments.json:
                print(json.dumps(result, allow_nan=False))
            else:
                print_safely(f"{path}\n{module_for(result['kind']).summary(result)}\n", sys.stdout)
    return status
