"""The `simulate` command. It needs no database."""

import argparse
import json
import sys

from sifcalc import petri
from sifcalc.errors import DocumentError
from sifcalc.petri.pnml import read_pnml_or_document
from sifcalc.terminal import REFUSED, print_safely


def count(text: str) -> int | float:
    """
    >>> count("1e6"), count("1,000,000")
    (1000000, 1000000)
    """
    number = float(text.replace(",", ""))
    return int(number) if number.is_integer() else number


def fraction(text: str) -> float:
    return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)


def simulate(argv: list[str]) -> int:
    """Returns 2 if the file or an option was refused, else 0."""
    parser = argparse.ArgumentParser(prog="sifline simulate", description="Monte Carlo of a sif or petri document.")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--histories", type=count, metavar="N", help="default 100,000; with --precision, the most")
    parser.add_argument("--precision", type=fraction, help="stop when the 95 %% intervals are this close, such as 0.01")
    parser.add_argument("--seed", type=int, default=1, metavar="S", help="default 1")
    parser.add_argument("--workers", type=int, default=1, metavar="W", help="threads; the result is the same for any")
    parser.add_argument("--plain", action="store_true", help="turn variance reduction off")
    parser.add_argument("--json", action="store_true", help="print one line of JSON")
    options = vars(parser.parse_args(argv))
    path, as_json = options.pop("file"), options.pop("json")
    try:
        file = read_pnml_or_document(path)
        result = petri.simulate(file.document, **options)
        result["notes"] += file.notes
    except DocumentError as error:
        if as_json:
            print(json.dumps(error.as_json()))
        else:
            print_safely("\n  ".join([f"{path} was refused:", *map(str, error.problems)]), sys.stderr)
        return REFUSED
    print_safely(json.dumps(result, allow_nan=False) if as_json else petri.summary(result), sys.stdout)
    return 0
