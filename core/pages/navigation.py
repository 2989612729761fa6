"""Menus and tabs. A link is left out when the user lacks its role or its route is not installed."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.http import HttpRequest
from django.urls import NoReverseMatch, reverse
from django.utils.encoding import escape_uri_path

from core import extensions
from core.extensions import Link
from core.models import Plant, PlantRecord
from core.roles import Role

ALWAYS_OPEN = "sif-list"  # the menu's section with this route is never folded


@dataclass
class Entry:
    label: str
    url: str
    icon: str = ""
    section: str = ""
    active: bool = False
    children: list["Entry"] = field(default_factory=list)


def optional_url(route: str, *args: Any) -> str:
    try:
        return reverse(route, args=args)
    except NoReverseMatch:
        return ""


def plant_url(plant: Plant) -> str:
    return optional_url("plant", plant.code) or reverse("home")


def entries(request: HttpRequest, links: Iterable[Link], roles: frozenset[Role], *args: Any) -> list[Entry]:
    """The links that this user can follow. The longest one that the current address starts with is active."""
    found = [
        Entry(link.label, url, link.icon, link.section)
        for link in links
        if (link.role is None or link.role in roles) and (url := optional_url(link.route, *args))
    ]
    here = escape_uri_path(request.path)
    if containing := [entry for entry in found if here.startswith(entry.url)]:
        max(containing, key=lambda entry: len(entry.url)).active = True
    return found


def plant_menu(request: HttpRequest, plant: Plant, roles: frozenset[Role]) -> list[Entry]:
    """The menu's sections. All of them would not fit a laptop, so only the current one and the SIFs' are active."""
    sections: dict[str, Entry] = {}
    always_open = optional_url(ALWAYS_OPEN, plant.code)
    for entry in entries(request, extensions.menu, roles, plant.code):
        section = sections.setdefault(entry.section, Entry(entry.section, ""))
        section.active |= entry.active or entry.url == always_open
        section.children.append(entry)
    return list(sections.values())


def record_tabs(request: HttpRequest, record: PlantRecord, roles: frozenset[Role]) -> list[Entry]:
    kind = record.record_type
    links = [Link("Overview", kind), *extensions.tabs[kind], Link("History", f"{kind}-history")]
    return _folded(entries(request, links, roles, record.plant.code, record.pk))


def _folded(tabs: list[Entry]) -> list[Entry]:
    """Tabs of one section become one tab, which opens the first of them and shows the rest in a second row."""
    top: dict[str, Entry] = {}
    for tab in tabs:
        label = tab.section or tab.label
        parent = top.setdefault(label, Entry(label, tab.url))
        parent.active |= tab.active
        parent.children += [tab] if tab.section else []
    return list(top.values())
