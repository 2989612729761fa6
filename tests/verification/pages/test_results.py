"""The figures are worked out by hand in helpers.py."""

import pytest
from django.urls import reverse

import sifcalc
from core.changes import SYSTEM, change
from core.roles import Role
from tests.factories import make_plant, make_sif, make_user, result_of
from tests.verification.pages.helpers import address, edit, figures_in, outdate, words


def test_the_tab_lists_every_result_with_its_cause(plant, client):
    sif = edit(make_sif(plant), "The LOPA was revised", target_rrf=2000)
    text = words(client.get(address("sif-results", sif)))
    assert text.count("Current") == 1
    assert (
        text.index("Fails SIL 3, RRF 2,000 RRF 1,140")
        < text.index("LOPA was revised")
        < text.index("Passed at the time SIL 2")
    )


def test_a_superseded_result_says_so_and_does_not_look_passing(plant, client):
    sif = make_sif(plant)
    first = result_of(sif)
    assert "Superseded" not in words(client.get(first.get_absolute_url()))
    second = result_of(edit(sif, target_sil=3))
    edit(sif, target_sil=4)
    response = client.get(first.get_absolute_url())
    assert f"Superseded. Result {second.pk} replaced this one" in words(response)
    assert first.document_hash in response.text
    assert "tone-pass" not in response.text
    assert "Superseded" in words(client.get(address("result-working", first)))


def test_the_last_result_of_an_outdated_sif_is_not_current(plant, client):
    sif = make_sif(plant)
    result = result_of(sif)
    outdate(sif)
    for page in (result.get_absolute_url(), address("sif-results", sif)):
        text = words(client.get(page))
        assert "Out of date." in text
        assert "Current" not in text


def test_the_downloaded_document_recomputes_to_the_downloaded_output(plant, client):
    result = result_of(make_sif(plant, name="가열로 차단"))
    document, output = (client.get(address(f"result-{name}", result)) for name in ("document", "output"))
    assert sifcalc.calculate(document.json()) == output.json()
    assert sifcalc.document_hash(document.json()) == result.document_hash
    file = document["Content-Disposition"].split('"')[1]
    assert f"sifline calc {file} --json" in words(client.get(result.get_absolute_url()))


def test_another_engines_result_shows_stored_figures_only(plant, client):
    result = result_of(make_sif(plant))
    result.pk, result.engine_version, result._state.adding = None, "0.1.0", True
    with change(SYSTEM):
        result.save()
    response = client.get(result.get_absolute_url())
    assert "Engine 0.1.0 made this result" in words(response)
    assert "1,140" in words(response)
    assert "explained" not in response.text
    assert not figures_in(response)
    assert client.get(address("result-working", result)).status_code == 409


def test_an_unfinished_result_has_no_output_or_working(plant, client):
    result = result_of(make_sif(plant, design={"subsystems": []}))
    assert "Add a sensor subsystem." in words(client.get(result.get_absolute_url()))
    assert {client.get(address(route, result)).status_code for route in ("result-output", "result-working")} == {404}


@pytest.mark.parametrize(
    ("query", "filled"),
    [
        ({"figure": "rrf"}, "RRF = 1 / PFDavg 1 / 8.7"),
        ({"figure": "sil"}, "min(3, 2)"),
        ({"figure": "share", "path": "subsystems.0"}, "Share · Sensor 50 %"),
        ({"figure": "pfd_avg", "method": "iec61508", "path": "subsystems.1"}, "1E-7 × (8760/2 + 8)"),
    ],
)
def test_the_working_fills_in_the_inputs(plant, client, query, filled):
    assert filled in words(client.get(address("result-working", result_of(make_sif(plant))), query))


@pytest.mark.parametrize("query", [{"figure": "x"}, {"path": "subsystems.9"}, {"figure": "pfh", "method": "isa"}])
def test_there_is_no_working_for_a_figure_that_the_result_lacks(plant, client, query):
    assert client.get(address("result-working", result_of(make_sif(plant))), query).status_code == 404


@pytest.mark.parametrize("route", ["result", "result-working", "result-document", "result-output"])
def test_a_result_is_found_only_through_its_own_plant(plant, client_for, route):
    result, other = result_of(make_sif(plant)), make_plant("P2")
    outsider = client_for(make_user("outsider", other, Role.ADMINISTRATOR))
    assert {outsider.get(reverse(route, args=[code, result.pk])).status_code for code in ("P1", "P2")} == {404}
