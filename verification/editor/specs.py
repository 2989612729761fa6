"""How the browser draws each field. A setting added to the design's schema appears by itself, folded away."""

from typing import Any, Literal, get_args, get_origin

from django import forms
from pydantic import BaseModel

from core.models import Plant
from core.quantities import QuantityFormField
from sif_registry.models import Mode
from sif_registry.models.design_wording import STRUCTURE
from sif_registry.models.sifs import BUDGET_FIELDS
from sif_registry.schemas.design import DIMENSIONS, OPERATOR_KEYS, Element, Group, Subsystem
from sifcalc.sif.budget import default_budget
from sifcalc.units import Dimension, format_quantity
from verification.editor.forms import COMMON_DEVICE_FIELDS, SIF_SECTIONS, DeviceForm, sif_fields

Spec = dict[str, Any]

COMMON_GROUP_SETTINGS = (
    *("proof_test_interval", "proof_test_coverage", "mttr", "beta"),
    *("partial_test_interval", "partial_test_coverage"),
)
# Common in these roles only, and folded away in the others.
COMMON_IN = {"partial_test_interval": ["final_element"], "partial_test_coverage": ["final_element"]}
# What a blank means where no group, device or plant gives a value, and what the setting is.
SETTINGS = {
    "proof_test_interval": ("e.g. 1 y", "The time between full proof tests, with its unit."),
    "proof_test_coverage": ("100 % (assumed)", "The share of λDU that a proof test finds."),
    "partial_test_interval": ("no partial stroke", "The time between partial stroke tests, with its unit."),
    "partial_test_coverage": ("", "The share of λDU that a partial stroke finds. An element with none is not stroked."),
    "mttr": ("e.g. 8 h", "Mean time to restore a failure that diagnostics detect."),
    "mrt": ("same as MTTR", "Mean time to repair a failure that a test finds."),
    "beta": ("if redundant", "Common cause: the share of undetected failures that strike all members at once."),
    "beta_d": ("half of β", "Common cause of detected failures."),
    "diagnostic_interval": (
        "0 (assumed)",
        "The time between automatic diagnostic tests. Outside low demand, a single channel earns credit for λDD only "
        "if this is under the process safety time or, in high demand, a hundredth of the time between demands.",
    ),
    "bypass_duration": ("none", "How long a channel is bypassed for each proof test."),
    "staggered": ("", "The channels are tested in turn, evenly spread over the interval."),
    "error_probability": ("e.g. 0.1", "The chance that the operator fails to act on a demand."),
    "source": ("needed for a claim better than 0.1", "The human reliability analysis behind the figure."),
    "apply_table_d5": ("", "Multiply β by the factor for this vote in IEC 61508-6 Table D.5."),
}
EXAMPLES = {
    Dimension.DURATION: "e.g. 10 y",
    Dimension.RATE: "FIT, /h or /y",
    Dimension.FREQUENCY: "e.g. 0.1 /y",
}
HIGH_DEMAND = [Mode.HIGH_DEMAND, Mode.CONTINUOUS]
OWN_MINIMUM = "The SIF's own minimum. Optional where a risk assessment sets the requirement; the strictest applies."
ADJUSTMENTS: dict[str, Spec] = {
    "name": {"size": "wide"},
    "hazard": {"size": "name"},
    "target_sil": {"help": OWN_MINIMUM},
    "target_rrf": {"help": OWN_MINIMUM, "modes": [Mode.LOW_DEMAND], "placeholder": "e.g. 400"},
    "target_pfh": {"help": OWN_MINIMUM, "modes": HIGH_DEMAND, "placeholder": "e.g. 1E-7 /h"},
    "max_spurious_trip_rate": {"size": "name"},
    "restart_time": {"placeholder": "e.g. 12 h"},
    **{name: {"size": "name"} for name in SIF_SECTIONS["budget"]},
    "category": {"size": "wide"},
    "proof_test_coverage": {"placeholder": "e.g. 90 %"},
    "partial_test_coverage": {"placeholder": "e.g. 60 %"},
    "certified_interval": {"placeholder": "e.g. 1 y"},
    "pfd_avg": {"unit": "", "placeholder": "e.g. 5E-5"},
}


