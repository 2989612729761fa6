"""An earlier engine is played by this one under another version, with one rule switched off."""

from contextlib import contextmanager
from unittest import mock

import pytest

import sifcalc
from core.jobs import run_pending_jobs
from core.results.catching_up import find_what_was_left
from core.roles import Role
from tests.core.api.clients import api_for
from tests.factories import make_device, make_plant, make_sif, make_user, simple_design
from tests.verification.pages.helpers import edit, words


@contextmanager
def lenient_engine():
    calculate = sifcalc.calculate

    def without_the_rule(document):
        return calculate(document | {"route": "61511"})

    with (
        mock.patch.object(sifcalc, "ENGINE_VERSION", "0.9.0"),
        mock.patch.object(sifcalc, "calculate", without_the_rule),
    ):
        yield


@pytest.fixture
def changed(plant):
    """IEC 61508-2, 7.4.4.3.4: a type B device with no diagnostics cannot claim Route 2H, and 1H allows it no SIL."""
    with lenient_engine():
        make_sif(plant, "SAME")
        return make_sif(plant, "CHANGED", simple_design(make_device(plant, "Smart", type="B")), route="2H")


def upgrade():
    find_what_was_left()
    run_pending_jobs()


def test_the_list_says_that_it_is_not_complete_until_every_sif_is_verified(changed, engineer, client_for):
    assert "2 SIFs are still waiting" in words(client_for(engineer).get("/plants/P1/engine-changes/"))
    upgrade()
    text = words(client_for(engineer).get("/plants/P1/engine-changes/"))
    assert "still waiting" not in text
    assert "CHANGED Trip CHANGED Passed at the time Engine 0.9.0 Fails" in text
    assert "Route 2H" in text
    assert "SAME" not in text


def test_a_later_mend_does_not_hide_what_the_engine_changed(changed, engineer):
    upgrade()
    edit(changed, route="61511")
    (row,) = api_for(engineer).get("/api/v1/engine-changes/").json()["sifs"]
    assert [row[when]["label"] for when in ("before", "after", "now")] == ["Passes", "Fails", "Passes"]
    assert "SIL achieved: SIL 2 → None." in row["why"]


def test_a_later_change_is_not_blamed_on_the_engine(plant, engineer):
    with lenient_engine():
        sif = make_sif(plant)
    upgrade()
    edit(sif, target_sil=4)
    assert api_for(engineer).get("/api/v1/engine-changes/").json()["sifs"] == []


def test_another_plants_changes_stay_unseen(changed, client_for):
    upgrade()
    stranger = make_user("stranger", make_plant("P2"), Role.ENGINEER)
    assert "CHANGED" not in words(client_for(stranger).get("/engine-changes/"))
    assert api_for(stranger).get("/api/v1/engine-changes/").json()["sifs"] == []
