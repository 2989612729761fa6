"""What must hold of a new event, beyond its fields' own rules. Each check yields a field and what is wrong with it."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import chain
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import DateTimeField
from django.utils import timezone

from core.access import roles_in
from core.changes import Actor
from core.models import User
from core.roles import Role
from operations.models import Bypass, Event, Failure, Kind, ProofTest
from operations.models.planning import MAX_STEP_LENGTH, MAX_STEPS
from operations.records.easing import reaches_beyond
from operations.records.parts import Part, parts_of
from operations.records.scope import check_ties, tie_test
from operations.records.times import in_plant_zone, local_text
from sif_registry.models import Instrument

Problems = Iterator[tuple[str, str]]
CLOCK_DRIFT = timedelta(minutes=5)  # a tablet's or another system's clock may run ahead
MAX_NAMED = 1000
FOUND_WHEN_HIDDEN = (Failure.FoundBy.PROOF_TEST, Failure.FoundBy.DEMAND)


def check_event(event: Event, by: Actor, *, as_history: bool = False) -> None:
    """Also turns local times into instants and tags into ids. History need not fit today's design and procedures."""
    excused = ("instruments", "groups", "procedure") if as_history else ()
    refuse(settle_times(event))
    refuse(_settle_lists(event))
    event.full_clean(validate_constraints=False, validate_unique=False)
    match event:
        case ProofTest():
            ties = check_ties(event) if as_history and event.equipment is not None else tie_test(event)
            refuse(each for each in chain(ties, _test_problems(event)) if each[0] not in excused)
        case Failure():
            refuse(failure_problems(event))
        case Bypass():
            refuse(bypass_problems(event))
            refuse(_authoriser_problems(event, by))
            refuse(_extension_problems(event, by, as_history=as_history))
            refuse(each for each in _strangers(event, parts_of(event.sif)) if each[0] not in excused)


def refuse(problems: Problems) -> None:
    if found := dict(problems):
        raise ValidationError(found)


def settle_times(event: Event) -> Problems:
    for name in (field.name for field in event._meta.fields if isinstance(field, DateTimeField)):
        if (moment := getattr(event, name)) is None:
            continue
        if not isinstance(moment, datetime):
            yield name, "Give a date and a time."
            continue
        try:
            setattr(event, name, moment := in_plant_zone(moment, event.plant))
        except ValidationError as error:
            yield name, error.messages[0]
            continue
        if name != "expires_at" and moment > timezone.now() + CLOCK_DRIFT:
            yield name, f"{local_text(moment, event.plant)} is in the future."


def _settle_lists(event: Event) -> Problems:
    if not isinstance(event, ProofTest | Bypass):
        return
    if not _list_of(event.instruments, (int, str, Instrument)):
        yield "instruments", f"Give a list of at most {MAX_NAMED:,} tags."
        return
    if isinstance(event, ProofTest):
        if not _list_of(event.groups, (str,)):
            yield "groups", "Give a list of the names or ids of groups."
        if not (_list_of(event.steps, (dict,)) and len(event.steps) <= MAX_STEPS and all(map(_is_step, event.steps))):
            yield "steps", f"Give at most {MAX_STEPS} steps, each with `text`, `done` and perhaps `section`."
    ids = []
    for item in event.instruments:
        lookup = {"tag__iexact": item.strip()} if isinstance(item, str) else {"pk": getattr(item, "pk", item)}
        if found := Instrument.objects.filter(plant=event.plant, **lookup).first():
            ids.append(found.pk)
        else:
            yield "instruments", f"This plant has no instrument {item}."
    event.instruments = sorted(set(ids))


def _list_of(value: Any, types: tuple[type, ...]) -> bool:
    return isinstance(value, list) and len(value) <= MAX_NAMED and all(type(item) in types for item in value)


def _is_step(step: dict[str, Any]) -> bool:
    texts = step.get("text"), step.get("section", "")
    return (
        set(step) <= {"section", "text", "done"}
        and isinstance(step.get("done"), bool)
        and all(isinstance(text, str) and len(text) <= MAX_STEP_LENGTH for text in texts)
    )


