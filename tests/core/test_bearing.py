"""What each field says of its reach is there, and is true."""

from datetime import date

import pytest
from django.apps import apps
from django.db import models

from core.bearing import Bearing, bearing_of, declared_bearing
from core.changes import SYSTEM, change
from core.models import PlantRecord, Record
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.srs import Srs
from tests.factories import make_sif
from verification.models import Standing
from verification.services import verify

INHERITED = {field.name for field in PlantRecord._meta.fields}
DECLARING = [
    model
    for model in apps.get_models()
    if issubclass(model, Record)
    and any(declared_bearing(field) is not None for field in model.audited_fields() if field.name not in INHERITED)
]


@pytest.mark.parametrize("model", DECLARING)
def test_every_field_says_how_far_it_reaches(model):
    silent = [field.name for field in model.audited_fields() if declared_bearing(field) is None]
    assert not silent, "Wrap each in a level of core.bearing.Bearing, as its neighbours are."


def test_a_field_that_does_not_say_is_taken_to_decide_the_verdict():
    assert bearing_of(apps.get_model("lopa", "Severity"), ["level"]) == Bearing.VERDICT


def another_value(field):
    if field.choices:
        return field.choices[-1][0]
    kinds = {
        models.CharField: "다른",
        models.TextField: "다른",
        models.FloatField: 7.0,
        models.DateField: date(2020, 1, 1),
    }
    return next((value for kind, value in kinds.items() if isinstance(field, kind)), None)


def test_fields_said_not_to_reach_the_result_neither_outdate_it_nor_change_it(plant):
    device = DeviceModel.objects.get(plant=make_sif(plant, tag="FIRST").plant)
    with change(SYSTEM):
        instrument = Instrument.objects.create(plant=plant, tag="PT-1", device=device)
    parts = (("sensor", {"instruments": ["PT-1"]}), ("final_element", {"device": device.pk}))
    design = {"subsystems": [{"role": role, "groups": [{"channel": [element]}]} for role, element in parts]}
    sif = make_sif(plant, design=design)
    with change(SYSTEM):
        srs = Srs.objects.create(plant=plant, sif=sif)
    before, altered = Standing.objects.get(sif=sif), set()
    for record in (plant, Sif.objects.get(pk=sif.pk), device, instrument, srs):
        record.refresh_from_db()
        for field in record.audited_fields():
            if declared_bearing(field) < Bearing.RESULT and (value := another_value(field)):
                setattr(record, field.name, value)
                altered.add(field.name)
        with change(SYSTEM):
            record.save()
    verify(sif.pk)
    after = Standing.objects.get(sif=sif)
    assert {"price", "description", "service", "trip_principle", "currency"} <= altered
    assert (after.generation, after.result_id) == (before.generation, before.result_id)
