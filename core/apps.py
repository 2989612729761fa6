from django.apps import AppConfig
from django.db.models.signals import post_migrate

from core.extensions import Link, add_to_menu
from core.hooking import load_hooks
from core.roles import Role


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from core import exchange, imports
        from core.audit.triggers import install_after_migrate

        post_migrate.connect(install_after_migrate, sender=self)
        load_hooks()
        imports.register_links()
        exchange.register_links()
        add_to_menu(
            Link("Units", "unit-list", 900, "building-factory-2", "Plant"),
            Link("Members", "member-list", 910, "users", "Plant", Role.ADMINISTRATOR),
            Link("Jobs", "job-list", 920, "hourglass", "Plant"),
            Link("Audit trail", "trail", 930, "history", "Plant", Role.AUDITOR),
            Link("Settings", "plant-settings", 990, "settings", "Plant"),
        )
