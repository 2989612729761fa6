"""Expected figures are closed forms: the factory's SIF has PFDavg ≈ 1e-7 × 8760 (RRF about 1,140) and PFH ≈ 2e-7."""

import math
import random

import pytest

from core import extensions
from core.changes import SYSTEM
from core.errors import Refused
from core.models import AuditEvent
from core.pages.history import events_of
from core.roles import Role
from core.services.records import save_record
from sif_registry.design.needs import Needs
from sif_registry.models import Hazard, Requirement, Sif
from sif_registry.requirements import set_requirement, withdraw_requirement
from sif_registry.services import save_sif
from tests.factories import make, make_plant, make_sif, make_user, result_of
from tests.hooks import for_this_test

HIGH = {"mode": "high_demand", "pfh": 5e-6, "demand_rate": 2}


@pytest.fixture
def sif(plant):
    return make_sif(plant, target_sil=None)


@pytest.fixture
def ask(plant):
    def ask(sif, name="H-1", **figures):
        source = Hazard.objects.filter(reference=name).first() or make(Hazard, plant, reference=name, title=name)
        set_requirement(sif, source=source, **{"by": SYSTEM} | figures)
        return source

    return ask


def test_the_strictest_governs_and_demands_add(plant, ask):
    sif = make_sif(plant, target_sil=None, target_rrf=300)
    ask(sif, "H-1", sil=2, rrf=400, demand_rate=0.04, budget={"sensor": 0.4, "final_element": 0.6})
    ask(sif, "H-2", sil=1, rrf=50, demand_rate=0.01, budget={"sensor": 0.5})
    document = result_of(sif).document
    assert (document["target"], document["demand_rate"]) == ({"sil": 2, "rrf": 400}, 0.05)
    assert document["budget"] == {"sensor": 0.4, "final_element": 0.6}
    ask(sif, "H-1", rrf=20)
    assert result_of(sif).required_rrf == 300


def test_the_same_requirement_again_leaves_no_event(sif, ask):
    ask(sif, rrf=400, budget={"sensor": 0.5})
    events = AuditEvent.objects.count()
    ask(sif, rrf=400.0 + 1e-13, budget={"sensor": 0.5}, reason="Again")
    assert AuditEvent.objects.count() == events


def test_a_reaction_by_any_actor_fails_the_sif_and_its_history_says_why(plant, sif, ask, monkeypatch):
    source = ask(sif, rrf=400)

    def react(change, batch):
        if any(saved.record == source for saved in batch):
            set_requirement(sif, source=source, by=change.by, reason="The alarm was removed.", rrf=4000)

    for_this_test(monkeypatch, extensions.reactions).register(react, order=1000)
    source.title = "Changed"
    save_record(source, by=SYSTEM)
    event = events_of(sif).first()
    assert all(part in event.reason for part in ("hazard H-1", "RRF 400”", "RRF 4,000”", "The alarm was removed."))
    assert {"label": "Verdict", "before": "Passes", "after": "Fails"} in event.detail["differences"]
    ask(sif, rrf=400, by=make_user("auditor", plant, Role.AUDITOR))
    assert result_of(sif).status == "pass"


def test_moving_and_withdrawing_verify_every_sif_concerned(plant, sif, ask):
    other = make_sif(plant, "SIF-2")
    ask(sif, rrf=4000)
    source = ask(other, rrf=4000)
    assert (result_of(sif).status, result_of(other).status, Requirement.objects.count()) == ("incomplete", "fail", 1)
    assert "no longer relies" in result_of(sif).cause
    withdraw_requirement(source, by=SYSTEM)
    assert result_of(other).status == "pass"
    ask(other, rrf=4000)
    assert result_of(other).status == "fail"


@pytest.mark.parametrize(
    "figures",
    [{"incomplete": "A frequency is blank"}, {"rrf": math.inf}, {"rrf": math.nan}, {"sil": 5}, {"pfh": 0.0}],
)
def test_an_incomplete_source_is_named_even_beside_a_met_minimum(plant, ask, figures):
    sif = make_sif(plant)
    ask(sif, **figures)
    assert result_of(sif).status == "incomplete"
    assert "hazard H-1 is incomplete" in result_of(sif).verdict


@pytest.mark.parametrize(
    "figures", [{"rrf": 0.4, "sil": 0}, {"sil": 0}, {"sil": 0, "mode": "high_demand"}, {"pfh": 3.0}]
)
def test_a_source_that_needs_no_risk_reduction_is_met(sif, ask, figures, engineer, client_for):
    ask(sif, **figures)
    assert result_of(sif).status == "pass"
    client = client_for(engineer)
    for page in ("", "requirement/", "history/"):
        assert "No risk reduction needed" in client.get(sif.get_absolute_url() + page).text
    assert "None needed" in client.get("/plants/P1/sifs/").text
    assert client.get("/plants/P1/").status_code == 200


def test_high_demand_is_followed_until_its_last_source_leaves(sif, ask):
    first, second = ask(sif, "H-1", **HIGH), ask(sif, "H-2", **HIGH)
    assert (result_of(sif).output["mode"], result_of(sif).status) == ("high_demand", "pass")
    save_sif(sif, by=SYSTEM)  # the caller's copy is not stale
    withdraw_requirement(first, by=SYSTEM)
    assert Sif.objects.get().mode == "high_demand"
    withdraw_requirement(second, by=SYSTEM)
    assert Sif.objects.get().mode == "low_demand"


def test_high_demand_is_never_verified_as_low(plant, ask):
    sif = make_sif(plant, target_rrf=200)
    ask(sif, **HIGH)
    assert (Sif.objects.get().mode, result_of(sif).status) == ("low_demand", "incomplete")
    assert "H-1 is in high demand" in result_of(sif).verdict


def test_a_chosen_high_demand_stays_and_a_low_demand_sil_keeps_its_meaning(plant, ask):
    sif = make_sif(plant, mode="high_demand", target_sil=None, target_pfh=1e-5)
    ask(sif, mode="low_demand", sil=1)
    assert result_of(sif).document["target"] == {"sil": 1, "rrf": 10, "pfh": 1e-5}
    assert Sif.objects.get().mode == "high_demand"


def test_a_source_of_another_plant_is_refused(sif):
    with pytest.raises(Refused):
        set_requirement(sif, source=make(Hazard, make_plant("P2"), reference="X", title="X"), by=SYSTEM, sil=1)


def test_sources_that_need_nothing_alone_may_need_something_together():
    assert Needs(Sif(), [Requirement(rrf=0.8)]).total == {}
    assert Needs(Sif(), [Requirement(rrf=0.8), Requirement(rrf=0.7)]).total == {"rrf": 1.5}


def test_meeting_the_sum_exactly_spends_one_tolerable_frequency():
    # Source i alone needs PFD = T / f_i. Together Σ f_i × PFD = T, and likewise for a PFH.
    generator = random.Random(5)
    for _ in range(50):
        rates, tolerable = [10 ** generator.uniform(-3, 0) for _ in range(generator.randint(1, 6))], 1e-4
        low = Needs(Sif(), [Requirement(rrf=rate / tolerable) for rate in rates])
        high = Needs(Sif(mode="high_demand"), [Requirement(pfh=tolerable / rate) for rate in rates])
        assert sum(rates) / low.total["rrf"] == pytest.approx(tolerable)
        assert sum(rates) * high.total["pfh"] == pytest.approx(tolerable)
        assert low.strictest.rrf == low.target["rrf"] == max(rates) / tolerable
