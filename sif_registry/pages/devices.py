import math
from collections.abc import Iterator, Sequence
from typing import Any

import django_filters
from django import forms
from django.db.models import F, QuerySet
from django.db.models.functions import Coalesce, NullIf
from django.http import HttpRequest
from django.utils.html import format_html, format_html_join
from django.utils.text import Truncator

from core.pages import Column, Fact, Fieldset, RecordForm, RecordPages, Section
from core.panels import Notice
from core.templatetags.sifline import status
from sif_registry.models import DeviceModel
from sif_registry.models.equipment import CERTIFICATE_FIELDS, COST_FIELDS, RATE_FIELDS, UNCERTAINTY_FIELDS
from sifcalc.bands import denoise
from sifcalc.units import Dimension, format_quantity, format_scientific

IDENTITY = ["name", "category", "manufacturer", "model_number"]
RATES = [*RATE_FIELDS, "lambda_total"]
CAPABILITY = ["type", "systematic_capability", "useful_life"]
TESTING = ["proof_test_coverage", "partial_test_coverage", "diagnostic_interval"]
SOURCE_LENGTH = 48


class DeviceForm(RecordForm):
    basis = forms.ChoiceField(
        label="What does the source give?",
        choices=[("rates", "Failure rates"), ("certificate", "Only a certified PFDavg or PFH")],
        widget=forms.RadioSelect,
        required=False,
    )

    fieldsets = [
        Fieldset("Device", IDENTITY),
        Fieldset("Failure data", ["basis", "data_pending"], 1),
        Fieldset(
            "Failure rates",
            RATES,
            4,
            "λDU is needed. Type each with its unit: 500 FIT, 5E-7 /h or 0.0044 /y.",
            when=("basis", "rates"),
        ),
        Fieldset(
            "Certificate",
            CERTIFICATE_FIELDS,
            3,
            "Give the test interval and the fault tolerance that the certificate assumes, and check that you meet its "
            "other conditions. Prefer rates where the source gives them.",
            when=("basis", "certificate"),
        ),
        Fieldset("Capability and testing", [*CAPABILITY, *TESTING], 3),
        Fieldset("Uncertainty", UNCERTAINTY_FIELDS, 2, "Optional. Gives each SIF its 70 % and 90 % bounds."),
        Fieldset("Costs", COST_FIELDS, 3, "Optional. The design advisor prices its suggestions with these."),
        Fieldset("Provenance", ["source", "notes", "is_example"]),
    ]

    class Meta:
        model = DeviceModel
        fields = [
            *(*IDENTITY, *RATES, *CERTIFICATE_FIELDS, "data_pending"),
            *(*CAPABILITY, *TESTING, *UNCERTAINTY_FIELDS, *COST_FIELDS, "source", "notes", "is_example"),
        ]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        certified = self.initial.get("pfd_avg") or self.initial.get("pfh")
        self.initial.setdefault("basis", "certificate" if certified else "rates")
        self.fields["pfd_avg"].widget.attrs["placeholder"] = "such as 2.5E-4"
        self.fields["pfh"].widget.attrs["placeholder"] = "such as 3E-9 /h"
        self.fields["certified_interval"].widget.attrs["placeholder"] = "such as 1 y"
        for name in RATES:
            self.fields[name].widget.attrs.pop("placeholder", None)

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        figures = [name for name in ("pfd_avg", "pfh") if values.get(name) or name in self.errors]
        if values.get("basis") == "certificate" and not figures and not values.get("data_pending"):
            self.add_error("pfd_avg", "Give the certificate's PFDavg or PFH.")
        return values

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        if self.cleaned_data.get("basis") == "certificate" and not self["lambda_du"].data:
            self.errors.pop("lambda_du", None)  # the certificate's own field says what is missing


def shown_sff(device: DeviceModel) -> str:
    """Rounded down, so that 89.96 % does not read as the 90 % that earns a higher SIL."""
    fraction = device.safe_failure_fraction
    return "" if fraction is None else f"{math.floor(denoise(fraction * 1000)) / 10:.1f} %"


