"""Trip points, actions and test credit follow equipment, not names. Each is compared with itself before the change."""

import random
from copy import deepcopy
from datetime import UTC, date, datetime

import pytest
from django.urls import reverse

from core.changes import SYSTEM
from core.exchange.writing import plant_document
from core.models import Unit
from core.roles import Role
from core.services.records import save_record
from operations.models import DueTest, ProofTest
from operations.operated.history import basis_of
from operations.records.parts import parts_of
from operations.records.services import correct_event
from sif_registry.design.identity import with_ids, without_ids
from sif_registry.lifecycle import requests
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.models.srs import Srs
from sif_registry.services import save_sif
from sif_registry.srs.matrix import cause_and_effect
from sif_registry.srs.points import points_of
from sif_registry.srs.services import save_srs
from sif_registry.verdicts import verdicts_of
from sifcalc import calculate
from tests.core.api.clients import ANY_VERSION, api_for
from tests.core.exchange.test_plant_file import load
from tests.factories import make, make_device, make_plant, make_sif, make_user, result_of
from tests.operations.factories import make_bypass, make_test, put_in_service
from verification.advisor.services import apply_alternative, save_alternative
from verification.models import Alternative

NOW = datetime(2021, 12, 1, tzinfo=UTC)
HIGH = {"trips": "high", "trip_point": 80.0, "unit": "%"}


def fresh(sif):
    return Sif.objects.get(pk=sif.pk)


def by_request(record, **changes):
    """A SIF in service changes only so."""
    plant = record.plant
    engineer, approver = (make_user(f"second-{role}", plant, role) for role in (Role.ENGINEER, Role.APPROVER))
    request = requests.raise_change_request(plant, by=engineer, title="T", reason="R", record=record, changes=changes)
    requests.approve_change_request(request, by=approver, comment="Agreed")
    requests.apply_change_request(request, by=engineer)


def rename(record, name):
    setattr(record, record.identifier, name)
    save_record(record, by=SYSTEM)


def due(sif):
    return dict(DueTest.objects.filter(sif=sif).values_list("interval", "due_on"))


def actions(sif):
    matrix = cause_and_effect(sif.unit)
    return dict(zip((each["name"] for each in matrix["effects"]), matrix["causes"][0]["actions"], strict=True))


def codes(sif):
    return {concern.code for concern in verdicts_of([fresh(sif)])[sif.pk].concerns}


@pytest.fixture
def sif(plant):
    """No group has a name, so each is called after its device. The transmitter has no tag."""
    for name in ("Radar", "Ball valve", "Globe valve", "Gate valve"):
        make_device(plant, name)
    valves = [
        {"channel": [{"device": device, "instruments": [tag]}], "proof_test_interval": hours}
        for tag, device, hours in (("XV-7", "Ball valve", 8760), ("BDV-7", "Globe valve", 17520))
    ]
    sensors = [{"channel": [{"device": "Radar"}], "proof_test_interval": 4380}]
    design = {"subsystems": [{"role": "sensor", "groups": sensors}, {"role": "final_element", "groups": valves}]}
    sif = make_sif(plant, design=design, unit=make(Unit, plant, code="U1", name="One"))
    outputs = {"Ball valve": {"action": "Close"}, "Globe valve": {"action": "Open"}}
    save_srs(Srs(plant=plant, sif=sif, measurements={"Radar": HIGH}, outputs=outputs), by=SYSTEM)
    return sif


def swap_models(sif, design):
    xv, bdv = (group["channel"][0] for group in design["subsystems"][1]["groups"])
    xv["device"], bdv["device"] = "Gate valve", "Ball valve"
    return design


def test_renaming_a_device_model_loses_no_trip_point_and_no_credit(sif):
    put_in_service(sif)
    for day in ("2020-06-01", "2020-12-01", "2021-06-01 12:00"):
        make_test(sif, day, groups=["Final element: Ball valve", "Sensor: Radar"])
    before = due(sif), basis_of(sif, NOW).document["tests"]
    assert before[0][8760] == date(2022, 6, 1)
    for device in DeviceModel.objects.all():
        rename(device, f"{device} 신형")
    assert (due(sif), basis_of(sif, NOW).document["tests"]) == before
    assert cause_and_effect(sif.unit)["causes"][0]["trip"] == "High at 80 %"
    assert actions(sif) == {"XV-7": "Close", "BDV-7": "Open"}


