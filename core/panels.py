"""Where a higher app adds content to a lower app's page. Apps register in `AppConfig.ready`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, Literal

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from core.models import Plant, PlantRecord


@dataclass(frozen=True)
class Panel:
    """A card on the plant overview. `context` gives the template its data, or None to leave the card out."""

    template: str
    context: Callable[[HttpRequest, Plant], dict[str, Any] | None]
    order: int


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

panels: list[Panel] = []
notice_sources: dict[str, list[NoticeSource]] = {}


def add_overview_panel(panel: Panel) -> None:
    panels.append(panel)
    panels.sort(key=lambda item: item.order)


def add_notices(record_type: str, source: NoticeSource) -> None:
    """Have `source(request, record)` asked for notices whenever such a record is shown."""
    notice_sources.setdefault(record_type, []).append(source)


def overview_panels(request: HttpRequest, plant: Plant) -> list[SafeString]:
    contexts = ((panel, panel.context(request, plant)) for panel in panels)
    return [
        render_to_string(panel.template, {"plant": plant, **context}, request)
        for panel, context in contexts
        if context is not None
    ]


def notices_for(request: HttpRequest, record: PlantRecord) -> list[Notice]:
    """The gravest first."""
    notices = [notice for source in notice_sources.get(record.record_type, []) for notice in source(request, record)]
    return sorted(notices, key=lambda notice: ("danger", "warning", "info").index(notice.level))
