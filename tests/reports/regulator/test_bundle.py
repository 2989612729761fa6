import hashlib
import io
import json
import subprocess
import sys
import threading
from fnmatch import fnmatch
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from django.core.files.base import ContentFile
from django.core.management import CommandError, call_command
from django.db import connection
from django.urls import reverse

import sifcalc
from config.cli import main
from core.changes import SYSTEM
from core.jobs import run_pending_jobs
from core.models import Plant
from reports.regulator import bundle, contents
from reports.regulator.checking import archive, cli
from reports.regulator.checking.engines import changed_figures
from sif_registry.lifecycle import phases
from simulation.runs import start_run
from tests.core.api.clients import api_for, refusal
from tests.factories import make_device, make_plant, make_sif, simple_design
from verification import services as verification


def unpack(file):
    with ZipFile(file) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def files_of(plant):
    bundle.write_bundle(plant, file := io.BytesIO(), by=SYSTEM)
    return unpack(file)


@pytest.fixture(autouse=True)
def _own_folder(settings, tmp_path):
    settings.DATA_FOLDER = tmp_path


@pytest.fixture
def no_reports(monkeypatch):
    monkeypatch.setattr(contents, "reports", lambda *_: ())


@pytest.fixture
def check(tmp_path, capsys):
    def run(files, *options, mend_manifest=False):
        if mend_manifest:
            hashes = {name: hashlib.sha256(data).hexdigest() for name, data in files.items() if name != "manifest.json"}
            files = files | {"manifest.json": json.dumps(json.loads(files["manifest.json"]) | {"files": hashes})}
        with ZipFile(tmp_path / "b.zip", "w", ZIP_DEFLATED) as packed:
            for name, data in files.items():
                packed.writestr(name, data)
        return main(["check-bundle", str(tmp_path / "b.zip"), *options]), "".join(capsys.readouterr())

    return run


def test_each_demo_plant_passes(demo, check):
    run_pending_jobs()
    said = ""
    for plant in Plant.objects.all():
        files = files_of(plant)
        status, text = check(files)
        assert status == 0, text
        assert files["reports/register.pdf"].startswith(b"%PDF")
        said += next(line for line in text.splitlines() if line.startswith("Recomputed"))
    assert all(kind in said for kind in ("sif", "determination", "simulation"))


def test_any_file_altered_removed_or_added_is_named_even_if_the_manifest_is_mended(
    plant, approved_sif, engineer, check, no_reports
):
    make_sif(make_plant("OTHER"), "Elsewhere")
    phases.attach_evidence(approved_sif, ContentFile(b"It failed", "FAT: 1.txt"), by=engineer, phase="fat")
    files = files_of(plant)
    assert check(files)[0] == 0
    assert not any(b"Elsewhere" in data or ".." in name for name, data in files.items())
    edits = {
        "calculations/sif/*/result.json": (b'"pfd_avg": 0.000', b'"pfd_avg": 0.0000'),
        "calculations/sif/*/document.json": (b"1e-07", b"1e-08"),
        "revisions/*/content.json": (b"1e-07", b"1e-08"),
        "revisions/*/approval.json": (b"First", b"Other"),
        "evidence/*.txt": (b"failed", b"passed"),
        "audit/events.jsonl": (b"1e-07", b"1e-08"),
    }
    for pattern, (old, new) in edits.items():
        name = next(name for name in files if fnmatch(name, pattern))
        assert old in files[name]
        variants = [(name, files | {name: files[name].replace(old, new, 1)}), (name, files | {name: b"[1"})]
        variants += [(name, {key: data for key, data in files.items() if key != name})]
        variants += [(f"{name}2", files | {f"{name}2": files[name]})]
        for named, variant in variants:
            for mend in (False, True):
                status, text = check(variant, mend_manifest=mend)
                assert (status, f"FAULT: {named}:" in text) == (1, True), text
    lines = files["audit/events.jsonl"].splitlines(keepends=True)
    for changed in (lines[:-1], lines[1:], [*lines, lines[-1]]):
        assert (
            "FAULT: audit/events.jsonl"
            in check(files | {"audit/events.jsonl": b"".join(changed)}, mend_manifest=True)[1]
        )
    assert check(files, "--head", json.loads(lines[2])["hash"])[0] == 0
    assert check(files, "--head", "f" * 64)[0] == 1


@pytest.mark.parametrize(
    ("engine", "factor", "status", "words"),
    [
        (None, 1 + 1e-12, 0, "Passed"),
        (None, 0.999, 1, "output.pfd_avg is"),
        ("0.9", 1, 0, "from engine 0.9"),
        ("0.9", 0.5, 3, "NOT CONFIRMED"),
    ],
)
def test_a_figure_that_was_stored_wrong_is_found_by_recomputing(
    plant, check, no_reports, monkeypatch, engine, factor, status, words
):
    calculate = verification.calculate_draft
    with monkeypatch.context() as patch:
        patch.setattr(sifcalc, "ENGINE_VERSION", engine or sifcalc.ENGINE_VERSION)
        patch.setattr(
            verification,
            "calculate_draft",
            lambda draft: (out := calculate(draft)) | {"pfd_avg": out["pfd_avg"] * factor},
        )
        make_sif(plant)
    found, text = check(files_of(plant))
    assert (found, words in text) == (status, True), text


