import unicodedata
from io import StringIO
from xml.etree import ElementTree

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from core.changes import SYSTEM, change
from core.models.audit import chain_head
from core.roles import Role
from core.services.records import save_record
from demo import hds, rig
from lopa.models.scenarios import Scenario
from lopa.scenarios.services import save_scenario
from lopa.worksheet.charts import waterfall
from reports.pdf import lopa_pdf, register_pdf, srs_pdf, verification_pdf
from reports.pdf.plotting import figure_svg
from sif_registry.models import DeviceModel, Sif
from sif_registry.models.revisions import Revision
from sif_registry.revisions import services
from tests.core.api.clients import api_for, refusal
from tests.factories import make_device, make_plant, make_sif, make_user, simple_design
from tests.reports.pdf.reading import absent, pages_of, says
from verification.models import Standing

AWKWARD = r'가열로 漢字 #panic("x") $a$ <b> \n *c* @d & λβ×≤›₂'


def submit(sif, author, summary="First issue"):
    draft = services.start_revision(sif, by=author, summary=summary, deviation="Clauses to follow")
    return services.submit_revision(draft, by=author)


def approve(revision, approver):
    return services.approve_revision(revision, by=approver, content_hash=revision.content_hash)


def worsen_device(plant):
    device = DeviceModel.objects.get(plant=plant)
    device.lambda_du = 2e-7
    save_record(device, by=SYSTEM)


def test_heater_reports_give_the_published_figures(db):
    # Kwak and Park (2017): 4.0E-2 a year against 1E-4 asks for RRF 400; the valves have λDU 2.0E-6.
    plant = hds.load()
    report = verification_pdf(Sif.objects.get(plant=plant))
    assert not absent(
        report,
        "As designed: Passes, in doubt",
        "a β of 0 %",
        "required 400",
        "2.00E-6",
        "Kwak and Park",
        "PFD(t)",
        "CCF",
    )
    assert not absent(report, "Contents", "Assumptions", "No Monte Carlo simulation", chain_head(plant.pk).hash)
    pages = pages_of(report)
    for number, page in enumerate(pages, 1):
        assert f"Page{number}of{len(pages)}" in page
        assert "DRAFT,NOTAPPROVED·EXAMPLEDATA" in page
    sheet = lopa_pdf(Scenario.objects.get(plant=plant))
    assert not absent(sheet, "RRF 400", "Sum of the causes 4.00E-2", "Tolerable 1.00E-4", "Tube leak")
    assert not absent(register_pdf(plant), "105-UC-010-1", "SIL 2, RRF 400", "Not approved", "Passes, in doubt: 1")


def test_high_demand_is_reported_by_its_pfh(db):
    report = verification_pdf(Sif.objects.get(plant=rig.load()))
    assert not absent(report, "PFH of each subsystem", "High demand")
    assert not says(report, "Risk reduction factor")


def test_users_text_stays_text(plant):
    device = make_device(plant, name=AWKWARD, source=unicodedata.normalize("NFD", "제조사 자료"))
    sif = make_sif(plant, "인터록<1>", simple_design(device), name=AWKWARD)
    worksheet = {"causes": [{"name": AWKWARD, "frequency": "0.1"}]}
    scenario = save_scenario(Scenario(plant=plant, reference="S#1", title=AWKWARD, worksheet=worksheet), by=SYSTEM)
    for report in (srs_pdf(sif), verification_pdf(sif), register_pdf(plant), lopa_pdf(scenario)):
        assert says(report, AWKWARD)
        assert not says(report, "EXAMPLE DATA")
    assert says(srs_pdf(sif), "제조사 자료")


def test_doubtful_inputs_reach_the_approver_and_the_signed_reports(plant, engineer, client):
    assert not says(verification_pdf(make_sif(plant, "SOUND")), "is claimed for")
    design = simple_design(make_device(plant, name="Sample", proof_test_coverage=0.7, is_example=True))
    design["subsystems"][0]["groups"][0]["proof_test_coverage"] = 0.99
    revision = submit(make_sif(plant, "DOUBTED", design), engineer)
    doubts = ("coverage of 99 % is claimed for Sample, whose data give 70 %", "Sample has example failure data")
    client.force_login(approver := make_user("approver", plant, Role.APPROVER))
    page = client.get(revision.get_absolute_url()).text
    assert all(doubt in page for doubt in doubts)
    signed = approve(revision, approver)
    for report in (srs_pdf(signed), verification_pdf(signed)):
        assert not absent(report, "Concerns", *doubts)


def test_text_longer_than_a_page_is_not_cut(plant):
    sif = make_sif(plant, description="a\n" * 90 + "The last line")
    assert "Thelastline" in "".join(pages_of(verification_pdf(sif))[2:])


