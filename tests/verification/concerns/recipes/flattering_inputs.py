from datetime import date

from sif_registry.models import Instrument
from tests.factories import make, make_device, make_sif, simple_design
from tests.verification.concerns.recipes import recipe


@recipe("unlikely_device_data", "unsuitable_device")
def transmitter_for_a_valve_with_a_safe_rate_per_hour(plant):
    return make_sif(plant, design=simple_design(make_device(plant, category="sensor", lambda_su=2e-4)))


@recipe("tag_contradicts_device", "channel_without_tag", "impossible_date")
def one_misdated_transmitter_tag_for_two_valves(plant):
    device = make_device(plant)
    tag = make(Instrument, plant, tag="PT-1", device=device, installed_on=date(2962, 1, 1))
    channel = [{"device": device.pk, "instruments": [tag.pk]}]
    return make_sif(plant, design=simple_design(device, voting="1oo2", beta=0.1, channel=channel))


@recipe("unlikely_repair_time", "diagnostics_above_device")
def instant_diagnostics_and_repair(plant):
    device = make_device(plant, lambda_dd=1e-6, diagnostic_interval=24)
    return make_sif(plant, design=simple_design(device, mttr="8 s", diagnostic_interval=0))


@recipe("unlikely_requirement")
def required_pfh_meant_per_year(plant):
    return make_sif(plant, mode="high_demand", target_rrf=None, target_pfh=1e-3)


@recipe("pass_rests_on_doubt", "unusual_device_data")
def yearly_test_stored_as_365_hours(plant):
    design = simple_design(make_device(plant), proof_test_interval=365)
    valve = make_device(plant, "Valve", lambda_du=4e-6, lambda_total=1e-4)
    design["subsystems"][1]["groups"][0]["channel"] = [{"device": valve.pk}]
    return make_sif(plant, design=design, target_rrf=100)
