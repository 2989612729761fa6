"""The editor's page."""

from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core.errors import Refused
from core.pages import PlantView
from core.pages.base import Crumb
from core.pages.navigation import optional_url
from core.roles import Role
from core.services.records import require_writable
from sif_registry.models import Sif
from sif_registry.models.library import Library
from sif_registry.replacements import installed_models
from sif_registry.schemas.design import Design, Subsystem
from sifcalc.sif.limits import MAX_CHANNELS
from verification.editor.equipment import describe_library
from verification.editor.specs import all_specs, default_budgets, plant_defaults
from verification.editor.starting import starting_templates
from verification.editor.typed import typed_design, typed_fields
from verification.requirement.summary import summary_of

ENDPOINTS = {
    "preview": "sif-editor-preview",
    "save": "sif-editor-save",
    "devices": "sif-editor-devices",
    "instruments": "sif-editor-instruments",
    "addDevice": "sif-editor-add-device",
}
ROLES = ("sensor", "logic_solver", "final_element", "operator")


class EditorView(PlantView):
    role = Role.ENGINEER

    def prepare(self) -> None:
        require_writable(self.user, Role.ENGINEER, self.plant)

    def stored_sif(self, pk: int) -> Sif:
        return get_object_or_404(Sif.objects.select_related("plant", "standing__result"), plant=self.plant, pk=pk)

    def sif_to_edit(self, pk: int | None) -> Sif:
        sif = Sif(plant=self.plant) if pk is None else self.stored_sif(pk)
        if sif.archived:
            raise Refused(f"{sif} is archived. Restore it to change it.")
        return sif


class PageView(EditorView):
    template_name = "verification/editor/page.html"

    def prepare(self) -> None:
        super().prepare()
        self.sif = self.sif_to_edit(self.kwargs.get("pk"))
        self.original = None
        if not self.sif.pk and (clone := self.request.GET.get("clone")):
            if not (clone.isdecimal() and len(clone) < 19):
                raise Http404
            self.original = self.stored_sif(int(clone))

    def breadcrumbs(self) -> list[Crumb]:
        crumbs = [*super().breadcrumbs(), ("SIFs", optional_url("sif-list", self.plant.code))]
        return [*crumbs, (self.sif.tag, self.sif.get_absolute_url())] if self.sif.pk else crumbs

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        cancel_url = self.breadcrumbs()[-1][1] or self.fallback_url()
        own = {"sif": self.sif, "original": self.original, "setup": self.browser_setup(), "cancel_url": cancel_url}
        return super().get_context_data(summary=summary_of(self.original or self.sif), **context) | own

    def browser_setup(self) -> dict[str, Any]:
        sif, source = self.sif, self.original or self.sif
        urls = {key: reverse(route, args=[self.plant.code]) for key, route in ENDPOINTS.items()}
        return {
            "id": sif.pk,
            "version": sif.version,
            "installed": installed_models(sif) if sif.pk else None,
            "opened": sif.readable() if sif.pk else {},
            "values": typed_fields(source) | {"tag": sif.tag},
            "design": typed_design(source.design),
            "timeBudget": source.time_budget,
            "library": describe_library(Library.for_design(self.plant.pk, Design.read(source.design))),
            "specs": all_specs(self.plant),
            "defaults": plant_defaults(self.plant),
            "defaultBudgets": default_budgets(),
            "roles": [(role, Subsystem.model_validate({"role": role}).label) for role in ROLES],
            "templates": starting_templates(),
            "limits": {"channels": MAX_CHANNELS},
            "urls": urls | {"signIn": reverse("sign-in")},
        }
