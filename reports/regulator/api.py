from dataclasses import asdict
from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import status
from rest_framework.exceptions import ValidationError
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import require, visible
from core.api.filters import check_parameters
from core.errors import Refused
from core.jobs.api import JobSerializer
from core.models import Job, Plant
from core.roles import Role
from reports.regulator import bundle
from reports.regulator.past import MomentForm, sif_at
from reports.regulator.trace import trace
from sif_registry.models import Sif

ZIP = {(200, "application/zip"): OpenApiTypes.BINARY}


def _find(request: Request, rows: Any, parameters: tuple[str, ...] = (), **lookup: Any) -> Any:
    found = get_object_or_404(visible(request.user, rows), **lookup)
    check_parameters(request, parameters)
    return found


def _values(record: Any) -> dict[str, Any]:
    return {"id": record.pk, **record.snapshot(), "plant": record.plant.code}


class TraceView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """Hazard, scenario, requirement, design, result, approval and tests, each with its gaps."""
        steps = trace(_find(request, Sif.objects.all(), pk=pk))
        return Response({"complete": not any(step.gaps for step in steps), "steps": [asdict(step) for step in steps]})


class PastView(APIView):
    @extend_schema(
        parameters=[
            OpenApiParameter("date", OpenApiTypes.DATE, required=True),
            OpenApiParameter("time", OpenApiTypes.TIME, description="In UTC. Without it, the end of the day."),
        ],
        responses=OpenApiTypes.OBJECT,
    )
    def get(self, request: Request, pk: int) -> Response:
        """The SIF as it stood. `verification` is null unless `standing` is `current`."""
        sif, form = _find(request, Sif.objects.all(), ("date", "time"), pk=pk), MomentForm(request.query_params)
        if not form.is_valid():
            raise ValidationError({name: [str(text) for text in texts] for name, texts in form.errors.items()})
        past = sif_at(sif, form.moment())
        result, revision = past.result, past.revision
        parts = {
            name: [_values(each) for each in getattr(past, name)] for name in ("devices", "instruments", "requirements")
        }
        return Response(
            {
                "moment": past.moment,
                "sif": _values(past.sif),
                **parts,
                "standing": past.standing,
                "last_result_id": result.pk if result else None,
                "status": result.status if result and not past.caution else None,
                "doubtful": bool(result and not past.caution and result.as_designed.doubtful),
                "verification": result.output if result and not past.caution else None,
                "approved_revision": {"id": revision.pk, **revision.approval.entry} if revision else None,
            }
        )


class AnyAccept(BaseContentNegotiation):
    """A client that accepts only a zip still gets its file, and errors as JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class BundleView(APIView):
    stores_nothing = True  # a job, but no record: a read-only token may ask for one
    content_negotiation_class: Any = AnyAccept

    @extend_schema(responses=ZIP)
    def get(self, request: Any, code: str) -> FileResponse:
        """The regulator's bundle of a small plant, for its auditors. A large plant answers 409: use POST."""
        plant = _find(request, Plant.objects.all(), code=code)
        require(request.user, Role.AUDITOR, plant)
        if bundle.is_large(plant):
            raise Refused("This plant is too large to bundle in one request. POST to this address to start a job.")
        return bundle.download_now(plant, by=request.user)

    @extend_schema(request=None, responses={202: JobSerializer})
    def post(self, request: Any, code: str) -> Response:
        """Make the bundle as a job. When that has succeeded, `outcome.download` is the file's address."""
        job = bundle.queue_bundle(_find(request, Plant.objects.all(), code=code), by=request.user)
        return Response(JobSerializer(job, context={"request": request}).data, status.HTTP_202_ACCEPTED)


class BundleFileView(APIView):
    content_negotiation_class: Any = AnyAccept

    @extend_schema(responses=ZIP)
    def get(self, request: Any, pk: int) -> FileResponse:
        """The bundle that the job with this id made."""
        return bundle.download_made(_find(request, Job.objects.filter(kind=bundle.JOB), pk=pk), by=request.user)


urlpatterns = [
    path("sifs/<int:pk>/trace/", TraceView.as_view(), name="sifs-trace"),
    path("sifs/<int:pk>/as-of/", PastView.as_view(), name="sifs-as-of"),
    path("plants/<str:code>/bundle/", BundleView.as_view(), name="plants-bundle"),
    path("bundles/<int:pk>/", BundleFileView.as_view(), name="bundles-file"),
]
