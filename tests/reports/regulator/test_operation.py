import json
from fnmatch import fnmatch

import sifcalc
from core.changes import SYSTEM
from operations.records.services import correct_event, end_bypass, repair_failure, withdraw_event
from reports.regulator.trace import trace
from sif_registry.models import Instrument
from tests.factories import make_device, make_sif, simple_design
from tests.operations.factories import make_bypass, make_failure, make_tagged_sif, make_test, put_in_service
from tests.reports.regulator.test_bundle import check, files_of, no_reports  # noqa: F401


def test_the_trace_ends_in_the_tests_that_stand_and_marks_an_overdue_one(plant):
    sif = put_in_service(make_tagged_sif(plant))
    correct_event(make_test(sif, "2021-01-01"), {"as_left": "fail", "faults": "Stuck"}, by=SYSTEM, reason="Wrong box")
    step = trace(sif)[-1]
    assert [item.label for item in step.items] == [
        "Next proof test",
        "Proof test of SIF-1 on 2021-01-01",
        "As operated",
    ]
    assert step.gaps == [
        "It is overdue: it was due by 2020-12-31.",
        "The latest test left it failed.",
        "As operated: Fails.",
    ]


def test_an_operator_given_by_a_figure_is_no_gap_in_the_design(plant):
    design = simple_design(make_device(plant))
    design["subsystems"].insert(1, {"role": "operator", "error_probability": 0.1})
    step = trace(make_sif(plant, design=design))[3]
    assert (step.items[1].text, step.gaps) == ("Error probability 1.00E-1.", [])


def test_a_bundle_holds_the_operation_and_the_recheck_names_what_was_changed(plant, check, no_reports):  # noqa: F811
    sif = put_in_service(make_tagged_sif(plant))
    valve = Instrument.objects.get(tag="XV-1")
    make_test(sif, "2021-01-01", response_time="4 s")
    end_bypass(make_bypass(sif, "2021-02-01"), by=SYSTEM)
    repair_failure(make_failure(valve, "2021-01-01"), by=SYSTEM)
    withdraw_event(make_failure(valve, "2021-03-01"), by=SYSTEM, reason="Twice")
    files = files_of(plant)
    status, text = check(files)
    assert status == 0, text
    assert all(kind in text.split("Recomputed")[1].splitlines()[0] for kind in ("as_operated", "failure_rate"))

    def named(pattern):
        return next(name for name in files if fnmatch(name, pattern))

    def forged(source, **changes):
        document = json.loads(files[source]) | changes
        result = {"document_hash": sifcalc.document_hash(document), "output": sifcalc.calculate(document)}
        pair = {source: document, source.replace("document", "result"): result}
        return files | {name: json.dumps(content).encode() for name, content in pair.items()}

    test, rate = named("operation/proof_test/*"), named("*failure_rate/*Valve-1/du/document.json")
    operated = named("*as_operated/*/document.json")
    variants = [
        (test, files | {test: files[test].replace(b"2021-01-01", b"2022-01-01")}),
        (rate, forged(rate, failures=0)),
        (operated, forged(operated, sif=json.loads(files[operated])["sif"] | {"target": {"sil": 1}})),
    ]
    for gone in (test, rate, operated):
        folder = gone.rpartition("/")[0]
        variants.append((gone, {name: data for name, data in files.items() if not name.startswith(folder)}))
    for name, variant in variants:
        status, text = check(variant, mend_manifest=True)
        assert (status, name in text) == (1, True), text
