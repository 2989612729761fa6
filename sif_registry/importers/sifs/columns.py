"""The columns of a sheet of SIFs. Keys are stored in saved mappings, and labels head exported files."""

from typing import Any

from django.db import models

from core.differences import label_of
from core.quantities import QuantityField
from core.tabular import Target
from sif_registry.models import DeviceModel, Sif
from sif_registry.schemas.design import DIMENSIONS, Settings
from sifcalc.units import Dimension

SUBSYSTEM_KEYS = ("name", "voting", "beta", "beta_d", "source")
GROUP_FLAGS = ("staggered", "apply_table_d5", "on_detected_fault")


def _keys(model: Any, prefix: str, prefixed: set[str], skipped: set[str]) -> dict[str, str]:
    names = [field.name for field in model.audited_fields() if field.editable and not field.is_relation]
    return {name: prefix + name if name in prefixed else name for name in names if name not in skipped}


# Target keys by field name.
SIF_COLUMNS = _keys(Sif, "sif_", {"name", "description"}, {"tag", "design", "time_budget", "external_id"})
DEVICE_COLUMNS = _keys(
    DeviceModel, "device_", {"category", "type", "notes", *Settings.model_fields}, {"name", "external_id"}
)
LABELS = {
    "sif_name": "SIF name",
    "sif_description": "SIF description",
    "device_type": "Type A or B",
    "model_number": "Model",
    "source": "Data source",
}
ALIASES = {
    "sif_name": ("Function name", "Safety function", "SIF title", "기능명"),
    "mode": ("Demand mode", "Mode of operation"),
    "target_sil": ("Target SIL", "SIL target", "SIL required", "요구 SIL", "목표 SIL"),
    "target_rrf": ("Target RRF", "RRF target", "RRF required", "목표 RRF", "요구 RRF"),
    "target_pfh": ("Target PFH", "PFH target"),
    "manufacturer": ("Make", "Maker", "Vendor", "제조사"),
    "model_number": ("Model number", "Model no.", "모델"),
    "device_type": ("Type A/B", "Type", "Architectural type"),
    "systematic_capability": ("SC",),
    "certified_interval": ("Certified interval", "Certificate interval", "Certificate test interval", "인증 시험 주기"),
    "certified_hft": ("Certificate HFT", "Certified fault tolerance", "인증 HFT"),
    "source": ("Reliability data reference", "Data reference", "Reference", "출처"),
    "proof_test_interval": ("Test interval", "PTI", "TI", "T1", "시험 주기"),
    "proof_test_coverage": ("PTC", "CPT"),
    "partial_test_interval": ("PST interval", "Partial stroke interval"),
    "partial_test_coverage": ("PST coverage", "Partial stroke coverage"),
    "mttr": ("Repair time", "수리 시간"),
    "beta": ("Common cause factor", "CCF"),
}
ROLE_SPELLINGS = {
    "sensor": ("Sensor", "Sensors", "Input", "Initiator", "SE", "센서"),
    "logic_solver": ("Logic solver", "Logic", "LS", "PLC", "로직 솔버"),
    "final_element": ("Final element", "Final elements", "Final", "Output", "FE", "최종 요소"),
    "operator": ("Operator", "운전원"),
}


def _field_target(model: Any, name: str, key: str) -> Target:
    field = model._meta.get_field(name)
    own = label_of(field) if key == name else f"Device {field.verbose_name}"
    label, aliases = LABELS.get(key, own), ALIASES.get(key, ())
    if field.choices:
        return Target(key, label, "choice", aliases, choices=field.choices)
    if isinstance(field, models.FloatField):
        dimension = field.dimension if isinstance(field, QuantityField) else Dimension.NUMBER
        return Target(key, label, "quantity", aliases, dimension)
    return Target(key, label, "boolean" if isinstance(field, models.BooleanField) else "text", aliases)


def _setting_targets(prefix: str = "") -> list[Target]:
    targets = []
    for name, field in Settings.model_fields.items():
        title = field.title or name
        label = f"Element {title}" if prefix else title[0].upper() + title[1:] if title.isascii() else title
        targets.append(Target(prefix + name, label, "quantity", ALIASES.get(prefix + name, ()), DIMENSIONS[name]))
    return targets


TARGETS = (
    Target("sif", "SIF", "text", ("SIF tag", "SIF ID", "SIF no.", "Loop", "SIF 번호", "SIF 태그")),
    Target(
        "number",
        "Row number",
        "text",
        ("No.", "Sr. no.", "S. no.", "Sl. no.", "Item", "Item no.", "번호"),
        looks_like=r"\d+\.\d+\.\d+[a-z]?",
    ),
    Target("unit", "Unit", "text", ("Unit code", "Area", "공정")),
    Target("unit_name", "Unit name", "text"),
    Target("hazard", "Hazard", "text"),
    *(_field_target(Sif, name, key) for name, key in SIF_COLUMNS.items()),
    Target(
        "target_pfd",
        "Required PFDavg",
        "quantity",
        ("Required PFD", "Target PFD", "Target PFDavg", "PFD target", "PFDavg target", "PFD required", "목표 PFD"),
        Dimension.PROBABILITY,
    ),
    Target("sources", "Requirement sources", "text"),
    Target("role", "Role", "choice", ("Subsystem", "역할", "서브시스템"), choices=ROLE_SPELLINGS),
    Target("subsystem_position", "Subsystem position", "integer"),
    Target("subsystem_name", "Subsystem name", "text"),
    Target("subsystem_voting", "Vote across groups", "vote"),
    Target("subsystem_beta", "β across groups", "quantity", dimension=Dimension.FRACTION),
    Target("subsystem_beta_d", "βD across groups", "quantity", dimension=Dimension.FRACTION),
    Target("reserved", "Operator's share reserved", "boolean"),
    Target("error_probability", "Error probability", "quantity", ("HEP",), Dimension.PROBABILITY),
    Target("subsystem_source", "Support for the claim", "text"),
    Target("group_position", "Group position", "integer"),
    Target("group_name", "Group name", "text", ("Group",)),
    Target("voting", "Vote", "vote", ("Configuration", "Config", "Architecture", "MooN", "보팅", "구성")),
    Target("staggered", "Staggered tests", "boolean"),
    Target("apply_table_d5", "Apply Table D.5", "boolean"),
    Target("on_detected_fault", "On a detected fault", "choice", choices=("degrade", "trip")),
    *_setting_targets(),
    Target("channel", "Channel", "integer"),
    Target("element_position", "Element position", "integer"),
    Target("tag_channel", "Channel of the tag", "integer"),
    Target("element_name", "Element name", "text", ("Element",)),
    Target("tags", "Tags", "tags", ("Tag", "Instrument tag", "Instrument tags", "Instruments", "태그")),
    *_setting_targets("element_"),
    Target("device", "Device model", "text", ("Device name", "기기")),
    Target(
        "kind",
        "Kind of device",
        "text",
        ("Component", "Component/instrument", "Instrument type", "Device type", "Type", "Equipment"),
    ),
    *(_field_target(DeviceModel, name, key) for name, key in DEVICE_COLUMNS.items()),
)
