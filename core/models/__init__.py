from core.models.accounts import Membership, Token, User
from core.models.audit import AuditEvent, AuditHead
from core.models.base import AppendOnly
from core.models.imports import SavedMapping, Upload
from core.models.jobs import Job
from core.models.plants import Plant, PlantRecord, Unit
from core.models.records import Record
from core.models.results import StoredResult

__all__ = [
    "AppendOnly",
    "AuditEvent",
    "AuditHead",
    "Job",
    "Membership",
    "Plant",
    "PlantRecord",
    "Record",
    "SavedMapping",
    "StoredResult",
    "Token",
    "Unit",
    "Upload",
    "User",
]
