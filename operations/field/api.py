from dataclasses import asdict
from typing import Any, cast

from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

import sifcalc
from core.access import require, visible
from core.api.filters import check_parameters
from core.api.paging import Paging
from core.api.serializers import StrictSerializer
from core.models import Plant, User
from core.roles import Role
from operations.field import adoption, evidence
from operations.field.exposure import Service
from operations.field.rates import MODES, Experience, Rate, experience_of, plant_experience
from sif_registry.lifecycle.api import ChangeRequestSerializer
from sif_registry.models import DeviceModel
from sifcalc.documents import Json

PAGING = ("page", "page_size")


def _rate(rate: Rate) -> Json:
    return {
        "failures": len(rate.failures),
        "systematic_failures": rate.systematic,
        "assumed": rate.assumed,
        "verdict": rate.verdict,
        "document": rate.document,
        "document_hash": sifcalc.document_hash(rate.document),
        "result": rate.result,
    }


def _experience(record: Experience) -> Json:
    return {
        "device": record.device.pk,
        "name": record.device.name,
        "verdict": record.verdict,
        "instrument_count": len(record.services),
        "service_hours": record.hours,
        "tested_hours": record.tested_hours,
        "rates": {mode: _rate(rate) for mode, rate in record.rates.items()},
        "findings": [each.as_json() for each in evidence.findings(record)],
        "prior_use": [asdict(each) for each in evidence.prior_use(record)],
    }


def _service(service: Service) -> Json:
    return {
        "id": service.instrument.pk,
        "tag": service.instrument.tag,
        "counted_from": service.start,
        "counted_until": service.end,
        "last_test_at": service.last_test,
        "service_hours": service.hours,
        "tested_hours": service.tested_hours,
        "proof_test_coverage": service.coverage,
    }


def _device(request: Request, pk: int) -> DeviceModel:
    device = get_object_or_404(visible(request.user, DeviceModel.objects.select_related("plant")), pk=pk)
    check_parameters(request, ())
    return device


class PlantRatesView(APIView):
    @extend_schema(parameters=[OpenApiParameter(name, int) for name in PAGING], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, code: str) -> Response:
        """Each device model that has a tag or a failure, the most urgent first, in pages."""
        plant = get_object_or_404(visible(request.user, Plant.objects.all()), code=code.replace("\0", "?"))
        check_parameters(request, PAGING)
        paging = Paging()
        page = paging.paginate_queryset(cast(Any, plant_experience(plant)), request) or []
        return paging.get_paginated_response([_experience(each) for each in page])


class DeviceRatesView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """Hours, failures and rates by class, each with its `failure_rate` document, and the evidence of prior use."""
        record = experience_of(_device(request, pk))
        return Response(_experience(record) | {"instruments": [_service(each) for each in record.services]})


class AdoptionSerializer(StrictSerializer):
    reason = serializers.CharField(max_length=adoption.MAX_REASON)
    basis = serializers.ChoiceField(list(adoption.BASES), default="posterior_mean")
    modes = serializers.ListField(child=serializers.ChoiceField(list(MODES)), default=["du"], max_length=len(MODES))


class AdoptionView(APIView):
    @extend_schema(request=AdoptionSerializer, responses={201: ChangeRequestSerializer})
    def post(self, request: Request, pk: int) -> Response:
        """Raises a change request for the field's rates. Its `impact` shows the SIFs that would fail."""
        device, user = _device(request, pk), cast(User, request.user)
        require(user, Role.ENGINEER, device.plant)
        asked = AdoptionSerializer(data=request.data)
        asked.is_valid(raise_exception=True)
        raised = adoption.propose_adoption(device, by=user, **asked.validated_data)
        return Response(ChangeRequestSerializer(raised, context={"request": request}).data, status=201)


urlpatterns = [
    path("plants/<str:code>/field-rates/", PlantRatesView.as_view(), name="plants-field-rates"),
    path("devices/<int:pk>/field-rates/", DeviceRatesView.as_view(), name="devices-field-rates"),
    path("devices/<int:pk>/field-rates/adopt/", AdoptionView.as_view(), name="devices-field-rates-adopt"),
]
