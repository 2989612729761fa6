"""A plant's SIFs by their stored assessments: the page and the API."""

from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils import timezone
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import visible
from core.api.filters import PAGING, check_parameters
from core.models import Plant
from core.pages import PlantView
from operations.models import OperatedStanding
from operations.operated.standings import State, passing_by_design, ranked, verdict_of
from sif_registry.verdicts import verdicts_of, wording

ROWS_A_PAGE = 50
STATES = [(state.value, state.label) for state in State if state != State.SET_ASIDE]
NAMES = [name for name, _ in STATES]
IN_DOUBT = "in_doubt"  # narrows the page to the passes in doubt


def rows_of(plant: Plant, state: str = "") -> QuerySet[Any]:
    now, rows = timezone.now(), passing_by_design([plant.pk])
    if state:
        rows = rows.filter((OperatedStanding.conditions(now) | {IN_DOUBT: OperatedStanding.in_doubt(now)})[state])
    return ranked(rows, now).select_related("sif__plant").defer("sif__design")


class StateFilter(forms.Form):
    state = forms.ChoiceField(choices=[("", "All"), *STATES, (IN_DOUBT, wording("pass", True)[0])], required=False)


class AsOperatedList(PlantView):
    template_name = "operations/operated/list.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        form = StateFilter(self.request.GET)
        matching = rows_of(self.plant, form.cleaned_data["state"]) if form.is_valid() else rows_of(self.plant).none()
        page = Paginator(matching, ROWS_A_PAGE).get_page(self.request.GET.get("page"))
        judged = verdicts_of(row.sif for row in page)
        rows = [(row, judged[row.sif_id].as_operated, verdict_of(row)) for row in page]
        return super().get_context_data(form=form, page=page, rows=rows, **context)


class OperatedStandingSerializer(serializers.Serializer[Any]):
    sif = serializers.IntegerField(source="sif_id")
    tag = serializers.CharField(source="sif.tag")
    state = serializers.ChoiceField(STATES)
    doubtful = serializers.SerializerMethodField(help_text="It passes, but one of its concerns is an error.")
    verdict = serializers.SerializerMethodField()
    misses_at = serializers.DateTimeField(allow_null=True, help_text="If nothing is done.")
    assessed_at = serializers.DateTimeField(allow_null=True)

    def get_doubtful(self, row: Any) -> bool:
        return bool(row.state == State.PASS and row.doubtful)

    def get_verdict(self, row: Any) -> str:
        return verdict_of(row)


class PlantAsOperatedView(GenericAPIView[Any]):
    serializer_class = OperatedStandingSerializer
    filter_backends = ()

    @extend_schema(
        parameters=[OpenApiParameter("state", str, enum=NAMES)], responses=OperatedStandingSerializer(many=True)
    )
    def get(self, request: Request, code: str) -> Response:
        """The SIFs in use that pass as designed, by how they stand as operated: the gravest first."""
        plant = get_object_or_404(visible(request.user, Plant.objects.all()), code=code.replace("\0", "?"))
        check_parameters(request, ("state", *PAGING))
        if (state := request.query_params.get("state", "")) and state not in NAMES:
            raise ValidationError({"state": f"Use one of {', '.join(NAMES)}."})
        page = self.paginate_queryset(rows_of(plant, state))
        return self.get_paginated_response(OperatedStandingSerializer(page, many=True).data)
