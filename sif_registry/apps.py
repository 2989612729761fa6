from django.apps import AppConfig

from core.extensions import Link, add_to_menu


class SifRegistryConfig(AppConfig):
    name = "sif_registry"

    def ready(self) -> None:
        from core import panels
        from sif_registry import equipment_slips, lifecycle, revisions, srs
        from sif_registry.pages.devices import pending_notice
        from sif_registry.pages.recommendations import overdue_notice, overdue_panel

        for part in (srs, revisions, lifecycle):
            part.register_links()
        equipment_slips.register_checks()
        panels.add_overview_panel(panels.Panel("sif_registry/overdue_panel.html", overdue_panel, 110))
        panels.add_notices("recommendation", overdue_notice)
        panels.add_notices("device", pending_notice)
        add_to_menu(
            Link("HAZOP nodes", "hazop_node-list", 100, "sitemap", "Analysis"),
            Link("Hazards", "hazard-list", 105, "flame", "Analysis"),
            Link("Recommendations", "recommendation-list", 110, "checklist", "Analysis"),
            Link("Instruments", "instrument-list", 220, "gauge", "Design"),
            Link("Device models", "device-list", 230, "cpu", "Design"),
        )
