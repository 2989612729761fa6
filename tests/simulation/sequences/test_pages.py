from typing import get_args

import pytest
from django.urls import reverse
from pydantic import BaseModel

from core.changes import SYSTEM
from core.jobs import run_pending_jobs
from sifcalc.hydraulics.sequence import validate
from sifcalc.hydraulics.sequence.document import Sequence
from sifcalc.hydraulics.sequence.starters import STARTERS
from simulation.models.sequences import HydraulicSequence
from simulation.sequences.inputs import SECTIONS, Rows
from simulation.sequences.queries import current_result
from simulation.sequences.services import run, save_sequence
from tests.sifcalc.hydraulics.sequence.circuits import actuator, circuit

NEW = "/plants/P1/hydraulic-sequences/new/"


@pytest.fixture
def client(client_for, engineer):
    return client_for(engineer)


def filled(answer):
    return {field.name: "" if field.value() is None else field.value() for field in answer.context["form"]}


def opened(client, address):
    return filled(client.get(address))


def keys_of(model):
    for name, field in model.model_fields.items():
        inner = [each for each in (field.annotation, *get_args(field.annotation)) if isinstance(each, type)]
        part = next((each for each in inner if issubclass(each, BaseModel)), None)
        yield from (f"{name}.{key}" for key in keys_of(part)) if part and name != "load" else [name]


def test_the_form_holds_every_key_so_that_saving_loses_none():
    asked = {f"{part.key}.{each.key}" for part in SECTIONS if isinstance(part, Rows) for each in part.inputs}
    asked |= {each.key for part in SECTIONS if not isinstance(part, Rows) for each in part.inputs}
    assert asked == set(keys_of(Sequence)) - {"kind", "name"}


@pytest.mark.parametrize("template", STARTERS)
def test_a_template_passes_through_the_form_unchanged(client, template):
    assert client.post(NEW, opened(client, f"{NEW}?template={template}") | {"name": "Mine"}).status_code == 302
    assert validate(HydraulicSequence.objects.get().document) == validate(STARTERS[template][1]())


def test_a_clone_has_the_same_circuit(client, sequence):
    client.post(NEW, opened(client, f"{NEW}?clone={sequence.pk}") | {"name": "Twin"})
    assert validate(HydraulicSequence.objects.get(name="Twin").document) == validate(circuit())


def test_errors_appear_at_their_fields_whatever_rows_were_removed(client):
    typed = opened(client, f"{NEW}?template=subsea-disconnect") | {"name": "Mine", "bank.bottles": "many"}
    typed = {name: value for name, value in typed.items() if not name.startswith("actuators.1.")}
    typed |= {"actuators.2.area": "", "actuators.2.valve.cv": "", "actuators.3.load": "0 %: 1 kN\n50 %: 2 kg"}
    form = client.post(NEW, typed).context["form"]
    assert set(form.errors) == {"bank.bottles", "actuators.2.area", "actuators.2.valve.cv", "actuators.3.load"}
    assert form.errors["actuators.3.load"][0].startswith('Line 2: "kg" is not a unit of force')
    assert form["bank.bottles"].value() == "many"
    assert not HydraulicSequence.objects.exists()


def test_an_empty_form_says_what_is_needed(client):
    errors = client.post(NEW, opened(client, NEW)).context["form"].errors
    assert {"name", "supply_pressure", "fluid.density", "steps.0.name", "actuators.0.name"} <= set(errors)


def test_saving_without_a_change_keeps_the_result_current(client, sequence):
    result, address = run(sequence, by=SYSTEM), reverse("sequence-edit", args=["P1", sequence.pk])
    client.post(address, opened(client, address) | {"description": "Checked"})
    sequence.refresh_from_db()
    assert (sequence.description, current_result(sequence)) == ("Checked", result)


