"""Where a higher app adds content to a lower app's page."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from core.hooking import Hook, Hooks
from core.models import Plant, PlantRecord


@dataclass(frozen=True)
class Panel:
    """A card on the plant overview. `context` gives the template its data, or None to leave the card out."""

    template: str
    context: Callable[[HttpRequest, Plant], dict[str, Any] | None]


@dataclass(frozen=True)
class Notice:
    """A line on a record's page about the record itself, such as "Revision 2 waits for an approver".

    Whatever bears on a SIF's verdict is a `core.concerns.Concern` instead, which every page and report shows.
    """

    text: str
    level: Literal["info", "warning", "danger"] = "warning"
    url: str = ""
    link_text: str = "Open"


NoticeSource = Callable[[HttpRequest, Any], Iterable[Notice]]

overview_cards: Hook[Panel] = Hook(ordered=True)
notice_sources: Hooks[str, NoticeSource] = Hooks(ordered=True)  # by record type


def overview_panels(request: HttpRequest, plant: Plant) -> list[SafeString]:
    contexts = ((panel, panel.context(request, plant)) for panel in overview_cards)
    return [
        render_to_string(panel.template, {"plant": plant, **context}, request)
        for panel, context in contexts
        if context is not None
    ]


def notices_for(request: HttpRequest, record: PlantRecord) -> list[Notice]:
    """The gravest first."""
    notices = [notice for source in notice_sources[record.record_type] for notice in source(request, record)]
    return sorted(notices, key=lambda notice: ("danger", "warning", "info").index(notice.level))