def all_specs(plant: Plant) -> dict[str, list[Spec]]:
    group = [
        spec | {"rare": spec["name"] not in COMMON_GROUP_SETTINGS, "roles": COMMON_IN.get(spec["name"])}
        for spec in _settings_of(Group)
    ]
    order = {name: place for place, name in enumerate(COMMON_GROUP_SETTINGS)}
    name = {"name": "name", "label": "Element name", "placeholder": "the device's", "rare": True}
    return {
        "sif": _own_fields(plant),
        "subsystem": [spec | {"operator": spec["name"] in OPERATOR_KEYS} for spec in _settings_of(Subsystem)],
        "group": sorted(group, key=lambda spec: order.get(spec["name"], len(order))),
        "element": [*(spec | {"rare": True, "inherits": True} for spec in _settings_of(Element)), name],
        "device": [
            _of_form_field(name, field) | {"rare": name not in COMMON_DEVICE_FIELDS}
            for name, field in DeviceForm().fields.items()
        ],
    }


def plant_defaults(plant: Plant) -> dict[str, str]:
    hours = {"proof_test_interval": plant.proof_test_interval, "mttr": plant.repair_time}
    return {name: format_quantity(value, Dimension.DURATION) for name, value in hours.items() if value is not None}


def default_budgets() -> dict[str, dict[str, str]]:
    return {
        case: {
            BUDGET_FIELDS[role]: f"{format_quantity(share, Dimension.FRACTION)} (default)"
            for role, share in default_budget(has_operator=has_operator).items()
        }
        for case, has_operator in (("withOperator", True), ("without", False))
    }


def _label(text: str) -> str:
    # Django capitalises labels, and a capital λ or β means something else.
    return text[0].upper() + text[1:] if text[0].isascii() else text[0].lower() + text[1:]


def _unit(dimension: Dimension | None) -> str:
    return "(%)" if dimension is Dimension.FRACTION else ""


def _settings_of(part: type[BaseModel]) -> list[Spec]:
    specs = []
    for name, field in part.model_fields.items():
        if name in STRUCTURE:
            continue
        placeholder, help_text = SETTINGS.get(name, ("", field.description))
        spec: Spec = {"name": name, "label": _label(field.title or name), "unit": _unit(DIMENSIONS.get(name))}
        if field.annotation is bool:
            spec["kind"] = "check"
        elif get_origin(field.annotation) is Literal:
            choices = [(key, _label(key.replace("_", " "))) for key in get_args(field.annotation)]
            spec |= {"kind": "choice", "choices": choices, "default": field.default}
        specs.append(spec | {"placeholder": placeholder, "help": help_text})
    return specs


def _of_form_field(name: str, field: forms.Field) -> Spec:
    spec: Spec = {"name": name, "label": _label(str(field.label)), "help": field.help_text, "required": field.required}
    if isinstance(field, QuantityFormField):
        spec |= {"unit": _unit(field.dimension), "placeholder": EXAMPLES.get(field.dimension, "")}
    elif isinstance(field, forms.ChoiceField):
        choices = [(str(key), text if key else "—") for key, text in field.widget.choices]
        spec |= {"kind": "choice", "choices": choices}
    elif isinstance(field, forms.BooleanField):
        spec["kind"] = "check"
    elif isinstance(field.widget, forms.Textarea):
        spec |= {"kind": "lines", "size": "full"}
    return spec | ADJUSTMENTS.get(name, {})


def _own_fields(plant: Plant) -> list[Spec]:
    fields = sif_fields(plant)
    specs: dict[str, Spec] = {
        name: _of_form_field(name, fields[name]) | {"section": section}
        for section, names in SIF_SECTIONS.items()
        for name in names
    }
    if plant.mission_time is not None:
        specs["mission_time"]["placeholder"] = f"{format_quantity(plant.mission_time, Dimension.DURATION)} (plant)"
    specs["route"]["choices"][0] = ("", f"{plant.get_route_display()} (plant)")
    specs["route"]["size"] = "route"
    return list(specs.values())
