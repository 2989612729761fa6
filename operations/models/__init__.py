from operations.models.events import Bypass, Demand, Event, Failure, ProofTest
from operations.models.operated import FieldStanding, OperatedStanding
from operations.models.planning import Deferral, DueTest, Kind, Procedure

__all__ = [
    "Bypass",
    "Deferral",
    "Demand",
    "DueTest",
    "Event",
    "Failure",
    "FieldStanding",
    "Kind",
    "OperatedStanding",
    "Procedure",
    "ProofTest",
]
