from django.apps import AppConfig
from django.db.models.signals import post_migrate

from core.hooking import load_hooks


class CoreConfig(AppConfig):
    name = "core"

    def ready(self) -> None:
        from core.audit.triggers import install_after_migrate

        post_migrate.connect(install_after_migrate, sender=self)
        load_hooks()
