"""A worse input never turns a miss into a pass, and a budget whose shape flatters it says so."""

import random
from copy import deepcopy

import pytest

from sifcalc.timing import report
from sifcalc.timing.document import ResponseTimeDocument
from sifcalc.timing.schedule import schedule
from tests.sifcalc.test_timing import calculate, step

ROLES = {"sensor", "final_element"}
ORDER = {"fail": 0, "incomplete": 1}  # anything else lets the SIF pass
SENSE, TRIP = step("Sense", 6, role="sensor"), step("Trip", 1, "Sense", role="logic_solver")
CLOSE = step("Close", 3, "Trip", role="final_element")


def judged(section):
    plan = schedule(ResponseTimeDocument.model_validate(section))
    remarks = {each.code: each.severity for each in report.remarks(plan, ROLES)}
    assert set(remarks) <= report.TEXTS.codes
    return ORDER.get(plan.status, 2), remarks


def model(*codes, **more):
    return {"source": "M", "errors": [{"code": code, "message": "Why."} for code in codes], **more}


@pytest.mark.parametrize(
    ("hydraulics", "meets", "code"),
    [
        (model("too_few_bottles", kind="sizing"), False, "hydraulics_failed"),
        (model("an_error_of_a_later_release"), False, "hydraulics_failed"),
        (model("ideal_gas_out_of_range", kind="sizing"), False, "hydraulics_unproven"),
        (model(outdated=True), False, "hydraulics_unproven"),
        (model("recharge_failed"), True, "hydraulics_recharge_failed"),
    ],
)
def test_hydraulics_count_without_a_budget_or_a_limit(hydraulics, meets, code):
    result = calculate(hydraulics=[hydraulics])
    assert result["meets_target"] is meets
    assert (code, "error") in {(each["code"], each["severity"]) for each in result["findings"]}


@pytest.mark.parametrize(
    ("steps", "more", "code", "severity"),
    [
        ([SENSE, TRIP], {}, "response_role_without_step", "error"),
        ([SENSE, step("Close", 3, "Sense")], {}, "response_role_without_step", "warning"),
        ([SENSE, CLOSE | {"after": [], "time": "5 s"}], {}, "response_steps_in_parallel", "error"),
        ([SENSE, TRIP, CLOSE | {"after": ["Sense"]}], {}, "response_steps_in_parallel", "warning"),
        ([SENSE, TRIP, CLOSE | {"time": "0 s"}], {}, "response_step_instant", "error"),
        ([], {"process_safety_time": "9 s"}, "response_required_too_long", "error"),
        ([], {}, "no_time_budget", "warning"),
    ],
)
def test_a_budget_that_flatters_is_remarked_on(steps, more, code, severity):
    assert judged({"steps": steps, "required": "10 s", **more})[1][code] == severity


def test_a_sound_budget_draws_no_remark():
    assert judged({"steps": [SENSE, TRIP, CLOSE], "required": "10 s", "process_safety_time": "20 s"}) == (2, {})


def random_section(rng):
    steps = []
    for n in range(rng.randint(0, 5)):
        item = step(str(n), rng.choice([None, *range(1, 12)]), *(str(k) for k in range(n) if rng.random() < 0.5))
        if rng.random() < 0.3:
            item["limit"] = f"{rng.randint(5, 15)} s"
        if rng.random() < 0.3:
            item["simulated"] = [{"source": "S", "time": f"{rng.randint(1, 12)} s"}]
        steps.append(item)
    section = {key: f"{rng.randint(8, 40)} s" for key in ("required", "process_safety_time") if rng.random() < 0.8}
    if steps and rng.random() < 0.5:
        members = [each["name"] for each in rng.sample(steps, rng.randint(1, len(steps)))]
        section["runs"] = [{"name": "Run", "steps": members, "limit": f"{rng.randint(5, 25)} s"}]
    if rng.random() < 0.2:
        section["hydraulics"] = [model(uncounted=["X"], total=f"{rng.randint(1, 40)} s")]
    return section | {"steps": steps}


def places(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, inner in items:
        yield (*path, key)
        yield from places(inner, (*path, key))


def altered(section, path, change):
    """`change` gives the new value, or None to leave it out."""
    holder = copy = deepcopy(section)
    for key in path[:-1]:
        holder = holder[key]
    if (value := change(holder.pop(path[-1]))) is not None:
        holder[path[-1]] = value
    return copy


@pytest.mark.parametrize("seed", range(4))
def test_a_slower_step_a_tighter_limit_or_a_fault_never_improves_the_verdict(seed):
    rng = random.Random(seed)
    factors = {"time": 1.7, "total": 1.7, "limit": 0.6, "required": 0.6, "process_safety_time": 0.6}
    for _ in range(150):
        before = judged(section := random_section(rng))[0]
        for path in places(section):
            if factor := factors.get(path[-1]):
                worse = altered(section, path, lambda text, factor=factor: f"{float(text[:-2]) * factor} s")
                assert judged(worse)[0] <= before, (section, path)
        for fault in (model("stalled"), model("recharge_failed"), model(outdated=True), model(reordered=["0"])):
            worse = section | {"hydraulics": [*section.get("hydraulics", ()), fault]}
            assert judged(worse)[0] < 2 or before == 2, (section, fault)


@pytest.mark.parametrize("seed", range(4))
def test_leaving_an_input_out_never_gives_a_pass_without_a_finding(seed):
    rng = random.Random(seed)
    explains = {
        "required": {"response_one_limit", "no_required_response_time"},
        "process_safety_time": {"response_one_limit", "no_required_response_time"},
        "after": {"response_steps_in_parallel"},
        "time": set(),
        "total": set(),
    }
    for _ in range(150):
        if judged(section := random_section(rng))[0] == 2:
            continue
        for path in places(section):
            if path[-1] == "time" and "simulated" in section["steps"][path[1]] and len(path) == 3:
                continue  # the simulated time is evidence of its own
            if path[-1] in explains:
                rank, remarks = judged(altered(section, path, lambda _: None))
                assert rank < 2 or explains[path[-1]] & set(remarks), (section, path)
