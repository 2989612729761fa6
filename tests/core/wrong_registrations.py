"""Read by mypy and never run. Each line must be an error, or mypy reports that its `ignore` is unused."""

from core.extensions import Link, api_routes, menu, reactions, tabs
from core.panels import overview_cards


def register_wrongly() -> None:
    menu.register("Pumps", order=1)  # type: ignore[arg-type]
    overview_cards.register(Link("Pumps", "pump-list"), order=1)  # type: ignore[arg-type]
    tabs[1].register(Link("Pumps", "sif-pumps"), order=1)  # type: ignore[index]
    reactions.register(takes_no_change, order=1)  # type: ignore[arg-type]
    api_routes.register_lazily()(gives_no_routes)  # type: ignore[arg-type]


def takes_no_change(name: str) -> None: ...


def gives_no_routes() -> list[str]:
    return []
