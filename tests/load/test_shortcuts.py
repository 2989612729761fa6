"""What is kept or skipped for speed agrees with working it all out again."""

import random
from collections import Counter
from datetime import UTC, date, datetime

import pytest
from django.db.models import F

from core.audit.browsing import values_in
from core.changes import SYSTEM, change
from core.models import AuditEvent, Unit
from core.models.audit import DESIGN_CHANGES
from core.roles import Role
from core.services.plants import save_plant
from core.services.records import archive_record, restore_record, save_record
from operations.deferrals.services import approve_deferral, request_deferral
from operations.models import DueTest
from operations.records import schedule
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.services import save_sif
from tests.factories import make, make_device, make_plant, make_sif, make_user, simple_design
from tests.operations.clock import stop_clock
from tests.operations.factories import make_tagged_sif, make_test, put_in_service
from verification.models import Standing
from verification.pages.overview import SHOWN_RECORDS
from verification.pages.queries import ranked
from verification.pages.standings import least_margin, live_standings, tally


def edit(record, **fields):
    record.refresh_from_db()
    for name, value in fields.items():
        setattr(record, name, value)
    return record


def test_tallies_follow_every_change_to_a_sif(plant):
    chance, units = random.Random(1), [None, *(make(Unit, plant, code=code, name=code) for code in "AB")]
    sifs = [make_sif(plant, f"S{number}") for number in range(3)]
    make_sif(make_plant("OTHER"))
    for _ in range(25):
        sif, step = edit(chance.choice(sifs)), chance.random()
        if sif.archived or step < 0.2:
            (restore_record if sif.archived else archive_record)(sif, by=SYSTEM)
        elif step < 0.35:
            Standing.objects.filter(sif=sif).update(outdated=True)
        else:
            save_sif(edit(sif, unit=chance.choice(units), target_sil=chance.choice([None, 1, 4])), by=SYSTEM)
        counted = Counter()
        for *group, count in tally(live_standings([plant.pk]), "unit"):
            counted[tuple(group)] += count
        rows = ranked(Sif.objects.filter(plant=plant, archived=False))
        assert counted == Counter(rows.values_list("unit", "status", "doubtful"))


def test_a_sif_archived_in_the_change_that_made_it_is_not_counted(plant):
    with change(SYSTEM):
        archive_record(edit(make_sif(plant)), by=SYSTEM)
    assert not live_standings([plant.pk]).exists()


def test_the_stored_ranking_is_that_of_the_figures(plant):
    design = simple_design(make_device(plant))
    targets = [
        {"target_sil": 3},
        {"target_sil": 1, "target_rrf": 400},
        {"target_sil": 2, "target_rrf": 20},
        {"target_sil": None, "target_rrf": 5000},
        {"target_sil": 1, "mode": "high_demand"},
        {"target_sil": 1, "target_pfh": 1e-8, "mode": "continuous"},
        {"target_sil": None},
    ]
    for number, target in enumerate(targets):
        make_sif(plant, f"S{number}", design, **target)
    rows = ranked(Sif.objects.all()).annotate(share=F("reached") / F("allowed"))
    shares = {sif.tag: sif.share or -1 for sif in rows}
    assert dict(Standing.objects.values_list("sif__tag", "share_of_limit")) == pytest.approx(shares)
    # Two devices of 1e-7 /h, tested yearly: PFH 2e-7 against 1e-8, then PFD 8.8e-4 against 2e-4, 1e-3 and 2.5e-3.
    assert [sif.tag for sif in least_margin(live_standings([plant.pk]), 4)] == ["S5", "S3", "S0", "S1"]


def schedule_rows():
    fields = [field.name for field in DueTest._meta.fields if not field.primary_key]
    return Counter(DueTest.objects.values_list(*fields))


def assert_schedule_is_as_rebuilt():
    kept = schedule_rows()
    schedule.rebuild(Sif.objects.values_list("pk", flat=True))
    assert kept == schedule_rows()


def test_a_new_default_interval_gives_the_schedule_that_a_rebuild_would(db, monkeypatch):
    stop_clock(monkeypatch, datetime(2021, 12, 15, tzinfo=UTC))
    plant = make_plant(time_zone="Asia/Seoul")
    own = [(None, None), (None, None), (None, 8760), (None, 4000), (4000, 9000)]
    sifs = [
        make_tagged_sif(plant, f"S{n}", n, {"proof_test_interval": sensors}, {"proof_test_interval": valve})
        for n, (sensors, valve) in enumerate(own)
    ]
    for sif in sifs:
        put_in_service(sif, "2021-01-01")
    make_test(sifs[0], "2021-06-01 23:30")
    asking, deciding = (make_user(role, plant, role) for role in (Role.TECHNICIAN, Role.APPROVER))
    deferral = request_deferral(sifs[1], "proof", date(2022, 2, 1), by=asking, reason="No shutdown")
    approve_deferral(deferral, by=deciding, comment="Accepted")
    for interval in (6000.5, 4000, 8760, None, 9000):
        save_plant(edit(plant, proof_test_interval=interval), by=SYSTEM)
        assert_schedule_is_as_rebuilt()


def test_designs_are_read_again_only_where_the_schedule_can_have_changed(plant):
    sif = put_in_service(make_tagged_sif(plant, valve={"name": "", "partial_test_interval": 720}))
    valve, tag = DeviceModel.objects.get(name="Valve 1"), Instrument.objects.get(tag="XV-1")

    def rebuilds(record, **fields):
        before = set(sif.due_tests.values_list("pk", flat=True))
        (save_plant if record == plant else save_record)(edit(record, **fields), by=SYSTEM, reason="Test")
        replaced = before != set(sif.due_tests.values_list("pk", flat=True))
        assert_schedule_is_as_rebuilt()
        return replaced

    assert not rebuilds(plant, proof_test_interval=4380)
    assert not rebuilds(valve, lambda_du=2e-7)
    assert rebuilds(valve, partial_test_coverage=0.5)
    assert not rebuilds(valve, partial_test_coverage=0.6)
    assert rebuilds(valve, name="Gate valve")
    assert not rebuilds(tag, service="Feed")
    assert rebuilds(tag, tag="XV-9")


def test_a_trails_filters_offer_the_values_of_its_own_chain(plant, engineer):
    make_sif(make_plant("OTHER"))
    save_record(Unit(plant=plant, code="U", name="Unit"), by=engineer)
    for column in ("record_type", "actor", "action"):
        expected = set(AuditEvent.objects.filter(chain=plant.pk).values_list(column, flat=True))
        assert sorted(values_in(plant.pk, column)) == sorted(expected)
    assert values_in(10**9, "actor") == []


def test_the_overviews_index_holds_the_records_that_it_names():
    assert set(DESIGN_CHANGES.children[0][1]) == set(SHOWN_RECORDS)
