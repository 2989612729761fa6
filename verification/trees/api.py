from base64 import b64decode
from typing import Any, cast

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_field
from rest_framework import serializers, status
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from core.access import visible
from core.api.errors import Conflict
from core.api.filters import check_parameters
from core.api.serializers import (
    PlantCode,
    ReasonSerializer,
    RecordSerializer,
    StrictSerializer,
    one_line,
    reason_field,
    valid_body,
)
from core.api.viewsets import RecordViewSet
from core.errors import Refused
from core.models import User
from sif_registry.models import Sif
from sifcalc.errors import DocumentError
from sifcalc.trees.limits import MAX_FILES
from verification.models import FaultTree, Retrofit, TreeResult
from verification.trees import retrofit, services
from verification.trees.figures import open_psa_download
from verification.trees.pages import has_warnings, listed_result, with_results

describes_export = extend_schema(responses={(200, "application/xml"): OpenApiTypes.BINARY})


class TreeSummarySerializer(serializers.ModelSerializer[TreeResult]):
    problems = serializers.JSONField()

    class Meta:
        model = TreeResult
        fields: tuple[str, ...] = ("id", "mean", "frequency", "sil", "meets_target", "problems", "document_hash")


class TreeResultSerializer(TreeSummarySerializer):
    document = serializers.JSONField()
    output = serializers.JSONField(allow_null=True)

    class Meta(TreeSummarySerializer.Meta):
        fields = (*TreeSummarySerializer.Meta.fields, "created_at", "engine_version", "document", "output")


class FaultTreeSerializer(RecordSerializer):
    result = serializers.SerializerMethodField(help_text="Null while it is out of date.")
    has_warnings = serializers.SerializerMethodField(help_text="The current result has warnings; result/ gives them.")
    is_snapshot = serializers.BooleanField(
        read_only=True, help_text="It is kept with a SIF. Its `meets_target` is then no verdict on that SIF."
    )

    class Meta:
        model = FaultTree
        fields = ("name", "description", "sif", "document", "result", "has_warnings", "is_snapshot")

    def get_has_warnings(self, tree: FaultTree) -> bool:
        return has_warnings(tree)

    @extend_schema_field(TreeSummarySerializer(allow_null=True))
    def get_result(self, tree: FaultTree) -> Any:
        result = listed_result(tree)
        return result and TreeSummarySerializer(result).data


