"""Each case is a valve group as someone might type it, and the remark that its field must get."""

import pytest

from core.changes import SYSTEM
from sif_registry.services import save_sif
from tests.factories import make_device, make_sif, result_of, simple_design

GROUP = "design.subsystems.1.groups.0"
CERTIFIED = {"lambda_du": None, "pfd_avg": 1e-3, "certified_sil": 2}
ERROR, WARNING, NOTE = "error", "warning", "info"


def remarks(sif):
    found = result_of(sif).as_designed.concerns
    return [item for item in found if item.code in ("setting_overridden", "setting_unused")]


def with_group(plant, group, elements=({},), device=None):
    valve = make_device(plant, "Valve", **device or {})
    channel = [{"name": f"Part {number}", "device": valve.pk, **own} for number, own in enumerate(elements, 1)]
    return make_sif(plant, design=simple_design(make_device(plant), channel=channel, **group))


STROKED = {"partial_test_interval": "1 y", "partial_test_coverage": 0.7}  # as release 0.1.0's advisor wrote it
YEARLY = {"proof_test_interval": "1 y"}


@pytest.mark.parametrize(
    ("group", "elements", "device", "field", "severity", "words"),
    [
        ({"partial_test_interval": "2 y"}, [{}, STROKED], {}, "partial_test_interval", ERROR, "Part 2 (1 y)"),
        ({"proof_test_interval": "2 y"}, [YEARLY], {}, "proof_test_interval", ERROR, "is not used"),
        ({"proof_test_interval": "3 months"}, [YEARLY], {}, "proof_test_interval", NOTE, "is not used"),
        ({"proof_test_interval": "2 y"}, [{}, YEARLY], {}, "proof_test_interval", WARNING, "for Part 2 (1 y)."),
        ({"proof_test_coverage": 0.6}, [{"proof_test_coverage": 0.9}], {}, "proof_test_coverage", ERROR, "60 %"),
        ({"proof_test_coverage": 0.9}, [{"proof_test_coverage": 0.6}], {}, "proof_test_coverage", NOTE, "90 %"),
        ({"voting": "1oo2", "beta": 0.2}, [{"beta": 0.1}], {}, "beta", ERROR, "Part 1 (10 %)"),
        ({"beta": 0.1}, [{}], {}, "beta", NOTE, "1oo1 has no redundancy"),
        ({"voting": "2oo2", "beta": 0.1}, [{}], {}, "beta", NOTE, "only towards spurious trips"),
        ({}, [{"beta": 0.1}], {}, "channel.0.beta", NOTE, "1oo1 has no redundancy"),
        ({"partial_test_coverage": 0.6}, [{}], {}, "partial_test_coverage", NOTE, "no partial-test interval"),
        ({"proof_test_coverage": 0.6}, [{}], CERTIFIED, "proof_test_coverage", WARNING, "certified figure"),
        ({"proof_test_interval": "5 y"}, [{}], CERTIFIED, "proof_test_interval", NOTE, "certified figure"),
        ({"diagnostic_interval": "1 h"}, [{}], {}, "diagnostic_interval", NOTE, "no λDD"),
        ({"mttr": "72 h", "mrt": "8 h"}, [{}], {}, "mttr", NOTE, "take the MRT"),
        ({"staggered": True}, [{}], {}, "staggered", NOTE, "one channel"),
        ({"apply_table_d5": True}, [{}], {}, "apply_table_d5", NOTE, "no redundancy"),
        ({"on_detected_fault": "trip"}, [{}], {}, "on_detected_fault", NOTE, "λDD"),
    ],
)
def test_a_value_that_nothing_uses_says_so(plant, group, elements, device, field, severity, words):
    sif = with_group(plant, group, elements, device)
    [remark] = remarks(sif)
    assert (remark.path, remark.severity) == (f"{GROUP}.{field}", severity)
    assert words in remark.message

    if "is not used" in remark.message and field in group:  # the engine must agree
        before = result_of(sif).pfd_avg
        del sif.design["subsystems"][1]["groups"][0][field]
        assert result_of(save_sif(sif, by=SYSTEM)).pfd_avg == before


@pytest.mark.parametrize(
    ("group", "device"),
    [
        ({"voting": "1oo2", "beta": 0.1, "staggered": True, "apply_table_d5": True, **STROKED}, {}),
        (
            {"diagnostic_interval": "1 h", "mttr": "72 h", "mrt": "8 h", "on_detected_fault": "trip"},
            {"lambda_dd": 1e-6},
        ),
        ({"proof_test_interval": "2 y", "proof_test_coverage": 0.9}, CERTIFIED | {"certified_interval": 8760}),
    ],
)
def test_values_in_use_raise_nothing(plant, group, device):
    assert not remarks(with_group(plant, group, device=device))


@pytest.mark.parametrize(("voting", "path", "severity"), [("1oo2", GROUP, ERROR), (None, "design.subsystems.1", NOTE)])
def test_beta_typed_at_the_wrong_level_of_a_vote(plant, voting, path, severity):
    design = simple_design(make_device(plant), beta=0.2 if voting else None)
    valves = design["subsystems"][1]
    valves |= {"voting": voting, "beta": 0.02, "groups": [*valves["groups"], design["subsystems"][0]["groups"][0]]}
    assert [(item.path, item.severity) for item in remarks(make_sif(plant, design=design))] == [
        (f"{path}.beta", severity)
    ]


def test_diagnostics_that_are_faster_than_the_device_s_are_doubted(plant):
    sif = with_group(plant, {"diagnostic_interval": "1 h"}, device={"lambda_dd": 1e-6, "diagnostic_interval": 24})
    warnings = {item.code: item.path for item in result_of(sif).as_designed.warnings}
    assert warnings["diagnostics_faster_than_device"] == f"{GROUP}.diagnostic_interval"
