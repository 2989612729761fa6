"""Saving a SIF with its design."""

from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

import sifcalc
from core.changes import Actor, change
from core.services.records import require_writable, save_record
from sif_registry.design.document import Draft, draft_document
from sif_registry.design.identity import identify, with_ids
from sif_registry.design.response import budget_to_store
from sif_registry.models import Instrument, Sif
from sif_registry.models.library import Library
from sif_registry.schemas.design import Design, Element, Group
from sif_registry.schemas.timing import TimeBudget
from sifcalc.errors import DocumentError, Problem, under

MAX_TAG_LENGTH = Instrument._meta.get_field("tag").max_length or 0


def save_sif(sif: Sif, *, by: Actor, reason: str = "", update_instruments: bool = False) -> Sif:
    """Save a whole SIF, finished or not. Bad input raises DocumentError, whose paths start at the SIF's fields.

    With `update_instruments`, a tag that the plant lacks is created, and each instrument is recorded as the device
    that the design calls for. Without it both are errors.
    """
    require_writable(by, sif.write_role, sif.plant)
    stored = _stored_parts(sif)
    design = _checked(sif, stored, update_instruments)
    draft = draft_document(sif, design, trial=True)
    if not draft.missing:
        calculate_draft(draft)
    with change(by, reason=reason):
        # Again, now that no one else can write: a device may have been archived meanwhile.
        _check_references(design, Library.for_design(sif.plant_id, design), update_instruments)
        if update_instruments:
            _update_instruments(sif, design, by)
        content = _as_stored(design, Library.for_design(sif.plant_id, design))
        # Writing out the ids of a design from release 0.1.0 is no change to it.
        sif.design = stored["design"] if content == with_ids(stored["design"]) else content
        return save_record(sif, by=by, reason=reason)


def check_sif(sif: Sif, *, update_instruments: bool = False, unchecked: tuple[str, ...] = ()) -> Design:
    """Check the fields and the design together, without saving, so that every problem is reported at once.

    The design that is returned has its ids, and so has the SIF's time budget afterwards.
    """
    return _checked(sif, _stored_parts(sif), update_instruments, unchecked)


def _stored_parts(sif: Sif) -> dict[str, Any]:
    found = Sif.objects.filter(pk=sif.pk).values("design", "time_budget").first() if sif.pk else None
    return dict(found or {"design": {}, "time_budget": {}})


def _checked(sif: Sif, stored: dict[str, Any], update_instruments: bool, unchecked: tuple[str, ...] = ()) -> Design:
    problems: list[Problem] = []
    try:
        sif.full_clean(exclude=["design", "time_budget", *unchecked], validate_constraints=False)
    except ValidationError as error:
        problems += [
            Problem("" if name == NON_FIELD_ERRORS else name, message)
            for name, messages in error.message_dict.items()
            for message in messages
            if name not in unchecked
        ]
    try:
        design = _read_design(sif.design)
        both = Design.model_construct(subsystems=design.subsystems + Design.read(stored["design"]).subsystems)
        _check_references(design, library := Library.for_design(sif.plant_id, both), update_instruments)
    except DocumentError as error:
        problems += error.problems
    try:
        sif.time_budget = budget_to_store(sif, TimeBudget.read(sif.time_budget), stored["time_budget"])
    except DocumentError as error:
        problems += error.problems
    if problems:
        raise DocumentError(problems)
    return Design.read(identify(design.as_json(), stored["design"], library))


def calculate_draft(draft: Draft) -> dict[str, Any] | None:
    """The engine's result. Failure data that do not suffice join `draft.missing`; any other refusal is raised."""
    try:
        return sifcalc.calculate(draft.document)
    except DocumentError as error:
        problems = [Problem(draft.locate(problem.path), problem.message) for problem in error.problems]
    if wrong := [problem for problem in problems if not problem.path.endswith(".device")]:
        raise DocumentError(wrong)
    draft.missing += dict.fromkeys(problems)
    return None


def _read_design(data: Any) -> Design:
    try:
        return Design.read(data)
    except DocumentError as error:
        raise under("design", error) from None


def _check_references(design: Design, library: Library, update_instruments: bool) -> None:
    problems = []
    called_for: dict[str, Any] = {}
    for path, element in design.elements():
        device = library.devices.get(element.device)
        if element.device is not None and (device is None or device.archived):
            message = f"{device} is archived." if device else f"This plant has no device model {element.device}."
            problems.append(Problem(f"design.{path}.device", message))
        for channel, reference in enumerate(element.instruments):
            if reference is None:
                continue
            instrument, tag = library.instruments.get(reference), library.tag_in(element, channel)
            message = ""
            if instrument is None and not (update_instruments and isinstance(reference, str)):
                message = f"This plant has no instrument {reference}."
            elif len(tag) > MAX_TAG_LENGTH:
                message = f"A tag has at most {MAX_TAG_LENGTH} characters."
            elif instrument and instrument.archived:
                message = f"{instrument} is archived."
            elif device and instrument and instrument.device not in (None, device) and not update_instruments:
                message = f"{instrument} is a {instrument.device}, not a {device}."
            elif device and called_for.setdefault(tag.casefold(), device) != device:
                message = f"{tag} is a {called_for[tag.casefold()]} elsewhere in this SIF."
            if message:
                problems.append(Problem(f"design.{path}.instruments.{channel}", message))
    if problems:
        raise DocumentError(problems)


def _update_instruments(sif: Sif, design: Design, by: Actor) -> None:
    library = Library.for_design(sif.plant_id, design)
    created: dict[str, Instrument] = {}
    for _, element in design.elements():
        for reference in filter(None, element.instruments):
            new = Instrument(plant=sif.plant, tag=str(reference), unit=sif.unit)
            instrument = library.instruments.get(reference) or created.setdefault(str(reference).casefold(), new)
            instrument.device = library.devices.get(element.device) or instrument.device
            save_record(instrument, by=by)


def _as_stored(design: Design, library: Library) -> dict[str, Any]:
    """References become ids. Instruments that all give the element's device stand for it, so a replacement flows in."""

    def stored_element(element: Element, channels: int) -> Element:
        device = library.devices.get(element.device)
        instruments = [library.instruments.get(reference) for reference in element.instruments]
        while instruments and instruments[-1] is None:
            instruments.pop()
        implied = len(instruments) == channels and all(item and item.device == device for item in instruments)
        ids = [item.pk if item else None for item in instruments]
        return element.model_copy(update={"device": device.pk if device and not implied else None, "instruments": ids})

    def stored_group(group: Group) -> Group:
        channel = [stored_element(element, group.vote.n) for element in group.channel]
        channels = [[stored_element(element, 1) for element in elements] for elements in group.channels]
        return group.model_copy(update={"channel": channel, "channels": channels})

    subsystems = [
        subsystem.model_copy(update={"groups": [stored_group(group) for group in subsystem.groups]})
        for subsystem in design.subsystems
    ]
    return Design(subsystems=subsystems).as_json()
