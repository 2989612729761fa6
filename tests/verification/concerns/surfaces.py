"""Every place that gives a SIF's verdict, and what it must say. Each takes a `Reader`, and asserts."""

import csv
import io
import json
from dataclasses import dataclass
from unittest import mock

from django.test import Client
from django.urls import reverse
from django.utils.text import Truncator

from reports.pdf import control
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sif_registry.verdicts import Verdicts
from tests.verification.editor.test_endpoints import open_page, send
from tests.verification.pages.helpers import words
from verification.models import current_result

SURFACES = {}


def surface(*routes):
    def register(function):
        SURFACES[function] = routes
        return function

    return register


def plain(text):
    return " ".join(text.split())


def strings_in(value):
    if isinstance(value, dict):
        value = list(value.values())
    return [text for item in value for text in strings_in(item)] if isinstance(value, list | tuple) else [str(value)]


@dataclass
class Reader:
    sif: Sif
    revision: Revision
    verdicts: Verdicts
    browser: Client
    api: Client

    @property
    def designed(self):
        return self.verdicts.as_designed

    @property
    def operated(self):
        return self.verdicts.as_operated

    def address(self, route, record=None):
        return reverse(route, args=[self.sif.plant.code, *([record.pk] if record else [])])

    def page(self, route, record=None):
        return words(self.browser.get(self.address(route, record)))

    def report(self, route, record=None):
        """What is handed to the typesetter, which the reports' own tests follow to the page."""
        with mock.patch.object(control, "typeset", return_value=b"%PDF") as typeset:
            assert self.browser.get(self.address(route, record)).status_code == 200
        return plain(" ".join(strings_in(vars(typeset.call_args.args[0]))))

    def json(self, path):
        response = self.api.get(f"/api/v1/{path}")
        assert response.status_code == 200
        return response.json()


def says_all(text, verdict, lead):
    """The verdict's own words, not the start of longer ones, and each concern at its severity."""
    assert f"{lead}{verdict.label} " in text
    for concern in verdict.concerns:
        assert plain(concern.message) in text


def holds_all(answer, verdict):
    assert answer == {"status": verdict.status, "doubtful": verdict.doubtful, "label": verdict.label}


def codes_and_words(concerns):
    return [(each["code"], each["severity"], each["message"]) for each in concerns]


def expected(concerns):
    return [(each.code, each.severity, each.message) for each in concerns]


@surface("sif")
def sif_page(reader):
    text = reader.page("sif", reader.sif)
    assert f"As designed: {reader.designed.label} " in text
    assert all(plain(each.message) in text for each in reader.designed.concerns)
    says_all(text, reader.operated, "As operated: ")


@surface("sif-operation")
def operation_tab(reader):
    says_all(reader.page("sif-operation", reader.sif), reader.operated, "As operated: ")


@surface("sif-as-operated", "api:sifs-as-operated", "as-operated-list", "api:plants-as-operated")
def as_operated(reader):
    """The tab assesses afresh, so it has a verdict while the stored one is still awaited."""
    if reader.operated.status not in ("pass", "fail", "degraded", "unavailable"):
        return
    assert f"As operated: {reader.operated.label} " in reader.page("sif-as-operated", reader.sif)
    answer = reader.json(f"sifs/{reader.sif.pk}/as-operated/")
    assert (answer["label"], answer["doubtful"]) == (reader.operated.label, reader.operated.doubtful)
    assert f"{reader.sif.name} {reader.operated.label} " in reader.page("as-operated-list")
    rows = reader.json(f"plants/{reader.sif.plant.code}/as-operated/")["results"]
    (row,) = (each for each in rows if each["sif"] == reader.sif.pk)
    assert (row["state"], row["doubtful"]) == (reader.operated.status, reader.operated.doubtful)


@surface("result", "sif-results", "api:results-detail", "api:results-list")
def stored_result(reader):
    if result := current_result(reader.sif):
        says_all(reader.page("result", result), reader.designed, "As designed: ")
        assert f" {reader.designed.label} " in reader.page("sif-results", reader.sif)
        answer = reader.json(f"results/{result.pk}/")
        holds_all(answer["as_designed"], reader.designed)
        assert codes_and_words(answer["concerns"]) == expected(reader.designed.concerns)


@surface("sif-editor-preview")
def editor(reader):
    """It calculates afresh, so it is never out of date, and runs the checks as they are now."""
    if {"out_of_date", "check_failed"} & {each.code for each in reader.designed.concerns}:
        return
    answer = send(reader.browser, "preview", open_page(reader.browser, reader.sif), reader.sif.plant.code)
    assert answer.status_code == 200, answer.json()
    says_all(words(mock.Mock(status_code=200, text=answer.json()["verdict"])), reader.designed, "")


@surface("sif-list")
def sif_list(reader):
    address = f"{reader.address('sif-list')}?q={reader.sif.tag}"
    assert f" {reader.designed.label} {reader.operated.label} " in words(reader.browser.get(address))
    rows = csv.DictReader(io.StringIO(reader.browser.get(f"{address}&export=csv").getvalue().decode("utf-8-sig")))
    (row,) = (each for each in rows if each["Tag"] == reader.sif.tag)
    assert (row["Status"], row["As operated"]) == (reader.designed.label, reader.operated.label)
    assert row["Concerns"].splitlines() == [f"{each.label}: {each.message}" for each in reader.verdicts.concerns]


