"""The columns of a LOPA worksheet."""

from typing import Any

from core.tabular import Target
from lopa.models.scenarios import Scenario
from sif_registry.importers.hazop import column
from sif_registry.models import Mode
from sifcalc.units import Dimension

ROLES = ("sensor", "logic_solver", "operator", "final_element")
CATEGORIES = {"safety": "안전|Sicherheit", "environment": "환경|Umwelt", "asset": "재산|Sachschaden"}
MORE_LAYERS = ("layer_2", "layer_3", "layer_4", "layer_5")
MORE_MODIFIERS = ("modifier_2", "modifier_3")
OUTSIDE_BPCS = "Independent of BPCS|Independent of DCS|Independent alarm|Hardwired alarm|BPCS 독립"
LAYER_TYPES = {
    "bpcs": ("BPCS", "DCS", "Control loop", "PLS"),
    "alarm": ("Alarm", "Alarm with response", "Operator", "경보"),
    "relief": ("Relief", "Relief device", "PSV", "PRV", "Sicherheitsventil", "안전밸브"),
    "passive": ("Passive", "Passiv"),
    "sif": ("SIF", "SIS"),
    "other": ("Other", "Sonstige", "기타"),
}
CAUSE_TYPES = {
    "bpcs": ("BPCS", "BPCS failure", "DCS", "Control loop", "PLS"),
    "human": ("Human", "Human error", "Operator", "Operator error", "인적오류"),
    "equipment": ("Equipment", "Equipment failure", "Mechanical", "설비"),
    "external": ("External", "External event", "외부"),
    "other": ("Other", "Sonstige", "기타"),
}


def _quantity(key: str, label: str, aliases: str = "", dimension: Dimension = Dimension.PROBABILITY) -> Target:
    return column(key, label, aliases, "quantity", dimension=dimension)


def _outside_bpcs(layer: int) -> str:
    return f"IPL {layer} independent of BPCS|Layer {layer} independent of BPCS"


def _choice(key: str, label: str, choices: Any, aliases: str = "") -> Target:
    return column(key, label, aliases, "choice", choices=choices)


TARGETS = (
    column(
        "reference", "Scenario", "Scenario no|Scenario ID|Scenario reference|ID|No.|Ref|Szenario|시나리오|시나리오 번호"
    ),
    column("title", "Title", "Scenario title|Scenario description|Hazardous event|Impact event|Titel|제목"),
    column("consequence", "Consequence", "Consequences|Consequence description|Auswirkung|결과|영향"),
    column("notes", "Notes", "Comments|Remarks|Bemerkung|비고"),
    column("unit", "Unit", "Teilanlage|공정"),
    column("hazard", "Hazard reference", "HAZOP reference|HAZOP ref"),
    column("sif", "SIF", "SIF tag|SIF no|SIF ID"),
    _choice("mode", "Mode", Mode.choices, "Demand mode"),
    _choice("pfh_rule", "PFH rule", Scenario.PfhRule.choices),
    *(_quantity(f"budget_{role}", f"Budget {role.replace('_', ' ')}", "", Dimension.FRACTION) for role in ROLES),
    column("severity", "Severity", "Severities|Severity level|Schwere|Schadensausmaß|강도|심각도"),
    column("cause_number", "Cause line", "Cause no|Cause number", "integer"),
    column(
        "cause", "Cause", "Initiating event|Initiating cause|Cause description|Ursache|Auslöser|원인|초기사건|개시사건"
    ),
    _choice("cause_type", "Cause type", CAUSE_TYPES, "Initiating event type"),
    _quantity(
        "frequency",
        "Frequency",
        "IEF|Initiating event frequency|Initiating frequency|Cause frequency|Initiation likelihood|Häufigkeit|빈도",
        Dimension.FREQUENCY,
    ),
    _quantity("opportunities", "Opportunities", "", Dimension.FREQUENCY),
    _quantity("error_probability", "Error probability", "HEP"),
    column("fault_tree", "Cause fault tree"),
    _choice("basis", "Frequency basis", ("frequency", "opportunities", "sources", "fault_tree")),
    column("equipment", "Cause equipment", "Cause tag|Cause tags", "tags"),
    column("note", "Cause note"),
    column("item_number", "Item line", kind="integer"),
    column("source", "Source"),
    _quantity("source_frequency", "Source frequency", "", Dimension.FREQUENCY),
    _quantity("source_weight", "Source weight", "", Dimension.NUMBER),
    column("condition", "Enabling condition", "Enabling event|Enabling conditions|가능조건"),
    _quantity("condition_probability", "Enabling probability", "Enabling condition probability|EE probability"),
    column("modifier", "Modifier", "Conditional modifier|Modifier 1|조건부 수정인자"),
    _quantity(
        "modifier_probability",
        "Modifier probability",
        "Conditional modifier probability|CM probability|Modifier 1 probability",
    ),
    column("modifier_categories", "Modifier categories"),
    column("layer", "Layer", "IPL|IPL 1|Layer 1|IPL description|Protection layer|Schutzebene|방호계층|독립방호계층"),
    _choice("layer_type", "Layer type", LAYER_TYPES, "IPL type|IPL 1 type"),
    _quantity("layer_pfd", "Layer PFD", "PFD|IPL PFD|IPL 1 PFD|Layer 1 PFD|PFD 1"),
    _quantity("layer_pfh", "Layer PFH", "", Dimension.RATE),
    _quantity("layer_exposure", "Layer exposure", "", Dimension.DURATION),
    column("layer_sif", "Layer SIF"),
    column("layer_fault_tree", "Layer fault tree"),
    column("layer_equipment", "Layer equipment", "IPL tag|IPL tags|Layer tag|IPL equipment"),
    column("layer_specific", "Specific", "Spezifisch|특정성", "boolean"),
    column("layer_independent", "Independent", "Unabhängig|독립성", "boolean"),
    column("layer_dependable", "Dependable", "Effective|Zuverlässig|신뢰성", "boolean"),
    column("layer_auditable", "Auditable", "Prüfbar|감사가능성", "boolean"),
    column("layer_independent_of_bpcs", "Independent of the BPCS", OUTSIDE_BPCS, "boolean"),
    column("layer_justification", "Justification", "Begründung|근거"),
    column("layer_description", "Layer details"),
    column("layer_after_sif", "After the SIF", "After SIF", "boolean"),
    column("layer_categories", "Layer categories"),
    column("layer_note", "Claim note"),
    # The rest are read from other people's layouts, and left blank in an export.
    column("category", "Category", "Consequence category|Kategorie|범주"),
    *(column(f"severity_{name}", f"{name.title()} severity", f"{name}|{more}") for name, more in CATEGORIES.items()),
    _quantity("tolerable_frequency", "Tolerable frequency", "TMEL|Target frequency|허용빈도", Dimension.FREQUENCY),
    *(
        target
        for n, key in enumerate(MORE_LAYERS, 2)
        for target in (
            column(key, f"Layer {n}", f"IPL {n}|IPL {n} description"),
            _choice(f"{key}_type", f"Layer {n} type", LAYER_TYPES, f"IPL {n} type"),
            column(f"{key}_independent_of_bpcs", f"Layer {n} independent of the BPCS", _outside_bpcs(n), "boolean"),
            _quantity(f"{key}_pfd", f"Layer {n} PFD", f"IPL {n} PFD|PFD {n}"),
        )
    ),
    *(
        target
        for n, key in enumerate(MORE_MODIFIERS, 2)
        for target in (column(key, f"Modifier {n}"), _quantity(f"{key}_probability", f"Modifier {n} probability"))
    ),
)