@pytest.mark.parametrize("sent", [deepcopy, without_ids])
def test_valves_keep_their_actions_when_one_takes_the_model_of_the_other(sif, engineer, sent):
    api, url = api_for(engineer), f"/api/v1/sifs/{sif.pk}/"
    body = {"design": swap_models(sif, sent(api.get(url).json()["design"])), "update_instruments": True}
    assert api.patch(url, body, headers=ANY_VERSION).status_code == 200
    assert actions(sif) == {"XV-7": "Close", "BDV-7": "Open"}
    assert api.get(f"{url}srs/").json()["outputs"] == {
        "Gate valve": {"action": "Close"},
        "Ball valve": {"action": "Open"},
    }


def test_an_open_srs_page_writes_to_the_groups_that_it_showed(sif, engineer, client_for):
    client, url = client_for(engineer), reverse("sif-srs-edit", args=["P1", sif.pk])
    form = client.get(url).context["form"]
    typed = {field.name: field.value() for field in form if field.value() not in (None, False)}
    sif.design = swap_models(sif, sif.design)
    save_sif(sif, by=SYSTEM, update_instruments=True)
    typed[form.cells["outputs"]["Ball valve"]["action"]] = "Close slowly"
    assert client.post(url, typed).status_code == 302
    assert actions(sif) == {"XV-7": "Close slowly", "BDV-7": "Open"}


def test_the_editor_keeps_rows_with_their_groups(sif, engineer, sign_in, page):
    sign_in(engineer)
    page.goto(reverse("sif-edit", args=["P1", sif.pk]))
    page.locator('[data-focus="design.subsystems.0.groups.0.Duplicate"]').click()
    page.locator('[data-focus="design.subsystems.0.groups.1.Move up"]').click()
    page.locator('[data-focus="design.subsystems.1.groups.0.Move down"]').click()
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_text("Saved SIF-1").wait_for()
    assert [cause["trip"] for cause in cause_and_effect(sif.unit)["causes"]] == ["", "High at 80 %"]
    assert actions(sif) == {"XV-7": "Close", "BDV-7": "Open"}


def test_a_client_may_key_a_row_by_a_former_name_or_an_id(sif, engineer):
    api, url = api_for(engineer), f"/api/v1/sifs/{sif.pk}/srs/"
    kept = api.get(url).json()
    rename(DeviceModel.objects.get(name="Radar"), "Guided wave")
    assert api.put(url, kept, headers=ANY_VERSION).json()["measurements"] == {"Guided wave": HIGH}
    by_id = {"measurements": {kept["group_ids"]["measurements"]["Radar"]: {"trips": "signal"}}}
    assert api.patch(url, by_id, headers=ANY_VERSION).json()["measurements"] == {"Guided wave": {"trips": "signal"}}
    twice = {"measurements": by_id["measurements"] | {"Guided wave": HIGH}}
    assert api.patch(url, twice, headers=ANY_VERSION).status_code == 400


def test_a_new_group_does_not_take_the_row_of_a_removed_namesake(sif):
    sif.design["subsystems"][1]["groups"][0] = {"channel": [{"device": "Ball valve", "instruments": ["XV-9"]}]}
    save_sif(sif, by=SYSTEM, update_instruments=True)
    assert actions(sif) == {"XV-9": "X", "BDV-7": "Open"}
    assert "srs_row_without_group" in codes(sif)
    load(copy := make_plant("COPY"), plant_document(sif.plant))
    assert actions(Sif.objects.get(plant=copy)) == {"XV-9": "X", "BDV-7": "Open"}
    assert "srs_row_without_group" in codes(Sif.objects.get(plant=copy))
    srs = Srs.of(sif)
    del srs.outputs["Ball valve"]
    save_srs(srs, by=SYSTEM)
    assert "srs_row_without_group" not in codes(sif)


def test_an_alternative_may_change_the_device_of_a_group_without_a_tag(sif):
    design = deepcopy(sif.design)
    design["subsystems"][0]["groups"][0]["channel"][0]["device"] = make_device(sif.plant, "Float").pk
    kept = save_alternative(Alternative(plant=sif.plant, sif=sif, name="Float", design=design), by=SYSTEM)
    apply_alternative(kept, by=SYSTEM, version=sif.version)
    assert [cause["trip"] for cause in cause_and_effect(sif.unit)["causes"]] == ["High at 80 %"]


