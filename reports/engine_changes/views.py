from typing import Any

from core.pages import PlantView
from core.pages.base import SignedInView
from reports.dashboard.summary import plants_of
from reports.engine_changes.summary import engine_changes

TEMPLATE = "reports/engine_changes/changes.html"


class EngineChangesView(SignedInView):
    template_name = TEMPLATE

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(changes=engine_changes(plants_of(self.user)), **context)


class PlantEngineChangesView(PlantView):
    template_name = TEMPLATE

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(changes=engine_changes([self.plant]), **context)
