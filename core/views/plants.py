"""The list of plants, and the pages that create, set up and archive one."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import redirect
from django.urls import reverse

from core import access
from core.errors import Stale
from core.extensions import Link
from core.inbox import waiting_for
from core.models import Membership, Plant
from core.pages import Fieldset, PlantView, RecordForm
from core.pages.base import SignedInView
from core.pages.editing import FormPage
from core.pages.forms import ConfirmForm
from core.pages.history import events_of, page_of_events
from core.pages.navigation import entries, plant_url
from core.roles import Role
from core.services.plants import save_plant, set_plant_archived

DEFAULTS = ["proof_test_interval", "repair_time", "mission_time"]
SETTINGS_TABS = [Link("Settings", "plant-settings"), Link("History", "plant-history")]


class PlantForm(RecordForm):
    fieldsets = [
        Fieldset("Plant", ["code", "name", "currency", "time_zone", "description"]),
        Fieldset("Defaults", DEFAULTS, 3, "Used wherever a SIF gives no value of its own."),
        Fieldset("Verification", ["method", "route"], 2, "A change here or to a default verifies the SIFs again."),
    ]

    class Meta:
        model = Plant
        fields = ["code", "name", "currency", "time_zone", "description", *DEFAULTS, "method", "route"]


class HomeView(SignedInView):
    template_name = "core/home.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        held: dict[int, list[str]] = {}
        for membership in Membership.objects.filter(user=self.user):
            held.setdefault(membership.plant_id, []).append(membership.get_role_display())
        plants = access.visible(self.user, Plant.objects.order_by("archived", "code"))
        rows = [(plant, plant_url(plant), held.get(plant.pk, ["Site administrator"])) for plant in plants]
        return super().get_context_data(rows=rows, waiting=len(waiting_for(self.user)), **context)


class NewPlantView(FormPage):
    template_name = "core/plant_new.html"

    def get_form(self, data: QueryDict | None = None) -> RecordForm:
        access.require_site_administrator(self.user)
        return PlantForm(data)

    def save(self, form: RecordForm) -> None:
        save_plant(form.instance, by=self.user, reason=form.cleaned_data["reason"])

    def success_url(self, record: Any) -> str:
        return plant_url(record)


class SettingsTab(PlantView):
    """Every member reads the settings, since each verdict rests on them. Administrators change them."""

    def required_role(self) -> Role | None:
        return Role.ADMINISTRATOR if self.request.method == "POST" else self.role

    def fallback_url(self) -> str:
        return reverse("plant-settings", args=[self.plant.code])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        tabs = entries(self.request, SETTINGS_TABS, self.roles, self.plant.code)
        return super().get_context_data(tabs=tabs, can_write=self.can(Role.ADMINISTRATOR), **context)


class SettingsView(FormPage, SettingsTab):
    template_name = "core/plant_settings.html"

    def get_form(self, data: QueryDict | None = None) -> RecordForm:
        return PlantForm(data, instance=Plant.objects.get(pk=self.plant.pk))

    def save(self, form: RecordForm) -> None:
        save_plant(form.instance, by=self.user, reason=form.cleaned_data["reason"])

    def success_url(self, record: Any) -> str:
        return reverse("plant-settings", args=[record.code])


class PlantHistoryView(SettingsTab):
    template_name = "core/plant_history.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(events=page_of_events(self.request, events_of(self.plant)), **context)


class PlantArchiveView(SettingsTab):
    template_name = "core/plant_archive.html"
    role = Role.ADMINISTRATOR

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.show(form=ConfirmForm(initial={"version": self.plant.version}))

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        form, plant = ConfirmForm(request.POST), self.plant
        if not form.is_valid():
            return self.show(form=form)
        if form.cleaned_data["version"] != plant.version:
            raise Stale(plant)
        set_plant_archived(plant, not plant.archived, by=self.user, reason=form.cleaned_data["reason"])
        messages.success(request, f"{'Archived' if plant.archived else 'Restored'} plant {plant}.")
        return redirect(self.fallback_url())
