"""The audit trail of a plant, and that of the installation."""

from collections.abc import Iterator
from datetime import UTC, datetime, time
from functools import cache
from typing import Any

from django import forms
from django.apps import apps
from django.db.models import QuerySet
from django.http import HttpRequest

from core import access
from core.audit.browsing import values_in
from core.errors import Refused
from core.models import AuditEvent, Record
from core.models.audit import INSTALLATION_CHAIN, chain_head
from core.pages import PlantView
from core.pages.base import SignedInView
from core.pages.export import FORMATS, download
from core.pages.history import page_of_events
from core.pages.lists import MAX_EXPORT_ROWS
from core.pages.navigation import optional_url
from core.pages.wording import action_words, sentence_case
from core.roles import Role

EXPORT_HEADER = ["Number", "Time (UTC)", "Person", "Action", "Record type", "Record", "Reason", "Changes", "Hash"]


@cache
def _nouns() -> dict[str, str]:
    return {
        model.record_type: str(model._meta.verbose_name) for model in apps.get_models() if issubclass(model, Record)
    }


def _noun(record_type: str) -> str:
    return _nouns().get(record_type, record_type)


class TrailFilter(forms.Form):
    q = forms.CharField(label="Record", required=False, max_length=200, widget=forms.SearchInput)
    record_type = forms.ChoiceField(required=False)
    record_id = forms.IntegerField(label="Record id", required=False, min_value=1, max_value=2**63 - 1)
    actor = forms.ChoiceField(label="Person", required=False)
    action = forms.ChoiceField(required=False)
    since = forms.DateField(label="From (UTC)", required=False, widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label="To (UTC)", required=False, widget=forms.DateInput({"type": "date"}))

    def __init__(self, data: Any, chain: int, events: QuerySet[AuditEvent]) -> None:
        super().__init__(data)
        self.events, self.actions = events, values_in(chain, "action")
        self._offer("record_type", {kind: sentence_case(_noun(kind)) for kind in values_in(chain, "record_type")})
        self._offer("actor", {actor: actor for actor in values_in(chain, "actor")})
        self._offer("action", {action.rpartition(".")[2]: action_words(action) for action in self.actions})

    def _offer(self, name: str, labels: dict[str, str]) -> None:
        field: Any = self.fields[name]
        field.choices = [("", "All"), *sorted(labels.items())]

    def clean_record_id(self) -> int | None:
        if self.cleaned_data["record_id"] and not self.cleaned_data.get("record_type"):
            raise forms.ValidationError("Choose the record type too.")
        return self.cleaned_data["record_id"]

    def matching(self) -> QuerySet[AuditEvent]:
        if not self.is_valid():
            return self.events.none()
        asked = self.cleaned_data
        conditions = {
            "record_label__icontains": asked["q"],
            "record_type": asked["record_type"],
            "record_id": asked["record_id"],
            "actor": asked["actor"],
            "action__in": [action for action in self.actions if action.rpartition(".")[2] == asked["action"]],
            "time__gte": asked["since"] and datetime.combine(asked["since"], time.min, UTC),
            "time__lte": asked["until"] and datetime.combine(asked["until"], time.max, UTC),
        }
        return self.events.filter(**{lookup: value for lookup, value in conditions.items() if value})


def _export_rows(events: QuerySet[AuditEvent]) -> Iterator[list[Any]]:
    for event in events.iterator(chunk_size=1000):
        lines = event.detail.get("differences", [])
        changes = "\n".join(f"{line['label']}: {line['before'] or '—'} → {line['after'] or '—'}" for line in lines)
        who_and_what = [event.actor, event.action, event.record_type, event.record_label, event.reason]
        yield [event.sequence, f"{event.time:%Y-%m-%d %H:%M:%S}", *who_and_what, changes, event.hash]


class TrailPage(SignedInView):
    template_name = "core/trail.html"

    def show_chain(self, chain: int, name: str) -> Any:
        form = TrailFilter(self.request.GET, chain, access.visible(self.user, AuditEvent.objects.filter(chain=chain)))
        events = form.matching().order_by("-sequence")
        if (extension := self.request.GET.get("export")) in FORMATS:
            if events.count() > MAX_EXPORT_ROWS:
                raise Refused(f"An export holds at most {MAX_EXPORT_ROWS:,} events. Choose a shorter period.")
            return download(f"{name}-audit-trail", str(extension), EXPORT_HEADER, _export_rows(events))
        # A chain is numbered without gaps, so its last number is its length.
        length = None if form.has_changed() else events.values_list("sequence", flat=True).first()
        page: Any = page_of_events(self.request, events, length)
        for event in page:
            event.noun = _noun(event.record_type)
            event.url = optional_url(f"{event.record_type}-history", name, event.record_id) if chain else ""
        return self.show(form=form, events=page, head=chain_head(chain), whole_trail=True)


class TrailView(TrailPage, PlantView):
    role = Role.AUDITOR

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.show_chain(self.plant.pk, self.plant.code)


class InstallationTrailView(TrailPage):
    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        access.require_site_administrator(self.user)
        try:
            return self.show_chain(INSTALLATION_CHAIN, "installation")
        except Refused as refusal:
            self.template_name = "core/refused.html"
            return self.show(409, refusal=refusal)
