from dataclasses import asdict
from typing import Any

from django.db.models import QuerySet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.access import require
from core.api.parsers import StrictJSONParser
from core.api.serializers import RecordSerializer
from core.api.viewsets import ReadOnlyViewSet
from core.imports import uploads
from core.imports.catalogue import importers
from core.imports.lists import heading
from core.imports.serializers import (
    ApplySerializer,
    NewUploadSerializer,
    PreviewRequestSerializer,
    revised,
    saved_choices,
)
from core.imports.sources import Choices
from core.models import Upload
from core.tabular.cells import refusal


class UploadSerializer(RecordSerializer):
    user = serializers.CharField(source="user.username", read_only=True)
    state = serializers.ChoiceField(["uploaded", "working", "refused", "ready", "imported"], read_only=True)
    expires_at = serializers.DateTimeField(read_only=True)

    class Meta:
        model = Upload
        fields = ("file_name", "user", "state", "job", "choices", "preview", "created_at", "applied_at", "expires_at")

    def to_representation(self, instance: Upload) -> dict[str, Any]:
        shown = super().to_representation(instance)
        if shown["preview"] and not self.context["view"].detail and self.context["request"].method == "GET":
            shown["preview"] = {key: shown["preview"][key] for key in ("kind", "rows", "sifs", "totals")}
        return shown


class UploadViewSet(ReadOnlyViewSet):
    """Files to import. While `state` is `working` a job has the file: poll until it is not."""

    queryset = Upload.objects.select_related("user", "job").defer("content")
    serializer_class = UploadSerializer
    parser_classes = [MultiPartParser, StrictJSONParser]
    search_fields = ("file_name",)

    def narrow(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        return rows.filter(pk__in=uploads.uploads_for(self.user).values("pk"))

    def get_object(self) -> Upload:
        upload: Upload = super().get_object()
        require(self.user, uploads.entry_role(), upload.plant)
        return upload

    def body(self, serializer: Any) -> dict[str, Any]:
        given = serializer(data=self.request.data, context=self.get_serializer_context())
        given.is_valid(raise_exception=True)
        return dict(given.validated_data)

    def outcome(self, upload: Upload) -> Response:
        return self.respond(upload, status.HTTP_202_ACCEPTED if upload.state == "working" else status.HTTP_200_OK)

    @extend_schema(request={"multipart/form-data": NewUploadSerializer})
    def create(self, request: Request, **_: Any) -> Response:
        """Upload a file of up to 25 MB and preview it. No record changes."""
        plant = self.target_plant(uploads.entry_role())
        values = self.body(NewUploadSerializer)
        saved = saved_choices(plant, values["saved_mapping"]) if "saved_mapping" in values else {}
        choices = Choices(**saved | {key: values[key] for key in ("kind", "sheet", "encoding") if key in values})
        upload, source = uploads.receive(plant, values["file"], choices, by=self.user)
        if source.doubt:
            upload.delete()
            raise refusal(source.doubt, "kind")
        uploads.request_preview(upload, source, by=self.user)
        return self.respond(upload, status.HTTP_201_CREATED)

    @extend_schema(request={"application/json": PreviewRequestSerializer})
    @action(detail=True, methods=["post"], parser_classes=[StrictJSONParser])
    def preview(self, request: Request, **_: Any) -> Response:
        """Correct how the file is read, answer its questions, and preview it again."""
        upload = self.get_object()
        values = self.body(PreviewRequestSerializer)
        name = values.pop("save_as", "")
        source = uploads.source_of(upload, revised(upload.choices, values))
        uploads.choose(upload, source, by=self.user)
        if name:
            uploads.save_mapping(upload, name)
        uploads.request_preview(upload, source, by=self.user)
        return self.outcome(upload)

    @extend_schema(request={"application/json": ApplySerializer})
    @action(detail=True, methods=["post"], parser_classes=[StrictJSONParser])
    def apply(self, request: Request, **_: Any) -> Response:
        """Import all of it or nothing. 409 if it would no longer do what the preview showed."""
        upload = self.get_object()
        uploads.request_apply(upload, by=self.user, **self.body(ApplySerializer))
        return self.outcome(upload)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=False)
    def kinds(self, request: Request, **_: Any) -> Response:
        """Each kind of import, with its fields and options."""
        described = {
            key: {
                "label": each.label,
                "role": each.role,
                "options": [asdict(option) for option in each.options],
                "fields": [
                    {"key": target.key, "header": heading(target), "kind": target.kind, "required": target.required}
                    for target in getattr(each, "targets", ())
                ],
            }
            for key, each in importers().items()
        }
        return Response(described)


routes = [("imports", UploadViewSet)]
