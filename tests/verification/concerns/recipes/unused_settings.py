from tests.factories import make_device, make_sif, simple_design
from tests.verification.concerns.recipes import recipe


@recipe("setting_overridden", "setting_unused")
def an_interval_that_its_only_element_overrides(plant):
    device = make_device(plant)
    channel = [{"device": device.pk, "proof_test_interval": "1 y"}]
    return make_sif(plant, design=simple_design(device, proof_test_interval="2 y", beta=0.1, channel=channel))


@recipe("diagnostics_faster_than_device")
def diagnostics_claimed_hourly_for_a_daily_self_test(plant):
    device = make_device(plant, lambda_dd=1e-6, diagnostic_interval=24)
    return make_sif(plant, design=simple_design(device, diagnostic_interval="1 h"))