def test_an_older_engines_false_pass_is_named_and_is_no_fault(plant, check, no_reports, monkeypatch):
    def by_mean_pfh(draft):
        return calculate(draft) | {"meets_target": True}

    calculate, switch = verification.calculate_draft, make_device(plant, lambda_du=1.5e-5)
    with monkeypatch.context() as patch:
        patch.setattr(sifcalc, "ENGINE_VERSION", "0.9")
        patch.setattr(verification, "calculate_draft", by_mean_pfh)
        design = simple_design(switch, proof_test_interval="10 y")
        make_sif(plant, design=design, mode="continuous", target_sil=1)
    status, text = check(files_of(plant))
    assert (status, "FAULT" in text) == (3, False), text
    assert "THE VERDICT was a pass and is now a fail" in text


def test_an_older_result_is_confirmed_only_while_its_figures_and_errors_stand():
    old = {"mode": "continuous", "pfh": 1e-6, "verdict": "Old words.", "findings": []}
    new = old | {"pfh_conditional": 1.005e-6, "verdict": "New words."}
    assert changed_figures(old, new) == ""
    shared = old | {"engine_version": "1.0.0", "subsystems": [{"share": 0.5}]}
    assert [bool(changed_figures(shared, new | {"subsystems": [{"share": x}]})) for x in (0.501, 0.6)] == [False, True]
    assert "was 1e-06 and is now 2e-06" in changed_figures(old, new | {"pfh_conditional": 2e-6})
    assert "slip is now found" in changed_figures(old, new | {"findings": [{"code": "slip", "severity": "error"}]})


def test_a_simulation_past_the_work_limit_is_reported_and_a_flag_runs_it(plant, check, no_reports, monkeypatch):
    start_run(make_sif(plant), by=SYSTEM, precision="5 %", seed=3)
    run_pending_jobs()
    monkeypatch.setattr(cli, "WORK_LIMIT", 0)
    status, text = check(files := files_of(plant))
    assert (status, "skipped" in text) == (3, True)
    status, text = check(files, "--no-limit")
    assert (status, "1 simulation" in text) == (0, True), text


def test_what_is_not_a_bundle_is_refused(check, tmp_path, monkeypatch):
    for manifest in (b"[]", b"{}", b"\xff", b'{"format": "sifline-bundle", "version": 2}', b"[" * 10**5):
        assert check({"manifest.json": manifest})[0] == 2
    monkeypatch.setattr(archive, "MAX_JSON_BYTES", 10**5)
    assert "past the limit" in check({"zeros": bytes(10**6)})[1]
    (tmp_path / "text.zip").write_text("Not a zip")
    assert {main(["check-bundle", str(tmp_path / name)]) for name in ("text.zip", "absent.zip", "")} == {2}


def test_the_commands_work_and_the_check_loads_no_django(plant, tmp_path, no_reports):
    make_sif(plant)
    call_command("bundle", "p1", "-o", tmp_path / "p.zip")
    code = "import sys; sys.modules['django'] = None; from config.cli import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", code, "check-bundle", tmp_path / "p.zip"], capture_output=True, text=True
    )
    assert (done.returncode, "Recomputed: 1 sif" in done.stdout) == (0, True), done.stderr
    for arguments in (("NONE", "-o", tmp_path / "p.zip"), ("P1", "-o", tmp_path / "no" / "p.zip")):
        with pytest.raises(CommandError):
            call_command("bundle", *arguments)


def test_a_small_plant_downloads_at_once_and_a_large_one_by_a_job(plant, auditor, client_for, check, monkeypatch):
    browser, api, url = client_for(auditor), api_for(auditor, read_only=True), "/api/v1/plants/P1/bundle/"
    answers = [browser.post(reverse("bundle", args=["P1"])), api.get(url, headers={"Accept": "application/zip"})]
    monkeypatch.setattr(bundle, "MOST_EVENTS_AT_ONCE", 0)
    assert "POST" in refusal(api.get(url), 409)[""]
    job = api.post(url).json()["id"]
    run_pending_jobs()
    answers += [api.get(api.get(f"/api/v1/jobs/{job}/").json()["outcome"]["download"])]
    assert (link := reverse("bundle-file", args=["P1", job])) in browser.get(reverse("bundle", args=["P1"])).text
    assert {check(unpack(io.BytesIO(answer.getvalue())))[0] for answer in [*answers, browser.get(link)]} == {0}


def test_a_change_during_the_bundling_goes_through_and_is_not_in_it(transactional_db, check, no_reports, monkeypatch):
    plant, stored_results = make_plant(), contents.stored_results

    def write():
        make_sif(plant, "LATE")
        connection.close()

    def interrupted(plant):
        (writer := threading.Thread(target=write)).start()
        writer.join()
        return stored_results(plant)

    monkeypatch.setattr(contents, "stored_results", interrupted)
    files = files_of(plant)
    assert check(files)[0] == 0
    assert not any("LATE" in name for name in files)
    assert any("LATE" in name for name, _ in stored_results(plant))
