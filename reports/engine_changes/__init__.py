"""What an upgrade of the calculation engine did to verdicts."""

from core import extensions
from core.extensions import Link


def register_links() -> None:
    extensions.add_to_menu(Link("Engine changes", "plant-engine-changes", 930, "history", "Plant"))