def failure_data(device: DeviceModel) -> list[str | Fact]:
    pending = [Fact("State", status("incomplete", "Data still to come"))] if device.data_pending else []
    if device.by_certificate:
        return [*pending, *CERTIFICATE_FIELDS, "source"]
    return [*pending, *RATES, Fact("Safe failure fraction", shown_sff(device)), "source"]


def pending_notice(_: HttpRequest, device: DeviceModel) -> Iterator[Notice]:
    if device.data_pending and (device.lambda_du is not None or device.by_certificate):
        yield Notice("Its SIFs stay incomplete while “Failure data still to come” is ticked, although it has figures.")
    elif device.data_pending:
        yield Notice("Its SIFs are incomplete. Give its failure data, and untick “Failure data still to come”.")


def _name_with_labels(device: DeviceModel) -> str:
    labels = [status("example")] if device.is_example else []
    labels += [status("incomplete", "Data to come")] if device.data_pending else []
    link = format_html('<a class="record-link" href="{}">{}</a>', device.get_absolute_url(), device.name)
    return link + format_html_join("", " {}", ((label,) for label in labels))


def _certificate(device: DeviceModel) -> str:
    figures = (("PFDavg", device.pfd_avg, ""), ("PFH", device.pfh, " /h"))
    given = ((name, format_scientific(value), unit) for name, value, unit in figures if value)
    text = format_html_join(", ", '<span class="text-nowrap">{} {}{}</span>', given)
    if not device.certified_interval:
        return text
    interval = format_quantity(device.certified_interval, Dimension.DURATION)
    return format_html('{} <span class="text-nowrap">at {}</span>', text, interval)


def _source(device: DeviceModel) -> str:
    short = Truncator(device.source).chars(SOURCE_LENGTH)
    return short and format_html('<span class="text-secondary" title="{}">{}</span>', device.source, short)


class DeviceFilters(django_filters.FilterSet):
    data_pending = django_filters.BooleanFilter(label="Data to come")

    class Meta:
        model = DeviceModel
        fields = ["category", "type", "data_pending", "is_example"]


class DevicePages(RecordPages):
    model = DeviceModel
    segment = "devices"
    form = DeviceForm
    icon = "cpu"
    introduction = "Failure data for each make of device. A change here verifies every SIF that uses the device again."
    advice = "Add each make of transmitter, logic solver and valve, with the failure data from its safety manual."
    columns = [
        Column("name", "Name", _name_with_labels, order_by="name", export=str),
        "category",
        "lambda_du",
        "lambda_dd",
        Column(
            "sff",
            "SFF",
            shown_sff,
            order_by="sff",
            numeric=True,
            export=lambda device: device.safe_failure_fraction,
            export_label="SFF (0 to 1)",
        ),
        Column("type", "Type", lambda device: device.type, order_by="type"),
        Column("certificate", "Certificate", _certificate),
        Column("source", "Source", _source, order_by="source", export=lambda device: device.source),
    ]
    search = ["name", "manufacturer", "model_number", "source"]
    filterset = DeviceFilters
    bulk_fields = ["category", "manufacturer", *CAPABILITY, *TESTING, "source"]

    def queryset(self) -> QuerySet[DeviceModel]:
        total = sum((Coalesce(name, 0.0) for name in RATE_FIELDS[1:]), F("lambda_du") + 0.0)
        return super().queryset().annotate(sff=1.0 - F("lambda_du") / NullIf(total, 0.0))

    def sections_for(self, record: DeviceModel) -> Sequence[Section]:
        return [
            Section("Failure data", failure_data(record)),
            Section("Capability and testing", [*CAPABILITY, *TESTING]),
            Section("Uncertainty and costs", [*UNCERTAINTY_FIELDS, *COST_FIELDS]),
            Section("Device", [*IDENTITY[1:], "notes"]),
        ]
