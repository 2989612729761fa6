"""The plant's own failure rates."""

from core import extensions
from core.extensions import Link


def register_links() -> None:
    from operations.field.standings import follow_records

    extensions.react_to_changes(follow_records)
    extensions.add_to_menu(Link("Field rates", "field-rate-list", 380, "chart-dots", "Operation"))
    extensions.add_tab("device", Link("Field rates", "device-field-rates", 200))