def _strangers(event: ProofTest | Bypass, parts: list[Part]) -> Problems:
    known = {part.instrument for part in parts} | set(getattr(event.corrects, "instruments", ()))
    if strangers := set(event.instruments) - known:
        tags = ", ".join(Instrument.objects.filter(pk__in=strangers).values_list("tag", flat=True))
        yield "instruments", f"Not part of {event.sif}: {tags}."


def _test_problems(test: ProofTest) -> Problems:
    yield from _strangers(test, parts_of(test.sif))
    if test.procedure and test.procedure.sif_id != test.sif_id:
        yield "procedure", f"{test.procedure} is for {test.procedure.sif}, not {test.sif}."
    elif test.procedure and test.procedure.kind != test.kind:
        yield "procedure", f"{test.procedure} is for a {Kind(test.procedure.kind).label.lower()}."
    if ProofTest.Condition.FAIL in (test.as_found, test.as_left) and not test.faults.strip():
        yield "faults", "Say what was wrong."
    skipped = sum(not step["done"] for step in test.steps)
    if skipped and test.gives_credit and not (test.instruments or test.groups or test.notes.strip()):
        advice = "Tick them, name the parts that were tested, or say in the notes why they do not apply."
        yield "steps", f"{skipped} of {len(test.steps)} steps are not done, yet this credits the whole SIF. {advice}"


def failure_problems(failure: Failure) -> Problems:
    if failure.repaired_at and failure.repaired_at < failure.found_at:
        yield "repaired_at", f"This is before the failure was found, {local_text(failure.found_at, failure.plant)}."
    if failure.remedy and not failure.repaired_at:
        yield "repaired_at", "Give the time of the repair or replacement."
    if failure.detection == Failure.Detection.DETECTED and failure.found_by in FOUND_WHEN_HIDDEN:
        yield "detection", "A failure that only a proof test or a demand revealed is undetected."


def bypass_problems(bypass: Bypass) -> Problems:
    start = local_text(bypass.started_at, bypass.plant)
    if bypass.expires_at <= bypass.started_at:
        yield "expires_at", f"The time limit must come after the start, {start}."
    if bypass.ended_at and bypass.ended_at < bypass.started_at:
        yield "ended_at", f"The end is before the start, {start}."


def _is_authoriser(by: Actor, bypass: Bypass) -> bool:
    name = bypass.authorised_by.strip().casefold()
    return isinstance(by, User) and name in (by.username.casefold(), by.full_name.casefold())


def _may_authorise(by: Actor, bypass: Bypass) -> bool:
    return bool(roles_in(by, bypass.plant) & {Role.ENGINEER, Role.APPROVER})


def _authoriser_problems(bypass: Bypass, by: Actor) -> Problems:
    if not bypass.authorised_by.strip():
        yield "authorised_by", "Name who authorised the bypass."
    elif _is_authoriser(by, bypass) and not _may_authorise(by, bypass):
        yield "authorised_by", "A technician cannot authorise their own bypass. Name who did."


def _extension_problems(bypass: Bypass, by: Actor, *, as_history: bool) -> Problems:
    """A correction would otherwise put more under the first authoriser's name than they allowed."""
    if not (isinstance(first := bypass.corrects, Bypass) and isinstance(by, User)):
        return
    if bypass.expires_at > first.expires_at:
        field, what = "expires_at", "A later time limit"
    elif bypass.sif_id != first.sif_id or reaches_beyond(set(bypass.instruments), set(first.instruments)):
        field, what = "instruments", "Bypassing more"
    else:
        return
    instead = "end this bypass and record a new one, naming who authorised it."
    if not _may_authorise(by, bypass):
        yield field, f"{what} is a new authorisation. Ask an engineer to correct it, or {instead}"
    elif not (as_history or _is_authoriser(by, bypass)):
        yield "authorised_by", f"{what} is a new authorisation. Give your own name, {by.username}, or {instead}"