@pytest.mark.parametrize("scope", [{}, {"groups": ["Final element: Ball valve"]}, {"instruments": ["XV-7"]}])
@pytest.mark.parametrize("new", [{"device": "Gate valve"}, {"device": "Ball valve", "instruments": ["XV-8"]}])
def test_replaced_equipment_earns_its_own_credit(sif, scope, new):
    test = make_test(put_in_service(sif), "2020-10-01 12:00", **scope)
    assert due(sif)[8760] == date(2021, 10, 1)
    design = fresh(sif).design
    design["subsystems"][1]["groups"][0]["channel"][0] |= new
    by_request(fresh(sif), design=design)
    from_entry = date(2020, 12, 31)  # 8,760 h into a leap year

    def valve_tests():
        entries = basis_of(sif, NOW).document["tests"]
        return [
            each
            for each in entries
            if "subsystems.1.groups.0.channels.0.0".startswith(each.get("part", "")) or "tag" in each
        ]

    assert (due(sif)[8760], valve_tests()) == (from_entry, [])
    calculate(basis_of(sif, NOW).document)
    correct_event(test, {"performed_by": "Night shift"}, by=SYSTEM, reason="The wrong shift")
    assert due(sif)[8760] == from_entry
    make_test(fresh(sif), "2021-03-01 12:00", groups=[design["subsystems"][1]["groups"][0]["id"]])
    assert due(sif)[8760] == date(2022, 3, 1)
    assert len(valve_tests()) == (1 if "instruments" in scope and "instruments" in new else 2)


def test_an_added_channel_has_no_credit_but_a_newly_tagged_part_keeps_it(sif):
    make_test(sif, "2020-10-01")
    sensors = sif.design["subsystems"][0]["groups"][0]
    sensors["channel"][0]["instruments"] = ["LT-1"]
    save_sif(sif, by=SYSTEM, update_instruments=True)
    assert due(sif)[4380] == date(2021, 4, 1)
    sensors = sif.design["subsystems"][0]["groups"][0]
    sensors |= {"voting": "1oo2", "beta": 0.1, "channel": [sensors["channel"][0] | {"device": "Radar"}]}
    save_sif(sif, by=SYSTEM)
    assert due(sif)[4380] is None


def test_a_part_left_failed_stays_so_under_another_name_and_model(sif):
    make_test(sif, "2020-10-01", groups=["Final element: Ball valve"], as_found="fail", as_left="fail")
    sif.design = swap_models(sif, sif.design)
    save_sif(sif, by=SYSTEM, update_instruments=True)
    assert [part.label for part in parts_of(sif) if ProofTest.objects.get().covers(part)] == ["XV-7"]


def test_a_plant_file_keeps_credit_where_it_was_earned(sif):
    make_test(put_in_service(sif), "2020-10-01", groups=["Final element: Ball valve", "Sensor: Radar"])
    by_request(fresh(sif), design=swap_models(sif, fresh(sif).design))
    rename(DeviceModel.objects.get(name="Radar"), "Guided wave")
    load(copy := make_plant("COPY"), plant_document(sif.plant))
    loaded = Sif.objects.get(plant=copy)
    assert (due(loaded), actions(loaded)) == (due(sif), {"XV-7": "Close", "BDV-7": "Open"})
    assert loaded.design["subsystems"][0]["id"] == sif.design["subsystems"][0]["id"]


def test_a_plant_file_without_ids_is_tied_by_its_names(sif):
    make_test(put_in_service(sif), "2020-10-01", groups=["Final element: Ball valve", "Sensor: Radar"])
    file = plant_document(sif.plant)
    file["records"]["sif"] = without_ids(file["records"]["sif"])
    [test] = file["records"]["proof_test"]
    del test["group_ids"], test["equipment"]
    test["groups"].append("Sensor: Long gone")
    load(copy := make_plant("COPY"), file)
    loaded = Sif.objects.get(plant=copy)
    assert (due(loaded), actions(loaded)) == (due(sif), actions(sif))
    assert "tested_group_unknown" in codes(loaded)
    correct_event(ProofTest.objects.get(sif=loaded), {"groups": test["groups"][:2]}, by=SYSTEM, reason="No such group")
    assert (due(loaded), "tested_group_unknown" in codes(loaded)) == (due(sif), False)


def test_a_design_stored_without_ids_is_not_changed_by_being_sent_back(sif, engineer):
    Sif.objects.filter(pk=sif.pk)._update([(Sif._meta.get_field("design"), None, without_ids(sif.design))])
    api, url = api_for(engineer), f"/api/v1/sifs/{put_in_service(sif).pk}/"
    shown = api.get(url).json()["design"]
    assert shown == with_ids(without_ids(sif.design))
    for design in (shown, without_ids(shown)):
        assert api.patch(url, {"design": design}, headers=ANY_VERSION).json()["version"] == sif.version


