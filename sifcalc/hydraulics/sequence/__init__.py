"""`hydraulic_sequence` documents: how long actuators take to stroke, and a bank to recharge."""

from collections.abc import Callable, Mapping
from typing import Any

from sifcalc.errors import DocumentError, Problem
from sifcalc.hydraulics.nitrogen import OutOfRange
from sifcalc.hydraulics.sequence.document import Sequence
from sifcalc.hydraulics.sequence.limits import JOB_WORK, QUICK_WORK
from sifcalc.hydraulics.sequence.rules import validate
from sifcalc.hydraulics.sequence.wording import seconds, summary

__all__ = ["JOB_WORK", "calculate", "schema", "seconds", "summary", "validate"]


def schema() -> dict[str, Any]:
    return Sequence.model_json_schema()


def calculate(
    document: Mapping[str, Any], *, work_limit: int = QUICK_WORK, progress: Callable[[float], None] | None = None
) -> dict[str, Any]:
    """A step that cannot end is a failed result, not an error. `progress` hears the share done, and may raise."""
    # SciPy's solvers are slow to import, and pages that only check or show a sequence do without them.
    from sifcalc.hydraulics.sequence.circuit import Circuit
    from sifcalc.hydraulics.sequence.integration import Trajectory
    from sifcalc.hydraulics.sequence.report import result_of

    sequence = validate(document)
    try:
        return result_of(Trajectory(Circuit(sequence), work_limit, progress).run())
    except OutOfRange as error:
        raise DocumentError([Problem("bank", str(error))]) from None
