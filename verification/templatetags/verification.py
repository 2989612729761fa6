"""`{% load verification %}`: verdicts, SILs and figures that open to their working."""

from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.http import urlencode

from core.templatetags.sifline import status
from sifcalc.units import format_scientific
from verification import figures
from verification.diagram import block_diagram
from verification.models import Result

register = template.Library()

NARROW_DIAGRAM = 840  # pixels

register.filter("sil", figures.sil_text)
register.filter("share", figures.percent)
register.filter("required", figures.required_text)


@register.filter
def target_badge(met: bool, result: Result | None = None) -> str:
    """Whether a figure meets the target. That is less than a verdict, but it shares the doubt of `result`'s pass."""
    if met and result and result.as_designed.doubtful:
        return status("warning", "Met, in doubt")
    return status("pass", "Met") if met else status("fail", "Missed")


@register.filter
def grouped(count: int) -> str:
    return f"{count:,}"


@register.simple_tag
def diagram(document: dict[str, Any], output: dict[str, Any] | None = None) -> str:
    """The block diagram, wrapped for a wide page and for a narrow one. The style sheet shows one of them."""
    wide, narrow = (block_diagram(document, output or None, **size) for size in ({}, {"width": NARROW_DIAGRAM}))
    if wide == narrow:
        return wide
    return format_html('<div class="when-wide">{}</div><div class="when-narrow">{}</div>', wide, narrow)


@register.simple_tag(takes_context=True)
def explained(context: template.Context, text: Any, figure: str, path: str = "", method: str = "") -> str:
    """`text` as a link to the figure's working, where the page has a `working_url`."""
    if not (url := context.get("working_url")):
        return format_html("{}", text)
    query = urlencode(
        {key: value for key, value in {"figure": figure, "path": path, "method": method}.items() if value}
    )
    return format_html('<a class="explained" href="{}?{}" title="Show the working">{}</a>', url, query, text)


@register.filter
def tree_target(target: dict[str, object]) -> str:
    """As it was typed, but for a calculated PFD or PFH, which has too many digits."""

    def shown(key: str, value: object) -> object:
        return format_scientific(value) if key in ("pfd", "pfh") and isinstance(value, float) else value

    return "; ".join(f"{key.upper()} {shown(key, value)}" for key, value in target.items() if value is not None)
