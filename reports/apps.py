from django.apps import AppConfig


class ReportsConfig(AppConfig):
    name = "reports"

    def ready(self) -> None:
        from reports import dashboard, engine_changes, pdf, regulator

        for part in (pdf, regulator, dashboard, engine_changes):
            part.register_links()
