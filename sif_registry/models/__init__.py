from sif_registry.models import lifecycle, revisions, srs, timing
from sif_registry.models.equipment import DeviceModel
from sif_registry.models.hazards import Hazard, HazopNode, Recommendation
from sif_registry.models.instruments import Instrument
from sif_registry.models.requirements import Requirement
from sif_registry.models.sifs import Mode, Sif, SifPart

__all__ = [
    "DeviceModel",
    "Hazard",
    "HazopNode",
    "Instrument",
    "Mode",
    "Recommendation",
    "Requirement",
    "Sif",
    "SifPart",
    "lifecycle",
    "revisions",
    "srs",
    "timing",
]
