"""The registry's share of a revision: the SIF, its SRS, its equipment and what is required of it."""

from collections.abc import Iterator
from typing import Any

from core.audit.sources import Present
from core.bearing import Bearing, fields_bearing_on
from core.models import Plant, Record, Unit
from sif_registry.design.cautions import cautions_on
from sif_registry.models import DeviceModel, Hazard, Instrument, Requirement, Sif
from sif_registry.models.library import Library
from sif_registry.models.srs import PlantClause, Srs
from sif_registry.revisions.basis import Lines, Part, lines_of, listed_by, within
from sif_registry.revisions.design_differences import in_design, in_time_budget
from sif_registry.revisions.differences import Difference, difference, in_fields, in_records, same_number
from sif_registry.revisions.held import Held
from sif_registry.revisions.srs_differences import in_srs
from sif_registry.schemas.design import Design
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
    return [{"name": each.name, "source": each.source, "lines": lines_of(each)} for each in _library(sif).used_devices]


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


def _srs_lines(srs: dict[str, Any]) -> Lines:
    lines: Lines = {}
    for clause in srs["clauses"]:
        lines[clause["title"]] = clause["text"]
        for fact in clause["facts"]:
            label = f"{clause['title']} › {fact['label']}"
            lines[label] = f"{lines[label]}; {fact['value']}" if label in lines else fact["value"]
    return lines


def _srs_shortfalls(srs: dict[str, Any]) -> list[str]:
    return [f"The SRS is missing: {'; '.join(srs['missing'])}."] if srs["missing"] else []


def _around(sif: Sif, source: Present) -> list[Record]:
    return [*source.by_id(Unit, [sif.unit_id]).values(), *source.by_id(Hazard, [sif.hazard_id]).values()]


def _equipment(sif: Sif, source: Present) -> list[Record]:
    elements = [element for _, element in Design.read(sif.design).elements()]
    instruments = source.by_id(Instrument, (pk for each in elements for pk in each.instruments)).values()
    devices = [*(each.device for each in elements), *(each.device_id for each in instruments)]
    return [*instruments, *source.by_id(DeviceModel, devices).values()]


def _specification(sif: Sif, source: Present) -> list[Record]:
    return [*source.live(Srs, "sif", sif.pk), *source.live(PlantClause, "plant", sif.plant_id)]


def _defaults_unused(side: Held) -> set[str]:
    groups = [group for _, group in side.design.groups()]
    own = {
        "mission_time": side.sif.mission_time,
        "route": side.sif.route,
        "proof_test_interval": all(group.proof_test_interval for group in groups),
        "repair_time": all(group.mttr is not None for group in groups),
    }
    return {name for name, given in own.items() if given}


def _compare_plant(old: Held, new: Held) -> Iterator[Difference]:
    defaults = set(fields_bearing_on(Bearing.VERDICT, Plant)) - (_defaults_unused(old) & _defaults_unused(new))
    return in_fields(old.plant, new.plant, left_out={field.name for field in Plant.audited_fields()} - defaults)


def _compare_sif(old: Held, new: Held) -> Iterator[Difference]:
    yield from in_fields(old.sif, new.sif, left_out=("design", "time_budget"))
    yield from in_design(old, new)
    yield from in_time_budget(old, new)
    yield from in_records(old.all(Unit), new.all(Unit))
    yield from in_records(old.all(Hazard), new.all(Hazard))


def _compare_devices(old: Held, new: Held) -> Iterator[Difference]:
    return in_records(old.all(DeviceModel), new.all(DeviceModel))


def _compare_instruments(old: Held, new: Held) -> Iterator[Difference]:
    for pk, now in new.all(Instrument).items():
        if (was := old.all(Instrument).get(pk)) and was.device_id != now.device_id:
            yield difference(f"instrument.{pk}.device", now.tag, str(was.device or ""), str(now.device or ""))
    yield from in_records(old.all(Instrument), new.all(Instrument), left_out=("device",))


def _asks_the_same(old: Requirement, new: Requirement) -> bool:
    """Why one is incomplete is a message, whose words may change."""
    figures = ("mode", "sil", "rrf", "pfh", "demand_rate", "budget")
    same = all(same_number(getattr(old, name), getattr(new, name)) for name in figures)
    return same and bool(old.incomplete) == bool(new.incomplete)


def _compare_requirements(old: Held, new: Held) -> Iterator[Difference]:
    for pk, source in (old.all(Requirement) | new.all(Requirement)).items():
        was, now = old.all(Requirement).get(pk), new.all(Requirement).get(pk)
        if not (was and now and _asks_the_same(was, now)):
            texts = was.text if was else "", now.text if now else ""
            yield difference(f"requirement.{pk}", f"Required by {source}", *texts, "figure", minor=True)


PLANT_PART = Part("plant", "Plant", _plant, compare=_compare_plant)
SIF_PART = Part("sif", "SIF", _sif, lines=_sif_lines, records=_around, compare=_compare_sif)
DEVICES_PART = Part(
    "devices", "Device models", _devices, lines=listed_by("name"), records=_equipment, compare=_compare_devices
)
INSTRUMENTS_PART = Part(
    "instruments", "Instruments", _instruments, lines=listed_by("tag"), compare=_compare_instruments
)
REQUIREMENTS_PART = Part(
    "requirements",
    "Requirements",
    _requirements,
    lines=_required,
    records=lambda sif, source: source.live(Requirement, "sif", sif.pk),
    compare=_compare_requirements,
)
SRS_PART = Part(
    "srs", "SRS", compose, lines=_srs_lines, records=_specification, compare=in_srs, shortfalls=_srs_shortfalls
)
