from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.api.concerns import VerdictSerializer
from core.api.filters import check_parameters
from reports.dashboard.summary import plants_of
from reports.engine_changes.summary import engine_changes


class SifChangeSerializer(serializers.Serializer[Any]):
    plant = serializers.CharField(source="sif.plant.code")
    sif = serializers.IntegerField(source="sif.pk")
    tag = serializers.CharField(source="sif.tag")
    old_result = serializers.IntegerField()
    new_result = serializers.IntegerField()
    before = VerdictSerializer()
    after = VerdictSerializer()
    now = VerdictSerializer(source="sif.verdicts.as_designed")
    why = serializers.ListField(child=serializers.CharField())


class ScenarioChangeSerializer(serializers.Serializer[Any]):
    plant = serializers.CharField(source="scenario.plant.code")
    scenario = serializers.IntegerField(source="scenario.pk")
    reference = serializers.CharField(source="scenario.reference")
    before = serializers.CharField()
    after = serializers.CharField()
    now = serializers.CharField()
    why = serializers.ListField(child=serializers.CharField())


class EngineChangesSerializer(serializers.Serializer[Any]):
    engine_version = serializers.CharField()
    waiting = serializers.IntegerField(help_text="SIFs that this engine has yet to verify. The lists may still grow.")
    sifs = SifChangeSerializer(many=True)
    scenarios = ScenarioChangeSerializer(many=True)


class EngineChangesView(APIView):
    @extend_schema(responses=EngineChangesSerializer)
    def get(self, request: Request) -> Response:
        """The SIFs and scenarios, in your plants, whose verdict the last upgrade of the engine changed, and why."""
        check_parameters(request, ())
        return Response(EngineChangesSerializer(engine_changes(plants_of(request.user))).data)


urlpatterns = [path("engine-changes/", EngineChangesView.as_view(), name="engine-changes")]
