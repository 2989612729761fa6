from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone

from core.errors import Refused
from core.models import Job
from core.models.audit import chain_head
from core.pages import PlantView, RecordView
from core.roles import Role
from reports.regulator import bundle
from reports.regulator.past import MomentForm, lines_of, sif_at
from reports.regulator.trace import trace
from sif_registry.models import Sif
from verification.figures import achieved_text


class TraceTab(RecordView):
    model = Sif
    template_name = "reports/regulator/trace.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        steps = trace(self.record)
        return super().get_context_data(steps=steps, gaps=[step.label for step in steps if step.gaps], **context)


class PastTab(RecordView):
    model = Sif
    template_name = "reports/regulator/past.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = MomentForm(request.GET or {"date": str(timezone.now().date())})
        if not form.is_valid():
            return self.show(form=form)
        try:
            past = sif_at(self.record, form.moment())
        except Refused as refusal:
            return self.show(form=form, absent=refusal)
        cards = [("The SIF", lines_of(past.sif)), ("Design", past.design)]
        cards += [(f"Device {device}", lines_of(device)) for device in past.devices]
        cards += [(f"Instrument {instrument}", lines_of(instrument)) for instrument in past.instruments]
        result, achieved = past.result, ""
        if result and result.output:
            figures = result.pfd_avg, result.pfh, result.required_rrf, result.output.get("pfh_conditional")
            achieved = achieved_text(result.output["mode"], *figures)
        return self.show(
            form=form, past=past, achieved=achieved, cards=[(title, lines.items()) for title, lines in cards]
        )


class BundleView(PlantView):
    role = Role.AUDITOR
    template_name = "reports/regulator/bundle.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        jobs = Job.objects.filter(plant=self.plant, kind=bundle.JOB).select_related("user", "plant")[:10]
        own = {"head": chain_head(self.plant.pk), "large": bundle.is_large(self.plant), "days": bundle.DAYS_KEPT}
        return super().get_context_data(jobs=jobs, **own, **context)

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        if bundle.is_large(self.plant):
            return redirect(bundle.queue_bundle(self.plant, by=self.user))
        return bundle.download_now(self.plant, by=self.user)


class BundleFileView(PlantView):
    role = Role.AUDITOR

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        job = get_object_or_404(Job, plant=self.plant, kind=bundle.JOB, pk=kwargs["pk"])
        return bundle.download_made(job, by=self.user)
