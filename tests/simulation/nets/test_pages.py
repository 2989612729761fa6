from django.core.files.uploadedfile import SimpleUploadedFile

from core.pages.history import events_of
from demo.nets import load_nets
from sifcalc import petri
from sifcalc.petri.pnml import read_net
from simulation.models import PetriNet
from simulation.nets.services import generated_net, save_net
from simulation.nets.text import STARTER, as_yaml
from tests.factories import make_sif
from tests.sifcalc.petri.pnml.samples import ISO, PIPE

NETS = "/plants/P1/nets/"
TEXT = as_yaml(STARTER)


def edit(client, net, text, version=1):
    return client.post(f"{NETS}{net.pk}/edit/", {"name": net.name, "document": text, "version": version})


def test_history_names_only_what_changed(client, net):
    edit(client, net, TEXT.replace("places:", "places:\n  - {name: spare}").replace("8 h", "9 h"))
    assert events_of(net).first().detail["differences"] == [
        {"label": "Place spare", "before": "", "after": "In the net"},
        {"label": "Transition repaired › delay › time", "before": "8 h", "after": "9 h"},
    ]


def test_a_net_with_problems_is_not_saved_and_stays_as_typed(client, net):
    response = edit(client, net, TEXT.replace("{working: 1}", "{wroking: 1} # mine"))
    assert "{wroking: 1} # mine" in response.text
    assert "Not saved" in response.text
    assert PetriNet.objects.get().version == 1


def test_a_stale_save_shows_the_lines_that_differ_and_keeps_the_typing(client, net):
    edit(client, net, TEXT.replace("8 h", "9 h"))
    response = edit(client, net, TEXT.replace("8 h", "10 h") + "# mine")
    [conflict] = response.context["conflicts"]
    assert (response.status_code, conflict.theirs) == (409, "17: delay: {type: fixed, time: 9 h}")
    assert "time: 10 h" in conflict.yours
    assert "# mine" in response.text


def test_preview_gives_each_problem_its_line(client):
    def first_problem(text):
        return client.post(f"{NETS}preview/", {"text": text}, "application/json").json()["errors"][0]

    problem = first_problem(TEXT.replace("8 h", "8 parsecs"))
    assert (problem["path"], problem["line"]) == ("transitions.2.delay.time", 17)
    assert first_problem("kind: petri\nkind: petri")["line"] == 2


def test_import_keeps_its_notes_and_refuses_a_name_in_use(client):
    def upload(text):
        return client.post(f"{NETS}import/", {"file": SimpleUploadedFile("대기.xml", text.encode("utf-16"))})

    assert "It has no timing" in upload(ISO).text
    assert upload(PIPE).status_code == 302
    assert "already has" in upload(PIPE).text
    net = PetriNet.objects.get()
    assert net.name == "대기"
    assert "per hour" in net.description


def test_every_download_reads_back(client, net):
    for key in ("pnml", "yaml", "json"):
        assert read_net(client.get(f"{NETS}{net.pk}/export/?as={key}").content).document == STARTER
    refused = client.get(f"{NETS}{net.pk}/export/?as=pipe")
    assert refused.status_code == 409
    assert "PIPE cannot express" in refused.text


def test_a_generated_net_is_copied_whole(client, plant):
    sif = make_sif(plant)
    form = client.get(f"{NETS}new/?generated={sif.pk}").context["form"]
    client.post(f"{NETS}new/", {name: form[name].value() for name in ("name", "sif", "document")})
    copy = PetriNet.objects.get(sif=sif)
    assert copy.document == generated_net(sif)
    assert copy.name in client.get(f"/plants/P1/sifs/{sif.pk}/net/").text
    exported = client.get(f"/plants/P1/sifs/{sif.pk}/net/export/").content
    assert petri.validate(read_net(exported).document) == petri.validate(copy.document)


def test_an_unfinished_sif_says_why_it_has_no_net(client, plant):
    sif = make_sif(plant, design={"subsystems": []})
    assert "There is no net to draw" in client.get(f"/plants/P1/sifs/{sif.pk}/net/").text
    assert client.get(f"/api/v1/sifs/{sif.pk}/net/").status_code == 409


def test_the_demo_net_never_has_two_pumps_in_repair(client, plant, engineer):
    load_nets(plant)
    net = save_net(PetriNet.objects.get(), by=engineer)
    trace = client.get(f"{NETS}{net.pk}/trace/?find=observer:both_down").json()
    assert trace["found_at"]
    assert "Invented" in net.description
    assert max(step["marking"]["A_in_repair"] + step["marking"]["B_in_repair"] for step in trace["steps"]) == 1
