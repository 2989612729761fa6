import pytest
from django.urls import reverse

import sifcalc
from core.roles import Role
from sif_registry.models import DeviceModel
from tests.core.api.clients import api_for, column, created, refusal
from tests.factories import PASSWORD, make_plant, make_sif
from tests.sif_registry.revisions.support import DEVIATION, alter, approved, person, submitted


@pytest.fixture
def sif(plant):
    return make_sif(plant)


@pytest.fixture
def approver(plant):
    return person(plant, Role.APPROVER)


def test_a_review_through_the_api(sif, engineer, approver):
    author, reviewer = api_for(engineer), api_for(approver)
    url = f"/api/v1/revisions/{created(author.post('/api/v1/revisions/', {'sif': sif.pk, 'summary': 'A'}))['id']}/"
    assert author.post(f"{url}submit/").json()["state"] == "in_review"
    assert column(reviewer.get("/api/v1/inbox/"), "kind") == ["Revision to review"]
    assert column(api_for(person(make_plant("P2"), Role.APPROVER)).get("/api/v1/inbox/"), "kind") == []
    assert reviewer.post(f"{url}comment/", {"text": "Why?"}).json()["comments"][0]["text"] == "Why?"
    assert "text" in refusal(reviewer.post(f"{url}reject/"), 400)
    etag = reviewer.post(f"{url}reject/", {"text": "No deviation"})["ETag"]
    assert column(author.get("/api/v1/inbox/"), "kind") == ["Rejected revision"]
    refusal(author.patch(url, {"deviation": DEVIATION}), 428)
    assert author.patch(url, {"deviation": DEVIATION}, headers={"If-Match": etag}).json()["summary"] == "A"
    author.post(f"{url}submit/")
    signature = {"content_hash": sifcalc.document_hash(reviewer.get(f"{url}content/").json()), "password": PASSWORD}
    assert reviewer.post(f"{url}approve/", signature).json()["approver"] == approver.username
    refusal(author.post(f"{url}withdraw/"), 409)
    assert reviewer.get(f"{url}compare/").json()["changes"] == []


def test_wrong_passwords_lock_approval_and_sign_in_alike(sif, approver, client):
    revision, api = submitted(sif, deviation=DEVIATION), api_for(approver)

    def attempt(password):
        body = {"content_hash": revision.content_hash, "password": password}
        return api.post(f"/api/v1/revisions/{revision.pk}/approve/", body)

    assert [attempt("wrong").status_code for _ in range(5)] == [400, 400, 400, 400, 429]
    assert "wrong passwords" in refusal(attempt(PASSWORD), 429)[""]
    assert client.post("/sign-in/", {"username": approver.username, "password": PASSWORD}).status_code == 429
    revision.refresh_from_db()
    assert revision.state == "in_review"


def test_a_refused_approval_keeps_what_was_typed(sif, approver, client_for):
    revision, client = submitted(sif), client_for(approver)
    form = {"version": revision.version, "content_hash": revision.content_hash, "deviation": "<b>Until May"}
    url = reverse("revision-approve", args=[sif.plant.code, revision.pk])
    for extra, message in [({"password": "x"}, "not your password"), ({"password": PASSWORD, "version": 1}, "changed")]:
        page = client.post(url, form | extra).text
        assert message in page
        assert "&lt;b&gt;Until May" in page
    revision.refresh_from_db()
    assert revision.state == "in_review"


def test_two_revisions_compare_on_the_page_and_in_the_api(sif, engineer, client_for):
    first = approved(sif)
    alter(DeviceModel.objects.get(), source="새 인증서")
    submitted(sif)
    api, url = api_for(engineer), f"/api/v1/revisions/{first.pk}/compare/"
    expected = {
        "section": "Device models",
        "label": "Transmitter › Source",
        "before": "Test data",
        "after": "새 인증서",
    }
    assert api.get(url, {"to": 2}).json()["changes"][0].items() >= expected.items()
    assert "to" in refusal(api.get(url, {"to": "x"}), 400)
    client, url = client_for(engineer), reverse("sif-revisions-compare", args=[sif.plant.code, sif.pk])
    assert "새 인증서" in client.get(url, {"before": 1, "after": 2}).text
    assert "No differences" in client.get(url, {"before": 2}).text
    assert "No such revision" in client.get(url, {"before": 9}).text
