"""The registry's share of a revision: the SIF, its SRS, its equipment and what is required of it."""

from typing import Any

from sif_registry.design.cautions import cautions_on
from sif_registry.design.library import Library
from sif_registry.design.schema import Design
from sif_registry.models import Sif
from sif_registry.models.equipment import COST_FIELDS
from sif_registry.revisions.basis import Lines, Part, add_part, lines_of, listed_by, within
from sif_registry.srs.compose import compose


def _plant(sif: Sif) -> dict[str, Any]:
    return {"code": sif.plant.code, "name": sif.plant.name, "is_example": sif.plant.is_example}


def _sif(sif: Sif) -> dict[str, Any]:
    return {
        "tag": sif.tag,
        "name": sif.name,
        "description": sif.description,
        "unit": f"{sif.unit} {sif.unit.name}" if sif.unit else "",
        "hazard": f"{sif.hazard} {sif.hazard.title}" if sif.hazard else "",
        "mode": str(sif.mode),
        "lines": lines_of(sif),
        "hazard_lines": lines_of(sif.hazard) if sif.hazard else {},
    }


def _library(sif: Sif) -> Library:
    return Library.for_design(sif.plant_id, Design.read(sif.design))


def _devices(sif: Sif) -> list[dict[str, Any]]:
    return [
        {"name": each.name, "source": each.source, "lines": lines_of(each, *COST_FIELDS)}
        for each in _library(sif).used_devices
    ]


def _instruments(sif: Sif) -> list[dict[str, Any]]:
    return [
        {"tag": each.tag, "service": each.service, "device": str(each.device or ""), "lines": lines_of(each)}
        for each in sorted(set(_library(sif).instruments.values()), key=str)
    ]


def _requirements(sif: Sif) -> list[dict[str, Any]]:
    figures = ("source_type", "mode", "sil", "rrf", "pfh", "demand_rate", "budget", "incomplete", "text")
    cautions = cautions_on(sources := list(sif.requirements.filter(archived=False)))
    return [
        {"source": str(each), "caution": cautions.get(each.pk, ""), **{name: getattr(each, name) for name in figures}}
        for each in sources
    ]


def _sif_lines(sif: dict[str, Any]) -> Lines:
    return sif["lines"] | within("Hazard", sif["hazard_lines"])


def _required(requirements: list[dict[str, Any]]) -> Lines:
    return {f"Required by {each['source']}": each["text"] for each in requirements}


def _wording(srs: dict[str, Any]) -> Lines:
    return {clause["title"]: clause["text"] for clause in srs["clauses"]}


def _facts(srs: dict[str, Any]) -> Lines:
    lines: Lines = {}
    for clause in srs["clauses"]:
        for fact in clause["facts"]:
            label = f"{clause['title']} › {fact['label']}"
            lines[label] = f"{lines[label]}; {fact['value']}" if label in lines else fact["value"]
    return lines


def _srs_shortfalls(srs: dict[str, Any]) -> list[str]:
    return [f"The SRS is missing: {'; '.join(srs['missing'])}."] if srs["missing"] else []


add_part(Part("plant", "Plant", 0, _plant))
add_part(Part("sif", "SIF", 20, _sif, inputs=_sif_lines))
add_part(Part("devices", "Device models", 30, _devices, inputs=listed_by("name")))
add_part(Part("instruments", "Instruments", 40, _instruments, inputs=listed_by("tag")))
add_part(Part("requirements", "Requirements", 15, _requirements, figures=_required))
add_part(Part("srs", "SRS", 70, compose, inputs=_wording, figures=_facts, shortfalls=_srs_shortfalls))