def random_sif(plant, chance):
    """Each group has an interval of its own, by which this test knows it."""
    numbers = iter(range(1, 100))

    def element(channels):
        number = next(numbers)
        tags = [f"T-{number}{'ABC'[n]}" for n in range(channels)] if chance.random() < 0.6 else []
        return {"device": make_device(plant, f"Model {number}", lambda_du=number * 1e-8).pk, "instruments": tags}

    def group():
        n = chance.randint(1, 2)
        shape = chance.choice(
            [lambda: {"channel": [element(n), element(n)]}, lambda: {"channels": [[element(1)] for _ in range(n)]}]
        )
        return {"voting": f"1oo{n}", "beta": 0.1, "proof_test_interval": 9000 + 100 * next(numbers), **shape()}

    roles = ("sensor", "final_element", "final_element")
    design = {"subsystems": [{"role": role, "groups": [group(), group()]} for role in roles]}
    steps = [{"name": "Sense", "time": "1 s"}, {"name": "Close", "time": "4 s", "after": ["Sense"]}]
    sif = make_sif(plant, design=design, time_budget={"steps": steps}, unit=make(Unit, plant, code="U1", name="One"))
    points = points_of(sif, Srs())
    measurements = {point.name: HIGH | {"trip_point": chance.random()} for point in points["measurements"]}
    outputs = {point.name: {"action": f"Action {n}"} for n, point in enumerate(points["outputs"])}
    save_srs(Srs(plant=plant, sif=sif, measurements=measurements, outputs=outputs), by=SYSTEM)
    parts = parts_of(put_in_service(sif))
    tags = [part.instrument for part in parts if part.instrument]
    make_test(sif, "2020-03-01")
    for month in range(1, 6):
        groups = list({part.group for part in chance.sample(parts, 2)})
        make_test(sif, f"2021-0{month}-01", groups=groups, instruments=chance.sample(tags, min(2, len(tags))))
    make_test(sif, "2021-11-20", groups=[chance.choice(parts).group], as_found="fail", as_left="fail")
    make_bypass(sif, "2021-07-01", "2021-07-02", instruments=tags[:1])
    return sif


def all_that_is_known(sif):
    sif = fresh(sif)
    intervals = {part.group_id: part.proof_interval for part in parts_of(sif)}
    points = points_of(sif, Srs.of(sif))
    ids = dict(Instrument.objects.values_list("tag", "pk"))
    result, operated = result_of(sif), calculate(basis_of(sif, NOW).document)
    return {
        "rows": {intervals[point.id]: str(point.row) for field in points for point in points[field]},
        "matrix": sorted((ids.get(name, 0), action) for name, action in actions(sif).items()),
        "due": due(sif),
        "figures": [
            f"{each:.9g}"
            for each in (result.pfd_avg, *operated["as_operated"].values(), result.output["response_time"]["seconds"])
        ],
    }


@pytest.mark.parametrize("seed", range(6))
def test_renaming_and_reordering_everything_moves_nothing(plant, seed):
    chance = random.Random(seed)
    sif = random_sif(plant, chance)
    before = all_that_is_known(sif)
    for model in (DeviceModel, Instrument):  # each takes the name that another had
        records = list(model.objects.all())
        names = [str(record) for record in records]
        rename(records[0], "Spare")
        for record, name in zip([*records[1:], records[0]], names, strict=True):
            rename(record, name)
    assert all_that_is_known(sif) == before

    def shuffled(parts, named=True):
        chance.shuffle(parts)
        for part in parts if named else ():
            part["name"] = chance.choice(["가", "나", "Inlet", ""])
        return parts

    design, budget = fresh(sif).design, fresh(sif).time_budget
    for group in (group for subsystem in shuffled(design["subsystems"]) for group in shuffled(subsystem["groups"])):
        for channel in shuffled(group.get("channels", []), named=False) or [group["channel"]]:
            shuffled(channel)
    sense, close = budget["steps"]
    budget["steps"] = [close | {"name": "Sense", "after": ["Close"]}, sense | {"name": "Close"}]
    by_request(fresh(sif), name="다른 이름", time_budget=budget, design=without_ids(design) if seed % 2 else design)
    assert all_that_is_known(sif) == before
