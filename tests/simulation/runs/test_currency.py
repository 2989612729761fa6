"""A run stays current for as long as the figures that it checks do."""

import random
from copy import deepcopy

import pytest

import sifcalc
from core.changes import SYSTEM
from sif_registry.models import DeviceModel, Instrument, Sif
from sif_registry.services import save_sif
from simulation.figures_basis import figures_basis
from simulation.runs.services import start_run
from tests.sif_registry.revisions.support import alter
from tests.simulation.runs.support import stored
from tests.verification.editor.pages import simplex_sif


def test_new_names_and_a_new_order_leave_a_run_current_and_a_new_rate_does_not(plant, engineer):
    run = start_run(simplex_sif(plant), by=engineer)
    alter(Instrument.objects.get(tag="XV-1"), tag="AV-9")
    valve = alter(DeviceModel.objects.get(name="Valve"), name="밸브", source="Another certificate")
    sif = Sif.objects.get()
    sif.tag, sif.name = "SIF-9", "Renamed"
    sif.design["subsystems"].reverse()
    sif.design["subsystems"][0]["groups"][0]["name"] = "Inlet"
    save_sif(sif, by=SYSTEM)
    assert not stored(run).outdated
    alter(valve, lambda_du=9.1e-7)
    assert stored(run).outdated


def random_document(chance):
    """Three groups that draw on four tags, so that sharing varies."""

    def group():
        channels = [[{"tag": tag, "lambda_du": 5e-6}] for tag in chance.sample("ABCD", 2)]
        return {"voting": "1oo2", "beta": 0.02, "proof_test_interval": 8760, "channels": channels}

    subsystems = [{"role": "sensor", "groups": [group(), group()]}, {"role": "final_element", "groups": [group()]}]
    return {"kind": "sif", "mode": "low_demand", "mission_time": 8760, "subsystems": subsystems}


def test_documents_with_one_basis_have_one_figure():
    chance, figures = random.Random(1), {}
    for _ in range(40):
        document = random_document(chance)
        figure = sifcalc.calculate(deepcopy(document))["pfd_avg"]
        assert figures.setdefault(repr(figures_basis(document)), figure) == pytest.approx(figure, rel=1e-9)
    assert len(figures) < 40
    assert max(figures.values()) > 1.1 * min(figures.values())