@surface("plant")
def overview(reader):
    text = reader.page("plant")
    row = (
        f"{reader.sif.name} {reader.designed.label} {reader.operated.label} {Truncator(reader.verdicts.why).chars(400)}"
    )
    if reader.designed.is_plain_pass and (reader.operated.is_plain_pass or reader.operated.status == "not_in_service"):
        assert plain(row) not in text
    else:
        assert plain(row) in text
        assert "Every SIF meets" not in text


@surface("dashboard", "plant-dashboard", "api:dashboard", "api:plants-dashboard")
def dashboard(reader):
    designed = {"pass": "in_doubt" if reader.designed.doubtful else "passing", "fail": "failing"}
    operated = {"fail": "failing_as_operated", "unavailable": "not_assessable", "waiting": "awaiting_assessment"}
    operated |= {"degraded": "degraded", "pass": reader.operated.doubtful and "in_doubt_as_operated"}
    totals = reader.json(f"plants/{reader.sif.plant.code}/dashboard/")["totals"]
    counted = [designed.get(reader.designed.status, reader.designed.status), operated.get(reader.operated.status)]
    assert all(totals[name] for name in counted if name)
    if totals["sifs"] == 1:
        assert totals["passing"] == reader.designed.is_plain_pass
    if reader.designed.status == "fail":
        assert plain(Truncator(reader.designed.why).chars(240)) in reader.page("plant-dashboard")


@surface("inbox", "api:inbox")
def inbox(reader):
    text = words(reader.browser.get(reverse("inbox")))
    assert f"As designed: {reader.designed.label} As operated: {reader.operated.label}" in text
    assert plain(Truncator(reader.verdicts.why).chars(400)) in text
    (item,) = (each for each in reader.json("inbox/")["results"] if each["sif"] == reader.sif.pk)
    holds_all(item["as_designed"], reader.designed)
    assert codes_and_words(item["concerns"]) == expected(reader.verdicts.concerns)


def as_frozen(reader):
    """A revision's content says that the SIF is out of date, but not which change made it so."""
    return [each for each in reader.designed.concerns if each.code != "out_of_date"]


@surface("revision", "api:revisions-compare", "api:revisions-content")
def revision(reader):
    text = reader.page("revision", reader.revision)
    assert f"As designed: {reader.designed.label} " in text
    assert all(plain(each.message) in text for each in as_frozen(reader))
    answer = reader.json(f"revisions/{reader.revision.pk}/compare/")
    holds_all(answer["as_designed"], reader.designed)
    assert set(expected(as_frozen(reader))) <= set(codes_and_words(answer["concerns"]))
    for error in reader.designed.errors if reader.designed.status != "fail" else ():
        assert any(error.message in shortfall for shortfall in answer["shortfalls"])


REPORTS = ("sif-verification-pdf", "sif-srs-pdf", "revision-verification-pdf", "revision-srs-pdf")


@surface(*REPORTS, *(f"api:{route}" for route in REPORTS))
def reports(reader):
    for route, record in (("sif-verification-pdf", reader.sif), ("revision-srs-pdf", reader.revision)):
        text = reader.report(route, record)
        assert f"As designed: {reader.designed.label} " in text
        assert all(plain(each.message) in text for each in as_frozen(reader))


@surface("register-pdf", "api:register-pdf", "plant-reports")
def register(reader):
    text = reader.report("register-pdf")
    assert f" {reader.designed.label} " in text
    assert f" {reader.operated.label} " in text
    assert plain(reader.verdicts.why) in text
    assert f"{reader.sif.name} {reader.designed.label} " in reader.page("plant-reports")


@surface("sif-trace", "api:sifs-trace", "sif-as-of")
def regulator(reader):
    if current_result(reader.sif) and not reader.designed.is_plain_pass:
        assert plain(f"As designed: {reader.designed.label}. {reader.designed.why}") in reader.page(
            "sif-trace", reader.sif
        )


@surface("sif-requirement", "sif-methods", "sif-sensitivity", "sif-uncertainty")
def beside_the_figures(reader):
    """These tabs say whether figures meet the target, so they must say when that is not the whole verdict."""
    result = current_result(reader.sif)
    if result and result.meets_integrity and not reader.designed.is_plain_pass:
        text = reader.page("sif-requirement", reader.sif)
        assert f"As designed: {reader.designed.label}." in text
        assert plain(reader.designed.why) in text


@surface("sif-tree")
def generated_tree(reader):
    if reader.designed.status in ("pass", "fail"):
        text = reader.page("sif-tree", reader.sif)
        assert f"As designed: {reader.designed.label} " in text or "Cut-set upper bound" not in text
        assert "Meets the target" not in text


@surface("sif-advisor", "sif-advisor-apply", "sif-alternatives", "sif-alternatives-new", "api:sifs-advice")
def advisor(reader):
    """The present design, which the advisor sets its proposals against."""
    judged = reader.designed.status in ("pass", "fail") and not reader.designed.is_plain_pass
    if judged and "check_failed" not in {each.code for each in reader.designed.concerns}:
        assert f"Verdict {reader.designed.label} " in reader.page("sif-alternatives-new", reader.sif)


@surface("api:sifs-detail", "api:sifs-list")
def api(reader):
    (listed,) = reader.json(f"sifs/?tag={reader.sif.tag}")["results"]
    assert listed == reader.json(f"sifs/{reader.sif.pk}/")
    assert (listed["status"], listed["doubtful"]) == (reader.designed.status, reader.designed.doubtful)
    holds_all(listed["as_designed"], reader.designed)
    holds_all(listed["as_operated"], reader.operated)
    assert codes_and_words(listed["concerns"]) == expected(reader.verdicts.concerns)
    assert all(each["url"] for each in listed["concerns"]), json.dumps(listed["concerns"])