class TreeFileSerializer(StrictSerializer):
    name = serializers.CharField(max_length=200, default="", validators=[one_line])
    content = serializers.CharField(required=False, trim_whitespace=False, help_text="Open-PSA XML, as text.")
    content_base64 = serializers.CharField(required=False, help_text="Or the file's bytes, in any encoding.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if ("content" in attrs) == ("content_base64" in attrs):
            raise serializers.ValidationError({"content": "Give either content or content_base64."})
        if "content" in attrs:
            return attrs | {"data": attrs["content"].encode("utf-8-sig")}  # the mark outranks a declared encoding
        try:
            return attrs | {"data": b64decode("".join(attrs["content_base64"].split()), validate=True)}
        except ValueError:
            raise serializers.ValidationError({"content_base64": "This is not Base64."}) from None


class TreeImportSerializer(StrictSerializer):
    plant = PlantCode()
    name = serializers.CharField(max_length=200, validators=[one_line])
    files = serializers.ListField(child=TreeFileSerializer(), min_length=1, max_length=MAX_FILES)
    reason = reason_field()


class FaultTreeViewSet(RecordViewSet):
    """Fault trees. `document` is a `fault_tree` document whose events may have `device` in place of their data."""

    queryset = FaultTree.objects.all()
    serializer_class = FaultTreeSerializer
    filterset_fields = ("name", "sif")
    search_fields = ("name", "description")

    def get_queryset(self) -> QuerySet[Any]:
        return with_results(super().get_queryset())

    def save(self, record: FaultTree, options: dict[str, Any]) -> None:
        services.save_tree(record, by=self.user, **options)

    def tree(self) -> FaultTree:
        tree = self.get_object()
        check_parameters(self.request, ())
        return tree

    @extend_schema(request=TreeImportSerializer, responses={201: FaultTreeSerializer})
    @action(detail=False, methods=["post"], url_path="import", url_name="import")
    def import_files(self, request: Request, **_: Any) -> Response:
        """Make a tree from the files of one Open-PSA model. Its `description` says what was left out."""
        self.authorise(None)
        body = valid_body(request, TreeImportSerializer)
        tree = FaultTree(plant=body["plant"], name=body["name"])
        files = [(file["name"] or f"File {number}", file["data"]) for number, file in enumerate(body["files"], 1)]
        services.import_tree(tree, files, by=self.user, reason=body.get("reason", ""))
        response = self.respond(self.reread(tree), status.HTTP_201_CREATED)
        response["Location"] = request.build_absolute_uri(f"../{tree.pk}/")
        return response

    @extend_schema(responses=TreeResultSerializer)
    @action(detail=True)
    def result(self, request: Request, **_: Any) -> Response:
        """The current result with its document; 409 while the tree waits to be solved."""
        if (result := services.current_result(self.tree())) is None:
            raise Refused("This tree has changed and is not solved yet. Its job is in jobs/.")
        return Response(TreeResultSerializer(result).data)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def document(self, request: Request, **_: Any) -> Response:
        """The document with today's device data filled in, ready for `calculate/`."""
        try:
            return Response(services.current_document(self.tree()))
        except DocumentError as error:
            raise Conflict(error.problems) from None

    @describes_export
    @action(detail=True)
    def export(self, request: Request, **_: Any) -> HttpResponse:
        """The tree as Open-PSA XML."""
        tree = self.tree()
        try:
            return open_psa_download(services.current_document(tree), tree.name)
        except DocumentError as error:
            raise Conflict(error.problems) from None


class RetrofitSerializer(RecordSerializer):
    class Meta:
        model = Retrofit
        fields = ("tree", "name", "top", "target_sil", "steps", "applied_version")


class RetrofitViewSet(RecordViewSet):
    """Retrofit studies. Add or undo a step by changing `steps`, each with `event`, `data` and `note`."""

    queryset = Retrofit.objects.all()
    serializer_class = RetrofitSerializer
    filterset_fields = ("name", "tree")
    search_fields = ("name",)

    def save(self, record: Retrofit, options: dict[str, Any]) -> None:
        retrofit.save_study(record, by=self.user, **options)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(detail=True)
    def result(self, request: Request, **_: Any) -> Response:
        """`steps`: the original and each replacement, with its figures and ranking."""
        study = self.get_object()
        check_parameters(request, ())
        try:
            return Response({"steps": retrofit.evaluate(study), "tree_has_changed": retrofit.tree_has_changed(study)})
        except DocumentError as error:
            raise Conflict(error.problems) from None

    @extend_schema(request=ReasonSerializer)
    @action(detail=True, methods=["post"])
    def apply(self, request: Request, **_: Any) -> Response:
        """Make the replacements in the tree; 409 if the tree has changed since the study began."""
        study = self.record_to_change()
        retrofit.apply_study(study, by=self.user, reason=self.reason())
        return self.respond(study)


def _sif(request: Request, pk: int) -> Sif:
    sif = get_object_or_404(visible(cast(User, request.user), Sif.objects.all()), pk=pk)
    check_parameters(request, ())
    return sif


class SifTreeView(APIView):
    @extend_schema(responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, pk: int) -> Response:
        """The `fault_tree` document generated from the SIF as it is now; 409 while its design is incomplete."""
        return Response(services.generated_tree(_sif(request, pk)))


class SifTreeExportView(APIView):
    @describes_export
    def get(self, request: Request, pk: int) -> HttpResponse:
        """The generated tree as Open-PSA XML."""
        sif = _sif(request, pk)
        return open_psa_download(services.generated_tree(sif), sif.tag)


routes = [("fault-trees", FaultTreeViewSet), ("retrofits", RetrofitViewSet)]
urlpatterns = [
    path("sifs/<int:pk>/fault-tree/", SifTreeView.as_view(), name="sifs-fault-tree"),
    path("sifs/<int:pk>/fault-tree/export/", SifTreeExportView.as_view(), name="sifs-fault-tree-export"),
]
