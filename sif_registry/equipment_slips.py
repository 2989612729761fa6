"""What the forms of instruments and device models refuse or ask about, beyond the records' own rules."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from copy import copy

from django.db.models import QuerySet
from django.utils import timezone

from core.models import PlantRecord
from core.services.records import name_some
from core.slips import Slip
from sif_registry.design import suitability
from sif_registry.design.suitability import KINDS, OTHER, Use
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design
from sif_registry.service_dates import day_in, why_impossible
from sifcalc.errors import Problem

MOST_TAGS_COMPARED = 200


def impossible_date(instrument: Instrument) -> Iterator[Slip]:
    day = instrument.installed_on
    if day and day > day_in(instrument.plant, timezone.now()):
        yield Slip("installed_on", f"{day} is still to come. Leave this blank until the instrument is installed.")
    elif reason := why_impossible(day):
        yield Slip("installed_on", f"{day} {reason}. Check the year.")


def _uses_with(record: Instrument | DeviceModel, sifs: QuerySet[Sif]) -> Iterator[tuple[Sif, list[Use]]]:
    """Each SIF's devices as they would be once `record` is saved."""
    for sif in sifs.filter(archived=False).only("tag", "plant", "design"):
        design = Design.read(sif.design)
        stored = Library.for_design(sif.plant_id, design)
        instruments = {key: record if item == record else copy(item) for key, item in stored.instruments.items()}
        for item in instruments.values():
            if isinstance(record, DeviceModel) and isinstance(item, Instrument) and item.device_id == record.pk:
                item.device = record
        devices = {key: record if item == record else item for key, item in stored.devices.items()}
        yield sif, suitability.uses_in(design, Library(devices, instruments))


def _once_each(found: list[tuple[Sif, list[Use]]], *checks: Callable[[list[Use]], Iterable[Problem]]) -> list[str]:
    """A shared valve has the same problem in many SIFs."""
    sifs: dict[str, dict[PlantRecord, None]] = defaultdict(dict)
    for sif, uses in found:
        for problem in (problem for check in checks for problem in check(uses)):
            sifs[problem.message][sif] = None
    return [f"In {name_some(list(where))}, {message}" for message, where in sifs.items()]


def model_against_roles(instrument: Instrument) -> Iterator[Slip]:
    if not instrument.pk:
        return
    found = list(_uses_with(instrument, Sif.including(instruments=[instrument.pk])))

    def own(uses: list[Use]) -> list[Problem]:
        paths = {use.path for use in uses if use.tag == instrument.tag}
        return [problem for problem in suitability.misplaced(uses) if problem.path in paths]

    for message in _once_each(found, own):
        yield Slip("device", f"{message} {suitability.ADVICE}")
    for message in _once_each(found, suitability.left_out, suitability.at_both_ends):
        yield Slip("device", message, may_be_right=True)


def model_against_letters(instrument: Instrument) -> Iterator[Slip]:
    device, kind = instrument.device, suitability.kind_by_letters(instrument.tag)
    if device is None or not kind:
        return
    if message := suitability.contradiction(instrument.tag, device):
        yield Slip("device", message, may_be_right=True)
    elif device.category == OTHER:
        tags = device.instruments.filter(archived=False).exclude(pk=instrument.pk).values_list("tag", flat=True)
        others = {suitability.kind_by_letters(tag): tag for tag in tags[:MOST_TAGS_COMPARED]}
        others.pop("", None)
        if others and kind not in others:
            message = f"The letters of {instrument} are those of {KINDS[kind]}, but {device} is the model of"
            yield Slip("device", f"{message} {next(iter(others.values()))}.", may_be_right=True)


def category_against_uses(device: DeviceModel) -> Iterator[Slip]:
    """Only asked, never refused: the new category may be the truth, and the SIFs wrong."""
    if not device.pk:
        return
    found = list(_uses_with(device, Sif.including(devices=[device.pk])))
    for message in _once_each(found, suitability.misplaced, suitability.left_out):
        yield Slip("category", message, may_be_right=True)
