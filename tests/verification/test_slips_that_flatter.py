"""What the API and files take though no form would, and the concern that each SIF then has."""

from datetime import date

import pytest

from core.changes import SYSTEM
from core.services.records import save_record
from sif_registry.models import DeviceModel, Instrument
from sif_registry.models.srs import Srs
from tests.core.api.clients import ANY_VERSION, api_for
from tests.factories import make, make_device, make_sif, result_of
from tests.operations.factories import make_tagged_sif, put_in_service
from tests.operations.field.test_rates import edit
from verification.concerns import equipment, reliance, unlikely

OWN = {
    kind.code
    for module in (equipment, reliance, unlikely)
    for kind in vars(module).values()
    if type(kind).__name__ == "Kind"
}


def raised(sif):
    return {(each.code, each.severity) for each in result_of(sif).as_designed.concerns if each.code in OWN}


@pytest.fixture
def devices(plant):
    kinds = ("sensor", "logic_solver", "final_element", "interface", "other")
    return {kind: make_device(plant, kind, category=kind) for kind in kinds}


def design(sensor, final, logic=()):
    """Each argument is a channel of devices by name, or a group."""
    parts = {"sensor": sensor, "logic_solver": logic, "final_element": final}
    groups = {role: part if isinstance(part, dict) else series(*part) for role, part in parts.items() if part}
    return {"subsystems": [{"role": role, "groups": [group]} for role, group in groups.items()]}


def series(*names):
    return {"channel": [{"device": name} for name in names]}


@pytest.mark.parametrize(
    "data",
    [
        {"lambda_su": "0.8"},
        {"lambda_sd": 0.0005},
        {"lambda_dd": 0.004},
        {"lambda_du": "0.5 FIT"},
        {"lambda_du": 0},
        {"lambda_du": None, "pfd_avg": "0.00005 %"},
        {"useful_life": "120 y"},
    ],
)
def test_the_api_takes_flattering_device_data_and_every_sif_on_it_has_an_error(plant, engineer, devices, data):
    sifs = [make_sif(plant, tag, design(["sensor"], ["final_element"])) for tag in "AB"]
    assert not raised(sifs[0])
    url = f"/api/v1/devices/{devices['final_element'].pk}/"
    assert api_for(engineer).patch(url, data, format="json", headers=ANY_VERSION).status_code == 200
    assert all(("unlikely_device_data", "error") in raised(sif) for sif in sifs)


def test_a_card_may_fail_more_rarely_than_a_valve(plant, devices):
    edit(devices["interface"], lambda_du=1e-10, lambda_dd=1e-4)
    assert not raised(make_sif(plant, design=design(["sensor", "interface"], ["interface", "final_element"])))


@pytest.mark.parametrize(
    ("parts", "suits"),
    [
        ((["sensor", "logic_solver"], ["logic_solver", "interface", "final_element"], ["interface"]), True),
        ((["other"], ["interface", "other"], ["other"]), True),
        ((["sensor"], ["sensor"]), False),
        ((["sensor"], ["final_element", "sensor"]), False),
        ((["final_element"], ["final_element"]), False),
        ((["sensor"], ["final_element"], ["sensor"]), False),
        ((["sensor"], ["interface"]), False),
        ((["logic_solver", "interface"], ["final_element"]), False),
        (
            (
                ["sensor"],
                {"voting": "1oo2", "beta": 0.1, "channels": [[{"device": "final_element"}], [{"device": "interface"}]]},
            ),
            False,
        ),
    ],
)
def test_which_categories_suit_which_roles(plant, devices, parts, suits):
    assert raised(make_sif(plant, design=design(*parts))) == (set() if suits else {("unsuitable_device", "error")})


def test_an_operators_button_may_stand_ahead_of_the_valves(plant, devices):
    parts = design(["sensor"], ["final_element"])
    parts["subsystems"][1]["groups"].insert(0, series("sensor", "interface"))
    assert raised(make_sif(plant, "A", parts)) == {("unsuitable_device", "error")}
    parts["subsystems"].insert(1, {"role": "operator", "error_probability": 0.1})
    assert not raised(make_sif(plant, "B", parts))


def test_a_category_changed_afterwards_reaches_the_sif_and_so_does_its_correction(plant, devices):
    sif = make_sif(plant, design=design(["sensor"], ["final_element"]))
    edit(devices["final_element"], category="sensor")
    assert raised(sif) == {("unsuitable_device", "error")}
    edit(devices["final_element"], category="final_element")
    assert not raised(sif)


def test_a_transmitter_of_no_category_is_known_by_its_tags(plant):
    sif = make_tagged_sif(plant)
    assert not raised(sif)
    edit(Instrument.objects.get(tag="XV-1"), device=DeviceModel.objects.get(name="Transmitter 1"))
    assert raised(sif) == {("unsuitable_device", "error")}


def test_one_tag_cannot_be_both_ends(plant, devices):
    both = {"channel": [{"instruments": [make(Instrument, plant, tag="1", device=devices["other"]).pk]}]}
    assert raised(make_sif(plant, design=design(both, both))) == {("unsuitable_device", "error")}


@pytest.mark.parametrize(
    ("tag", "kind", "severity"),
    [("XV-1", "interface", "error"), ("PT-1", "final_element", "warning"), ("PT-1", "other", "warning")],
)
def test_letters_that_contradict_the_model_or_the_role(plant, devices, tag, kind, severity):
    tagged = {"instruments": [make(Instrument, plant, tag=tag, device=devices[kind]).pk]}
    sif = make_sif(plant, design=design(["sensor"], {"channel": [{"device": "final_element"}, tagged]}))
    assert raised(sif) == {("tag_contradicts_device", severity)}


