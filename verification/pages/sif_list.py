"""The SIF list: its columns, filters, search, export and bulk edit."""

from collections.abc import Callable
from typing import Any

import django_filters
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.utils.html import format_html

from core.concerns import Axis
from core.errors import Refused
from core.models import PlantRecord, Unit
from core.pages import BulkView, Column, ListView
from core.pages.bulk import BulkForm
from core.pages.lists import FilteredView
from core.templatetags.sifline import verdict_badge
from sif_registry.models import DeviceModel, Instrument, Mode, Sif, SifPart
from sif_registry.verdicts import attach_verdicts
from sifcalc.bands import SILS
from sifcalc.errors import DocumentError
from verification.figures import achieved_text, required_text, rrf_of, sil_text
from verification.models import Status, current_result
from verification.pages.queries import BULKY, in_status
from verification.services import preview


def _verdict_column(name: str, axis: Axis, **options: Any) -> Column:
    def show(sif: Any) -> str:
        verdict = getattr(sif.verdicts, axis)
        said = "\n".join(f"{each.label}: {each.message}" for each in (*verdict.errors, *verdict.warnings))
        return (
            format_html('<span title="{}">{}</span>', said, verdict_badge(verdict)) if said else verdict_badge(verdict)
        )

    return Column(name, str(axis.label), show, export=lambda sif: getattr(sif.verdicts, axis).label, **options)


def _concerns(sif: Any) -> str:
    return "\n".join(f"{each.label}: {each.message}" for each in sif.verdicts.concerns)


def _required(sif: Any) -> str:
    if sif.required_sil == 0 and not (sif.required_rrf or sif.required_pfh):
        return "None needed"
    return required_text({"sil": sif.required_sil, "rrf": sif.required_rrf, "pfh": sif.required_pfh}, sif.mode)


def _achieved(sif: Any) -> str:
    return achieved_text(sif.mode, sif.pfd_avg, sif.pfh, sif.required_rrf, sif.pfh_conditional)


def _in_low_demand(figure: Callable[[float], float]) -> Callable[[Any], float | None]:
    return lambda sif: figure(sif.pfd_avg) if sif.mode == Mode.LOW_DEMAND and sif.pfd_avg is not None else None


def _of_result(name: str) -> Callable[[Any], Any]:
    return lambda sif: getattr(current_result(sif), name, None)


COLUMNS: list[str | Column] = [
    "tag",
    "name",
    "unit",
    "mode",
    _verdict_column("status", Axis.DESIGNED, order_by=("status", "-doubtful"), export_label="Status"),
    _verdict_column("as_operated", Axis.OPERATED),
    Column("required", "Required", _required, order_by="-allowed", numeric=True),
    Column("achieved", "Achieved", _achieved, order_by="-reached", numeric=True),
    Column(
        "sil",
        "SIL",
        lambda sif: "" if sif.sil is None else sil_text(sif.sil),
        order_by="sil",
        numeric=True,
        export=lambda sif: sif.sil,
        export_label="SIL achieved",
    ),
]
EXPORTED_TOO = [
    Column("rrf", "RRF", _in_low_demand(rrf_of)),
    Column("pfd_avg", "PFDavg", _in_low_demand(float)),
    Column("pfh", "PFH (/h)", lambda sif: None if sif.mode == Mode.LOW_DEMAND else sif.pfh),
    Column(
        "pfh_conditional",
        "Conditional PFH (/h)",
        lambda sif: None if sif.mode == Mode.LOW_DEMAND else sif.pfh_conditional,
    ),
    Column("result", "Result", _of_result("pk")),
    Column("engine_version", "Engine version", _of_result("engine_version")),
    Column("document_hash", "Document hash", _of_result("document_hash")),
    Column("concerns", "Concerns", _concerns),
]


class SifFilters(django_filters.FilterSet):
    status = django_filters.ChoiceFilter(
        label="As designed", choices=Status.choices, empty_label="All", method=in_status
    )
    doubtful = django_filters.ChoiceFilter(
        label="In doubt", choices=[("yes", "Yes"), ("no", "No")], empty_label="All", method="in_doubt"
    )
    unit = django_filters.ModelChoiceFilter(label="Unit", queryset=Unit.objects.all(), null_label="No unit")
    mode = django_filters.ChoiceFilter(label="Mode", choices=Mode.choices, empty_label="All")
    sil = django_filters.ChoiceFilter(
        label="SIL achieved", choices=[(sil, sil_text(sil)) for sil in (0, *SILS)], empty_label="All"
    )
    device = django_filters.ModelChoiceFilter(label="Device", queryset=DeviceModel.objects.all(), method="using")

    def in_doubt(self, sifs: QuerySet[Any], _: str, answer: str) -> QuerySet[Any]:
        return sifs.filter(doubtful=answer == "yes")

    def using(self, sifs: QuerySet[Sif], _: str, device: DeviceModel) -> QuerySet[Sif]:
        return sifs.filter(pk__in=Sif.including(devices=[device.pk]))


class _SearchedByInstrument(FilteredView):
    def matching(self) -> QuerySet[Any]:
        """Tags are matched in a subquery: a join would list a SIF once for each of its instruments."""
        if not (self.search_form.is_valid() and self.filterset.is_valid()):
            return super().matching()
        search = self.search_form.cleaned_data
        sifs = self.filterset.qs.filter(archived=search["archived"])
        for word in search["q"].split():
            instruments = Instrument.objects.filter(plant=self.plant, tag__icontains=word)
            users = SifPart.objects.filter(instrument__in=instruments).values("sif")
            own = Q(tag__icontains=word) | Q(name__icontains=word) | Q(description__icontains=word)
            sifs = sifs.filter(own | Q(pk__in=users))
        return sifs


class SifListView(_SearchedByInstrument, ListView):
    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer(*BULKY)

    def complete(self, records: list[Any]) -> None:
        attach_verdicts(records)

    def export(self, rows: QuerySet[Any], columns: list[Column], extension: str) -> HttpResponse:
        return super().export(rows, columns + EXPORTED_TOO, extension)


class SifBulkView(_SearchedByInstrument, BulkView):
    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().defer(*BULKY[1:])

    def apply(self, action: str, records: list[PlantRecord], form: BulkForm) -> int:
        """A mission time may not suit a design. That is tried first, so that no calculation holds up other writers."""
        if "mission_time" in form.values:
            for sif in records:
                assert isinstance(sif, Sif)
                sif.mission_time = form.values["mission_time"]
                try:
                    preview(sif)
                except DocumentError as error:
                    raise Refused(f"{sif}: {' '.join(problem.message for problem in error.problems)}") from None
        return super().apply(action, records, form)