def test_a_stale_form_keeps_both_peoples_changes_and_the_others_new_row(client, sequence):
    address = reverse("sequence-edit", args=["P1", sequence.pk])
    typed = opened(client, address) | {"actuators.0.mass": "7 kg"}
    sequence.document = circuit(actuator(stroke="2 m"), actuator("Theirs"))
    save_sequence(sequence, by=SYSTEM)
    answer = client.post(address, typed)
    assert answer.status_code == 409
    assert client.post(address, filled(answer)).status_code == 302
    sequence.refresh_from_db()
    assert validate(sequence.document) == validate(circuit(actuator(stroke="2 m", mass="7 kg"), actuator("Theirs")))


def test_pages_never_show_an_old_time_as_current(client, sequence, sif):
    page, listing = sequence.get_absolute_url(), reverse("sequence-list", args=["P1"])
    client.post(f"{page}run/")
    assert "Cancel the run" in client.get(page).text
    run_pending_jobs()
    assert "The sequence ends after 35.59 s" in client.get(page).text
    assert "2.642 gal" in client.get(f"{page}?units=us").text
    assert "35.59 s" in client.get(listing).text
    sequence.document = circuit(actuator(friction="200 kN"))
    save_sequence(sequence, by=SYSTEM)
    assert "The sequence ends" not in client.get(page).text
    assert "35.59 s" not in client.get(listing).text
    assert "earlier result" in client.get(f"{page}?result={sequence.results.get().pk}").text
    run(sequence, by=SYSTEM)
    assert "Go: A stalls at 0 % of its stroke." in client.get(page).text
    assert "A stalls at 0 %" in client.get(sif.get_absolute_url()).text
    assert "Hydraulic sequence 밸브 &lt;b&gt;" in client.get(f"{sif.get_absolute_url()}response-time/").text


def test_an_engineer_adds_a_step_to_a_template_and_runs_it(page, sign_in, engineer):
    sign_in(engineer)
    page.goto("/plants/P1/hydraulic-sequences/")
    page.get_by_role("link", name="Single shutdown valve").click()
    page.locator("[name=name]").fill("Block and bleed")
    page.get_by_role("button", name="Add step").click()
    step = page.locator("[data-rows=steps] [data-row]").last
    step.get_by_label("Name", exact=True).fill("벤트 열기")
    step.get_by_label("Close shutdown valve").check()
    page.locator("[name='steps.0.name']").fill("Block")
    for _ in range(2):
        page.get_by_role("button", name="Add actuator").click()
    page.get_by_role("button", name="Remove this actuator").nth(1).click()
    row = page.locator("[data-rows=actuators] [data-row]").last
    typed = {"Name": "Bleed", "Piston area": "3 in2", "Stroke": "2 in", "Moving mass": "5 lb", "Valve Cv": "0.2"}
    for label, value in typed.items():
        row.get_by_label(label, exact=True).fill(value)
    row.get_by_label("Moves in step").select_option(label="벤트 열기")
    page.get_by_role("button", name="Save and run").click()
    page.get_by_role("button", name="Cancel the run").wait_for()
    run_pending_jobs()
    page.locator(".js-plotly-plot").nth(2).wait_for()
    assert HydraulicSequence.objects.get().document["steps"][1] == {"name": "벤트 열기", "after": ["Block"]}
    assert page.get_by_role("heading", name="The sequence ends after").is_visible()


def test_the_form_offers_the_steps_of_the_chosen_sifs_budget(page, sign_in, engineer, sif):
    sign_in(engineer)
    page.goto("/plants/P1/hydraulic-sequences/new/?template=shutdown-valve")
    page.locator("[name=name]").fill("Valve")
    page.locator("[name=sif]").select_option(str(sif.pk), force=True)
    lacking = page.get_by_text("The time budget has no step of this name.")
    lacking.wait_for()
    page.get_by_label("Step of the SIF's time budget").select_option("Go")
    lacking.wait_for(state="hidden")
    page.get_by_role("button", name="Save", exact=True).click()
    page.get_by_role("heading", name="No result yet").wait_for()
    document = HydraulicSequence.objects.get().document
    assert (document["steps"][0]["name"], document["actuators"][0]["step"]) == ("Go", "Go")