def test_approved_reports_never_change(plant, engineer):
    sif, approver = make_sif(plant), make_user("approver", plant, Role.APPROVER)
    first = approve(submit(sif, engineer), approver)
    signed = [srs_pdf(first), verification_pdf(first)]
    assert [srs_pdf(sif), verification_pdf(sif)] == signed
    assert not absent(signed[0], "Revision 1, approved", first.content_hash, first.chain_head, "Clauses to follow")
    assert not says(signed[0], "DRAFT")

    worsen_device(plant)
    assert not absent(verification_pdf(sif), "changed since revision 1", "DRAFT", "2.00E-7")
    assert says(register_pdf(plant), "Changed since rev. 1")
    second = approve(submit(sif, engineer, "New data"), approver)
    assert not absent(srs_pdf(second), "Superseded First issue", "Approved New data")
    with change(SYSTEM):
        approver.full_name, plant.name = "Renamed", "Renamed"
        approver.save()
        plant.save()
    first = Revision.objects.get(pk=first.pk)
    with timezone.override("Asia/Seoul"):
        assert [srs_pdf(first), verification_pdf(first)] == signed
    response = api_for(engineer).get(reverse("api:revision-srs-pdf", args=[first.pk]), HTTP_ACCEPT="application/pdf")
    assert response.content == signed[0]
    assert "superseded" in response["Content-Disposition"]


def test_a_revision_in_review_says_when_it_is_overtaken(plant, engineer):
    revision = submit(make_sif(plant), engineer)
    assert not says(verification_pdf(revision), "not current")
    worsen_device(plant)
    assert not absent(verification_pdf(revision), "DRAFT", "in review", "Its figures are not current")


def test_an_outdated_result_is_not_printed(plant):
    sif = make_sif(plant)
    # Two devices at λ(τ/2 + MRT) = 1e-7 × 4388 each, less the second-order term.
    assert says(verification_pdf(sif), "8.77E-4")
    Standing.objects.update(outdated=True)
    for report in (srs_pdf(sif), verification_pdf(sif), register_pdf(plant)):
        assert not absent(report, "Out of date", "waiting to be verified again")
        assert not says(report, "8.77E-4")


def test_unfinished_records_are_printed_as_such(plant):
    assert says(register_pdf(plant), "This plant has no SIF")
    sif = make_sif(plant, design={"subsystems": []})
    for report in (srs_pdf(sif), verification_pdf(sif)):
        assert says(report, "As designed: Incomplete")
    assert says(lopa_pdf(save_scenario(Scenario(plant=plant, reference="S", title="Empty"), by=SYSTEM)), "Incomplete")


def test_bars_are_as_long_as_their_decades():
    steps = [("causes", None, 1e-1), ("layer", 1e-1, 1e-2), ("sif", 1e-2, 1e-4)]
    output = {
        "waterfall": [{"kind": kind, "name": "<&>", "before": a, "frequency": b} for kind, a, b in steps],
        "tolerable_frequency": 1e-4,
        "residual_frequency": 1e-4,
    }
    drawn = ElementTree.fromstring(figure_svg(waterfall(output)))
    heights = [float(bar.get("height")) for bar in drawn.findall("{*}rect") if bar.get("fill") != "#fff"]
    assert [height / heights[1] for height in heights] == pytest.approx([4, 1, 2, 1], rel=0.01)


def test_pages_lead_to_the_files(plant, engineer, client_for):
    sif, client = make_sif(plant, '밸브 "1"/A'), client_for(engineer)
    address = reverse("sif-srs-pdf", args=[plant.code, sif.pk])
    for page in (reverse("plant-reports", args=[plant.code]), reverse("sif-reports", args=[plant.code, sif.pk])):
        assert address in client.get(page).text
    response = client.get(address)
    assert response["Content-Type"] == "application/pdf"
    assert response["Content-Disposition"].endswith("-1-A-SRS.pdf")
    assert refusal(api_for(engineer).get(reverse("api:sif-srs-pdf", args=[0]), HTTP_ACCEPT="application/pdf"), 404)


def test_command_writes_the_report_or_says_why_not(plant, tmp_path):
    make_sif(plant)
    make_sif(make_plant("P2"), name="The other one")
    file = tmp_path / "srs.pdf"
    for arguments, message in [
        (["srs", "SIF-1"], "in P1, P2. Choose with --plant"),
        (["srs", "SIF-9"], "no SIF with the tag SIF-9"),
        (["srs", "SIF-1", "--plant", "P1", "--revision", "3"], "has no revision 3"),
        (["register", "P1", "--revision", "1"], "Only srs and verification"),
    ]:
        with pytest.raises(CommandError, match=message):
            call_command("report", *arguments, "-o", str(file))
    with pytest.raises(CommandError, match="Cannot write"):
        call_command("report", "register", "P1", "-o", str(tmp_path / "nowhere" / "r.pdf"))
    assert not list(tmp_path.iterdir())
    call_command("report", "srs", "sif-1", "--plant", "p2", "-o", str(file), stdout=StringIO())
    assert says(file.read_bytes(), "The other one")
