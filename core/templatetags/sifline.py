"""`{% load sifline %}`: the tags and filters of the page kit."""

import json
from typing import Any

from django import forms, template
from django.templatetags.static import static
from django.utils.html import format_html

from core import access
from core.models import Plant
from core.pages import layout, navigation, wording
from sifcalc.units import Dimension, format_quantity, format_rrf, format_scientific

register = template.Library()

NOTHING = "—"
PLANTS_IN_SWITCHER = 20
STATUSES = {
    "pass": ("circle-check", "Pass"),
    "fail": ("circle-x", "Fail"),
    "incomplete": ("circle-dashed", "Incomplete"),
    "outdated": ("history", "Out of date"),
    "warning": ("alert-triangle", "Warning"),
    "info": ("info-circle", "Note"),
    "archived": ("archive", "Archived"),
    "example": ("flask", "Example"),
}

register.filter("sentence_case", wording.sentence_case)
register.filter("action_words", wording.action_words)
register.filter("widget", layout.styled_widget)
register.filter("groups", layout.field_groups)
register.simple_tag(navigation.optional_url, name="optional_url")


@register.simple_tag
def icon(name: str, classes: str = "") -> str:
    sprite = static("vendor/tabler-icons/sprite.svg")
    return format_html('<svg class="icon {}" aria-hidden="true"><use href="{}#{}"/></svg>', classes, sprite, name)


@register.simple_tag
def status(state: str, label: str = "") -> str:
    """A state as an icon and a word, so that it never depends on colour."""
    symbol, word = STATUSES.get(state, ("info-circle", wording.sentence_case(state)))
    return format_html('<span class="state state-{}">{}{}</span>', state, icon(symbol), label or word)


@register.filter
def status_icon(state: str) -> str:
    return STATUSES[state][0]


@register.simple_tag
def verdict_badge(verdict: Any) -> str:
    return status(verdict.tone, verdict.label)


@register.inclusion_tag("core/parts/concerns.html", takes_context=True)
def concerns(context: template.Context, verdict: Any, links: bool = True) -> dict[str, Any]:
    """A verdict's errors and warnings, and its notes folded. No link leads a reader to an editor closed to them."""
    here = getattr(context.get("request"), "path", "")
    opens = [each.url for each in verdict.concerns if links and each.url not in ("", here)]
    may_edit = context.get("can_write")
    return {"verdict": verdict, "opens": [url for url in opens if may_edit or not url.endswith("/edit/")]}


@register.simple_tag
def chart(figure: dict[str, Any], alt: str, classes: str = "") -> str:
    data = json.dumps(figure, allow_nan=False, separators=(",", ":"))
    return format_html('<div class="plot {}" role="figure" aria-label="{}" data-figure="{}"></div>', classes, alt, data)


@register.simple_tag
def field(bound: forms.BoundField) -> str:
    return bound.as_field_group()


def _missing(value: Any) -> bool:
    return value is None or value == ""


@register.filter
def quantity(value: Any, dimension: str) -> str:
    if _missing(value):
        return NOTHING
    return "∞" if float(value) == float("inf") else format_quantity(float(value), Dimension(dimension))


@register.filter
def scientific(value: Any, digits: int = 3) -> str:
    return NOTHING if _missing(value) else format_scientific(float(value), int(digits))


@register.filter
def rrf(value: Any, target: Any = None) -> str:
    return NOTHING if _missing(value) else format_rrf(value, target=None if _missing(target) else float(target))


@register.filter
def percent(value: Any, decimals: int = 0) -> str:
    return NOTHING if _missing(value) else f"{float(value) * 100:.{int(decimals)}f} %"


@register.filter
def moment(value: Any) -> str:
    return NOTHING if _missing(value) else f"{value:%Y-%m-%d %H:%M %Z}".strip()


@register.filter
def noun_of(record: Any) -> str:
    return wording.sentence_case(record._meta.verbose_name)


@register.inclusion_tag("core/parts/sidebar.html", takes_context=True)
def sidebar(context: template.Context) -> dict[str, Any]:
    request, plant = context.get("request"), context.get("plant")
    if request is None or not request.user.is_authenticated:
        return {}
    user = request.user
    shown = {
        "request": request,
        "user": user,
        "csrf_token": context.get("csrf_token"),
        "plants": access.visible(user, Plant.objects.filter(archived=False))[:PLANTS_IN_SWITCHER],
    }
    if isinstance(plant, Plant) and plant.pk:
        roles = context.get("roles")
        roles = roles if isinstance(roles, frozenset) else access.roles_in(user, plant)
        shown |= {"plant": plant, "menu": navigation.plant_menu(request, plant, roles)}
    return shown
