"""The worksheet's page."""

from copy import copy
from typing import Any

from django.http import Http404
from django.shortcuts import get_object_or_404
from django.urls import reverse

from core.errors import Refused
from core.number_entry import spelled_out
from core.pages import PlantView
from core.pages.base import Crumb
from core.roles import Role
from core.services.records import require_writable
from lopa.models.criteria import Category
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.services import free_reference, severities_of
from lopa.worksheet.forms import DIMENSIONS, LayerInPlaceForm, ScenarioFields
from lopa.worksheet.grid import KINDS, Grid
from lopa.worksheet.presentation import CAUSE_TYPES, describe_layer
from sif_registry.models import Hazard, Sif
from sifcalc.lopa.document import MAX_CAUSES
from sifcalc.sif.budget import ROLES
from sifcalc.sif.limits import MAX_NAME_LENGTH, MAX_TEXT_LENGTH
from sifcalc.units import Dimension, format_quantity
from verification.models import FaultTree


class WorksheetAccess(PlantView):
    role = Role.ENGINEER

    def prepare(self) -> None:
        require_writable(self.user, Role.ENGINEER, self.plant)

    def scenario_to_edit(self, pk: int | None) -> Scenario:
        if pk is None:
            return Scenario(plant=self.plant)
        scenario = get_object_or_404(Scenario, plant=self.plant, pk=pk)
        if scenario.archived:
            raise Refused(f"{scenario} is archived. Restore it to change it.")
        return scenario


class WorksheetView(WorksheetAccess):
    template_name = "lopa/worksheet/editor.html"

    def prepare(self) -> None:
        super().prepare()
        self.scenario = self.scenario_to_edit(self.kwargs.get("pk"))
        self.safeguards: list[str] = []
        if self.scenario.pk:
            return
        if original := self.asked_for(Scenario, "clone"):
            self.scenario = copy(original)
            self.scenario.pk, self.scenario.reference = None, ""
        sif = self.asked_for(Sif, "sif")
        if hazard := self.asked_for(Hazard, "hazard") or (sif and not original and sif.hazard):
            self.start_from(hazard)
        if sif:
            self.scenario.sif, self.scenario.mode = sif, sif.mode

    def asked_for(self, model: Any, parameter: str) -> Any:
        pk = self.request.GET.get(parameter)
        if pk and not (pk.isdecimal() and len(pk) < 19):
            raise Http404
        return get_object_or_404(model, plant=self.plant, pk=int(pk)) if pk else None

    def start_from(self, hazard: Hazard) -> None:
        """Safeguards are offered, not claimed: the meeting decides which are layers, and against which cause."""
        if len(hazard.cause_lines) > MAX_CAUSES:
            raise Refused(f"A scenario takes at most {MAX_CAUSES} causes. Split the hazard.")
        scenario = self.scenario
        scenario.hazard, scenario.unit, scenario.title = hazard, hazard.unit, hazard.title
        scenario.reference, scenario.consequence = free_reference(hazard), hazard.consequence
        scenario.severities = severities_of(hazard)
        causes = [
            {"name": line[:MAX_NAME_LENGTH], "note": line[:MAX_TEXT_LENGTH] if len(line) > MAX_NAME_LENGTH else ""}
            for line in hazard.cause_lines
        ]
        scenario.worksheet = {"causes": causes}
        self.safeguards = [line.removesuffix(".") for line in hazard.safeguard_lines]
        if len(sifs := hazard.sifs.filter(archived=False)) == 1:
            scenario.sif, scenario.mode = sifs[0], sifs[0].mode

    def breadcrumbs(self) -> list[Crumb]:
        crumbs = [*super().breadcrumbs(), ("LOPA scenarios", reverse("scenario-list", args=[self.plant.code]))]
        return [*crumbs, (str(self.scenario), self.scenario.get_absolute_url())] if self.scenario.pk else crumbs

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        scenario = self.scenario
        categories = [
            category
            for category in Category.objects.filter(plant=self.plant).prefetch_related("severities")
            if not category.archived or str(category.pk) in scenario.severities
        ]
        shares = {role: format_quantity(share, Dimension.FRACTION) for role, share in scenario.budget.items()}
        return super().get_context_data(**context) | {
            "scenario": scenario,
            "form": ScenarioFields(scenario),
            "layer_form": LayerInPlaceForm(self.plant),
            "categories": [(category, scenario.severities.get(str(category.pk))) for category in categories],
            "budget": [(role, role.replace("_", " "), shares.get(role, "")) for role in ROLES],
            "cancel_url": self.breadcrumbs()[-1][1],
            "setup": self.browser_setup(),
        }

    def browser_setup(self) -> dict[str, Any]:
        scenario, grid = self.scenario, Grid.of(spelled_out(self.scenario.worksheet, DIMENSIONS))
        layers = Layer.objects.filter(plant=self.plant).select_related("plant", "sif", "fault_tree")
        endpoints = {key: reverse(f"worksheet-{key}", args=[self.plant.code]) for key in ("preview", "save", "layer")}
        return {
            "id": scenario.pk,
            "version": scenario.version,
            "opened": scenario.readable() if scenario.pk else {},
            "sheet": {"columns": grid.columns, "rows": grid.rows},
            "kinds": KINDS,
            "causeTypes": CAUSE_TYPES,
            "layers": [describe_layer(layer) for layer in layers],
            "trees": list(FaultTree.objects.filter(plant=self.plant).values("id", "name", "archived")),
            "safeguards": self.safeguards,
            "categories": list(Category.objects.filter(plant=self.plant).values("id", "name")),
            "limits": {"causes": MAX_CAUSES},
            "urls": endpoints | {"signIn": reverse("sign-in")},
        }
