"""Records a request's events: all of them, or none."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, cast

from django.core.exceptions import PermissionDenied
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.fields import SkipField
from rest_framework.request import Request

from core.access import is_site_administrator, visible
from core.api.errors import MAX_ERRORS, REFUSALS, Conflict, explain
from core.changes import change
from core.models import Plant, User
from core.services.records import require_writable
from operations.maintenance.serializers import ADDRESSING, SHAPES
from operations.maintenance.tags import Tags
from operations.models import Bypass, Event, Failure, Procedure
from operations.records import checks, services
from operations.records.idempotency import HEADER, Claim, checked_key, digest_of, header_key
from sifcalc.errors import DocumentError, Problem, quoted

MAX_EVENTS = 500


class Delivery:
    """One request. `replayed` counts the events that an earlier request recorded."""

    def __init__(self, request: Request) -> None:
        self.request, self.by = request, cast(User, request.user)
        self.is_list = isinstance(request.data, list)
        self.items: list[Any] = list(request.data) if self.is_list else [request.data]
        self.replayed = 0
        self._tags: dict[str, Tags] = {}
        self._numbers: Counter[int] = Counter()
        self._places: dict[tuple[int, str], int] = {}

    def record(self) -> list[Event]:
        plants = visible(self.by, Plant.objects.all(), Event.write_role)
        if not is_site_administrator(self.by) and not plants.exists():
            raise PermissionDenied(f"This needs the {Event.write_role} role.")
        if len(self.items) > MAX_EVENTS:
            raise ValidationError(f"A request holds at most {MAX_EVENTS} events, and this has {len(self.items):,}.")
        self.key, self.digest = header_key(self.request), digest_of(self.items)
        events, problems, statuses = [], list[Problem](), set()
        with change(self.by):
            for index, item in enumerate(self.items):
                try:
                    events.append(self._record(index, item))
                except (*REFUSALS, NotFound) as error:
                    status, found = explain(error)
                    if status == 409 and found[0].path == HEADER:
                        raise
                    statuses.add(status)
                    prefix = f"{index}." if self.is_list else ""
                    problems += [Problem(f"{prefix}{each.path}".rstrip("."), each.message) for each in found]
                if len(problems) >= MAX_ERRORS:
                    break
            if statuses == {404}:
                raise NotFound({problem.path: problem.message for problem in problems})
            if problems:
                raise (Conflict if statuses == {409} else DocumentError)(problems)
        return events

    def _record(self, index: int, item: Any) -> Event:
        if not isinstance(item, dict):
            raise ValidationError("Expected an event: a set of keys and values.")
        tags = self._plant(item.get("plant"))
        claim = self._claim(index, item, tags.plant)
        # Before the content is checked: a retry must succeed even if the tag has since been renamed.
        if claim and (earlier := claim.earlier(tags.plant)):
            self.replayed += 1
            return earlier
        event, reason = _read(item, tags, self.request)
        if claim:
            claim.mark(event)
        return services.record_event(event, by=self.by, reason=reason)

    def _plant(self, code: Any) -> Tags:
        if not code or not isinstance(code, str):
            raise ValidationError({"plant": "Give the plant's code."})
        if code not in self._tags:
            plant = visible(self.by, Plant.objects.filter(code__iexact=code)).first()
            if plant is None:
                raise NotFound({"plant": f"You can see no plant with the code {quoted(code)}."})
            require_writable(self.by, Event.write_role, plant)
            self._tags[code] = Tags(plant)
        return self._tags[code]

    def _claim(self, index: int, item: dict[str, Any], plant: Plant) -> Claim | None:
        if "idempotency_key" not in item:
            # In each plant the first event takes the header's key, so any other request with that key meets it.
            self._numbers[plant.pk] += 1
            number = self._numbers[plant.pk]
            return Claim(self.key + (f"#{number}" if number > 1 else ""), self.digest) if self.key else None
        key = checked_key(item["idempotency_key"], "idempotency_key")
        if self.key and (self.key != key or len(self.items) > 1):
            raise ValidationError({"idempotency_key": f"Give keys either here or in the {HEADER} header."})
        if (first := self._places.setdefault((plant.pk, key), index)) != index:
            raise ValidationError({"idempotency_key": f"The event at index {first} has this key too."})
        return Claim(key, digest_of([item]), "idempotency_key")


def _read(item: dict[str, Any], tags: Tags, request: Request) -> tuple[Event, str]:
    """The unsaved event, and the reason for the audit trail. One bad value does not hide the others."""
    if not isinstance(kind := item.get("type"), str) or kind not in SHAPES:
        raise ValidationError({"type": f"Give one of {', '.join(map(quoted, SHAPES))}."})
    serializer, problems = SHAPES[kind](data=item, context={"request": request}), list[Problem]()
    with _collecting_problems(problems):
        serializer.is_valid(raise_exception=True)
    values = _sound_values(serializer) if problems else dict(serializer.validated_data)
    model, address = serializer.Meta.model, {name: values.pop(name, None) for name in ADDRESSING}
    reason, procedure = "" if model is Bypass else values.pop("reason", ""), values.pop("procedure", None)
    if not any(problem.path.partition(".")[0] in ("tag", "sif", "instruments") for problem in problems):
        with _collecting_problems(problems):
            values |= _locate(model, address, tags)
    if procedure:
        values["procedure"] = Procedure.objects.filter(plant=tags.plant, name__iexact=procedure).first()
        if values["procedure"] is None:
            problems.append(Problem("procedure", f"Plant {tags.plant} has no procedure {quoted(procedure)}."))
    event = model(plant=tags.plant, **values)
    if problems := problems + list(_time_problems(event, {problem.path for problem in problems})):
        raise DocumentError(problems)
    return event, reason


def _locate(model: Any, address: dict[str, Any], tags: Tags) -> dict[str, Any]:
    tag, listed = address["tag"], address["instruments"]
    place = tags.locate(model, [tag] if tag else [], address["sif"] or "", "tag") if tag or not listed else {}
    if listed:
        sif = place["sif"].tag if place else address["sif"] or ""
        more = tags.locate(model, listed, sif, "instruments")
        place = more | {"instruments": [*place.get("instruments", ()), *more["instruments"]]}
    return place


def _sound_values(serializer: Any) -> dict[str, Any]:
    values = {}
    for name, field in serializer.fields.items():
        with suppress(ValidationError, SkipField):
            values[name] = field.run_validation(field.get_value(serializer.initial_data))
    return values


def _time_problems(event: Event, known: set[str]) -> Iterator[Problem]:
    found = dict(checks.settle_times(event))
    comparable = event.time and not found
    if comparable and isinstance(event, Bypass) and event.expires_at:
        found = dict(checks.bypass_problems(event))
    elif comparable and isinstance(event, Failure):
        found = dict(checks.failure_problems(event))
    return (Problem(name, message) for name, message in found.items() if name not in known)


@contextmanager
def _collecting_problems(problems: list[Problem]) -> Iterator[None]:
    try:
        yield
    except REFUSALS as error:
        problems += explain(error)[1]
