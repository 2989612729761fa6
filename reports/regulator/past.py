"""A SIF as it stood at a past moment, rebuilt from the audit trail and the stored results."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, time
from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.utils import timezone

from core.audit.sources import Past
from core.bearing import Bearing, bearing_of
from core.errors import Refused
from core.models import AuditEvent, Plant, Unit
from sif_registry.models import DeviceModel, Hazard, Instrument, Requirement, Sif
from sif_registry.models.design_wording import describe_design
from sif_registry.models.library import Library
from sif_registry.models.revisions import Revision
from sif_registry.schemas.design import Design
from verification.models import Result, current_result

VERIFIED = "sif.verified"
BENEATH = {model.record_type: model for model in (Plant, Sif, DeviceModel, Instrument, Requirement)}
STANDINGS = {
    "current": "",
    "awaiting": "It was awaiting verification: it had changed since its last result.",
    "uncertain": "It may have been awaiting verification: it had changed since its last result, and changed again.",
    "archived": "It was archived, so no result stood for it.",
}


class MomentForm(forms.Form):
    date = forms.DateField(widget=forms.DateInput({"type": "date"}), input_formats=["%Y-%m-%d"])
    time = forms.TimeField(label="Time (UTC)", required=False, widget=forms.TimeInput({"type": "time"}))

    def clean_date(self) -> Any:
        if self.cleaned_data["date"] > timezone.now().date():
            raise forms.ValidationError("Give today or an earlier day.")
        return self.cleaned_data["date"]

    def moment(self) -> datetime:
        asked = datetime.combine(self.cleaned_data["date"], self.cleaned_data["time"] or time.max, UTC)
        return min(asked, timezone.now())


@dataclass
class PastSif:
    """Its records are unsaved objects that hold the values of the time."""

    moment: datetime
    sif: Sif
    design: dict[str, str]
    devices: list[DeviceModel]
    instruments: list[Instrument]
    requirements: list[Requirement]
    result: Result | None  # the last by then, which stood only if `standing` is "current"
    standing: str
    revision: Revision | None

    @property
    def caution(self) -> str:
        return STANDINGS[self.standing]


class PastPlant(Past):
    def __init__(self, plant: Plant, moment: datetime) -> None:
        self.plant = plant
        self.trail = AuditEvent.objects.filter(chain=plant.pk).order_by("sequence")
        super().__init__(plant.pk, self.trail.filter(time__lte=moment).values_list("sequence", flat=True).last() or 0)

    def records(self, model: Any, ids: Iterable[Any]) -> dict[Any, Any]:
        """With the unit, hazard and device model of each as they were too."""
        records = self.by_id(model, ids)
        for record in records.values():
            record.plant = self.plant
            for field in model.audited_fields():
                if field.related_model in (Unit, Hazard, DeviceModel) and (target := field.value_from_object(record)):
                    setattr(record, field.name, self.records(field.related_model, [target]).get(target))
        return records


def sif_at(sif: Sif, moment: datetime) -> PastSif:
    """Raises Refused if it did not exist yet."""
    past = PastPlant(sif.plant, moment)
    if (then := past.records(Sif, [sif.pk]).get(sif.pk)) is None:
        raise Refused(f"{sif} had not been recorded by {moment:%Y-%m-%d %H:%M} UTC.")
    design = Design.read(then.design)
    elements = [element for _, element in design.elements()]
    instruments = past.records(Instrument, (pk for element in elements for pk in element.instruments))
    devices = past.records(DeviceModel, [*(e.device for e in elements), *(i.device_id for i in instruments.values())])
    sources = _requirement_ids(past, sif)
    requirements = past.records(Requirement, sources).values()
    basis = Q(record_type="plant") | Q(record_type="sif", record_id=sif.pk)
    for model, ids in ((DeviceModel, devices), (Instrument, instruments), (Requirement, sources)):
        basis |= Q(record_type=model.record_type, record_id__in=list(ids))
    verified = past.events.filter(action=VERIFIED, record_id=sif.pk).last()
    signed = Revision.objects.filter(sif=sif, state__in=Revision.SIGNED, approved_at__lte=moment)
    return PastSif(
        moment=moment,
        sif=then,
        design=describe_design(design, Library(devices, instruments)),
        devices=list(devices.values()),
        instruments=list(instruments.values()),
        requirements=[each for each in requirements if each.sif_id == sif.pk and not each.archived],
        result=Result.objects.filter(sif=sif, pk=verified.detail["after"]["result"]).first() if verified else None,
        standing="archived" if then.archived else _standing(sif, verified, past.trail.filter(basis), moment),
        revision=signed.order_by("number").last(),
    )


def _requirement_ids(past: Past, sif: Sif) -> set[int]:
    """Of every requirement that had ever named the SIF."""
    events = past.events.filter(record_type=Requirement.record_type).values_list("record_id", "detail")
    return {pk for pk, detail in events.iterator() if detail["after"].get("sif") == sif.pk}


def _standing(sif: Sif, verified: AuditEvent | None, basis: QuerySet[AuditEvent], moment: datetime) -> str:
    """A check that finds nothing changed leaves no event, so whether a change mattered shows in what followed it."""
    if verified is None:
        return "awaiting"
    later = basis.filter(sequence__gt=verified.sequence)
    following = later.filter(action=VERIFIED).first()
    changes = [each for each in (later.filter(sequence__lt=following.sequence) if following else later) if _bears(each)]
    if not any(each.time <= moment for each in changes):
        return "current"
    if following is None and current_result(Sif.objects.get(pk=sif.pk)):
        return "current"
    return "uncertain" if changes[-1].time > moment else "awaiting"


def _bears(event: AuditEvent) -> bool:
    """Results and simulations are logged on their SIF too, under keys that are no field of it."""
    touched = {*event.detail.get("before", ()), *event.detail.get("after", ())}
    return "output_hash" not in touched and bearing_of(BENEATH[event.record_type], touched) >= Bearing.RESULT


def lines_of(record: Any) -> dict[str, str]:
    """Its values in words, by label, without the blank ones."""
    fields = [field for field in record.audited_fields() if field.name not in ("plant", "archived", "design")]
    return {label: text for field in fields for label, text in record.readable_field(field).items() if text}