def test_a_vote_over_more_channels_than_tags(plant, devices):
    valve = make(Instrument, plant, tag="XV-1", device=devices["final_element"])
    final = {"voting": "1oo2", "beta": 0.1, "channel": [{"device": "final_element", "instruments": [valve.pk]}]}
    assert raised(make_sif(plant, design=design(["sensor"], final))) == {("channel_without_tag", "warning")}


def test_impossible_dates_are_errors_until_corrected(plant, engineer):
    sif, url = make_tagged_sif(plant), f"/api/v1/instruments/{Instrument.objects.get(tag='XV-1').pk}/"
    for day, expected in (("2962-01-01", {("impossible_date", "error")}), ("2020-01-01", set())):
        assert (
            api_for(engineer).patch(url, {"installed_on": day}, format="json", headers=ANY_VERSION).status_code == 200
        )
        assert raised(sif) == expected
    assert raised(put_in_service(sif, date(1021, 1, 1))) == {("impossible_date", "error")}
    assert not raised(put_in_service(sif, date(2021, 1, 1)))


@pytest.mark.parametrize(
    ("times", "severity"),
    [
        ({"response_time": 10}, "error"),
        ({"process_safety_time": 30}, "error"),
        ({"process_safety_time": 30, "response_time": "10 s"}, "warning"),
        ({"process_safety_time": "2 h", "response_time": "20 min"}, None),
    ],
)
def test_seconds_that_were_stored_as_hours(plant, times, severity):
    sif = make_tagged_sif(plant)
    save_record(Srs(plant=plant, sif=sif, **times), by=SYSTEM)
    assert raised(sif) == ({("unlikely_requirement", severity)} if severity else set())


@pytest.mark.parametrize("fields", [{"target_pfh": 1e-3}, {"target_pfh": 1e-6, "demand_rate": 1e-3}])
def test_a_requirement_in_the_wrong_unit(plant, fields):
    sif = make_tagged_sif(plant, mode="high_demand", target_rrf=None, **fields)
    assert raised(sif) == {("unlikely_requirement", "error")}


def test_times_better_than_the_plant_or_the_device_can_keep(plant, devices):
    edit(devices["final_element"], lambda_dd=1e-7, diagnostic_interval=24)
    final = series("final_element") | {"mttr": "8 s", "diagnostic_interval": 0}
    sif = make_sif(plant, design=design(["sensor"], final))
    assert raised(sif) == {("unlikely_repair_time", "warning"), ("diagnostics_above_device", "warning")}


@pytest.mark.parametrize("data", [{"lambda_du": "4 FIT"}, {"lambda_dd": 4e-6}, {"lambda_total": 4e-5}])
def test_valve_data_that_are_possible_but_unusual(plant, devices, data):
    edit(devices["final_element"], **data)
    assert raised(make_sif(plant, design=design(["sensor"], ["final_element"]))) == {("unusual_device_data", "warning")}


@pytest.mark.parametrize(
    ("settings", "fields"),
    [
        ({"proof_test_interval": 365}, {}),
        ({"partial_test_interval": 180, "partial_test_coverage": 0.95}, {}),
        ({}, {"mission_time": 3650}),
    ],
)
def test_days_stored_as_hours_are_an_error_only_where_the_pass_rests_on_them(plant, devices, settings, fields):
    """λτ/2 of the valve is 1.75E-2 when tested yearly, and 4.4E-4 + 8.8E-4 + 8.2E-3 with strokes every 180 days."""
    edit(devices["final_element"], lambda_du=4e-6)
    parts = design(["sensor"], series("final_element") | settings)
    tight, slack = (make_sif(plant, str(rrf), parts, target_sil=None, target_rrf=rrf, **fields) for rrf in (120, 20))
    assert (result_of(tight).status, raised(tight)) == ("pass", {("pass_rests_on_doubt", "error")})
    assert not raised(slack)


def test_a_pass_that_needs_more_coverage_than_the_device_has(plant, devices):
    """Half of 1,000 FIT left for a mission of ten years or more adds at least 2.2E-2."""
    edit(devices["final_element"], lambda_du=1e-6, proof_test_coverage=0.5)
    sif = make_sif(
        plant, design=design(["sensor"], series("final_element") | {"proof_test_coverage": 1}), target_rrf=100
    )
    assert raised(sif) == {("pass_rests_on_doubt", "error")}


@pytest.mark.parametrize(
    ("beta", "rrf", "doubted"), [(0, 700, True), (0.003, 700, True), (0, 100, False), (0.01, 700, False)]
)
def test_a_pass_that_needs_next_to_no_common_cause(plant, devices, beta, rrf, doubted):
    """The sensor takes 4.4E-4 and the pair (λτ)²/3 = 4.1E-4; a β of 5 % adds 8.8E-4, past 1/700 = 1.43E-3."""
    edit(devices["final_element"], lambda_du=4e-6)
    final = series("final_element") | {"voting": "1oo2", "beta": beta}
    sif = make_sif(plant, design=design(["sensor"], final), target_rrf=rrf)
    assert (result_of(sif).status, bool(raised(sif))) == ("pass", doubted)
