"""Expected values are closed forms, or SCRAM's."""

import json
import math
import shutil
import subprocess

import pytest

from sifcalc import trees
from sifcalc.cli import calc
from sifcalc.errors import DocumentError
from sifcalc.xml_files import parse_xml
from tests.sifcalc.petri.varied_designs import varied_design
from tests.sifcalc.trees.samples import PLANT, codes, random_tree, top_of

TIME = "<system-mission-time/>"


def model(*lines):
    return "\n".join(["<opsa-mef>", *lines, "</opsa-mef>"]).encode()


def floats(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def event(name, expression):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


def fault_tree(name, *parts):
    return f'<define-fault-tree name="{name}">{"".join(parts)}</define-fault-tree>'


def single(expression, *more):
    return model(
        fault_tree("F", gate("top", '<event name="a"/>')),
        f"<model-data>{event('a', expression)}",
        *more,
        "</model-data>",
    )


def fork(name, *paths):
    return f'<fork functional-event="{name}">' + "".join(f'<path state="s">{path}</path>' for path in paths) + "</fork>"


def event_tree(name, body, *definitions):
    known = '<define-functional-event name="f"/><define-sequence name="ok"/><define-sequence name="bad"/>'
    state = f"<initial-state>{body}</initial-state>"
    return f'<define-event-tree name="{name}">{known}{"".join(definitions)}{state}</define-event-tree>'


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        (f"<exponential>{floats(1e-5)}{TIME}</exponential>", -math.expm1(-0.0876)),
        (f"<exponential>{floats(1e-5, 100)}</exponential>", -math.expm1(-0.001)),
        (f"<GLM>{floats(0.5, 1e-4, 1e-4)}{TIME}</GLM>", 0.5),
        (f"<periodic-test>{floats(1e-5, 720, 0)}{TIME}</periodic-test>", -math.expm1(-120e-5)),
        (f"<periodic-test>{floats(1e-5, 730, 730)}{TIME}</periodic-test>", -math.expm1(-730e-5)),
        (f"<Weibull>{floats(87600, 2, 0)}{TIME}</Weibull>", -math.expm1(-0.01)),
        (f"<lognormal-deviate>{floats(0.01, 3, 0.95)}</lognormal-deviate>", 0.01),
        (f"<uniform-deviate>{floats(0.1, 0.3)}</uniform-deviate>", 0.2),
        (f"<sub>{floats(1)}<mul>{floats(0.9, 0.9)}</mul></sub>", 0.19),
    ],
)
def test_expressions(expression, value):
    assert trees.calculate_open_psa([single(expression)])["top_events"]["top"]["probability"] == pytest.approx(value)
    assert top_of(trees.read_open_psa([single(expression)])[0])["probability"] == pytest.approx(value)


def test_a_law_that_no_event_can_hold_is_noted():
    data = single(f"<mul>{floats(1e-6)}{TIME}</mul>")
    assert "time_law_dropped" in codes(trees.calculate_open_psa([data]))
    assert "end of the mission" in trees.read_open_psa([data])[1][0]


def test_private_names_hide_public_ones():
    parts = gate("g", '<event name="a"/>') + event("a", floats(0.5))
    inner = f'<define-component name="C" role="private">{parts}</define-component>'
    data = model(
        fault_tree("F", gate("top", '<and><gate name="C.g"/><event name="a"/></and>'), inner, event("a", floats(0.1)))
    )
    assert trees.calculate_open_psa([data])["top_events"]["top"]["cut_sets"][0] == {
        **{"events": ["F.C.a", "a"], "order": 2, "probability": 0.05, "mean": 0.05, "frequency": None, "share": 1}
    }


def test_linked_event_trees_in_two_files_share_events(tmp_path, capsys):
    def collect(formula):
        return f"<collect-formula>{formula}</collect-formula>"

    either, ok = '<or><event name="a"/><event name="b"/></or>', '<sequence name="ok"/>'
    first = fork("f", collect(f"<not>{either}</not>") + ok, collect(either) + '<sequence name="on"/>')
    second = fork(
        "f", collect('<not><event name="a"/></not>') + ok, collect('<event name="a"/>') + '<branch name="B"/>'
    )
    link = '<define-sequence name="on"><event-tree name="Second"/></define-sequence>'
    half = f"<collect-expression>{floats(0.5)}</collect-expression>"
    branch = f'<define-branch name="B">{half}<sequence name="bad"/></define-branch>'
    main, more = tmp_path / "main.xml", tmp_path / "more.xml"
    main.write_bytes(model('<define-initiating-event name="I" event-tree="First"/>', event_tree("First", first, link)))
    data = f"<model-data>{event('a', floats(0.1))}{event('b', floats(0.2))}</model-data>"
    more.write_bytes(model(event_tree("Second", second, branch), data))
    assert calc([str(main), "--with", str(more), "--json", "--probability-only"]) == 0
    assert json.loads(capsys.readouterr().out)["sequences"] == {
        "I": {"ok": pytest.approx(0.9), "bad": pytest.approx(0.05)}
    }
    assert calc([str(main), "--json"]) == 2
    assert "is not defined" in capsys.readouterr().out


LOOP = '<define-parameter name="p"><parameter name="p"/></define-parameter>'
YEARLY = f'<define-parameter name="p" unit="years-1">{floats(0.1)}</define-parameter>'


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (model('<include file="more.xml"/>'), "Line 2: <include> is not supported"),
        (model("", '<define-substitution name="s"/>'), "Line 3: <define-substitution> is not supported"),
        (single("<histogram/>"), "Line 3: <histogram> is not supported"),
        (single(f"<periodic-test>{floats(1, 1, 1, 1, 1)}</periodic-test>"), "<periodic-test> with 5 arguments"),
        (single(floats("0,1")), '"0,1" is not a number'),
        (single(floats(1.5)), "from 0 to 1"),
        (single(f"<div>{floats(1, 0)}</div>"), "<div> has no value"),
        (single(""), '"a" needs one expression'),
        (single('<parameter name="p"/>', LOOP), "cycle: p > p"),
        (single(f'<exponential><parameter name="p"/>{TIME}</exponential>', YEARLY), "years-1"),
        (single(floats(0.1), event("a", floats(0.2))), 'Line 4: "a" is defined twice'),
        (model(fault_tree("F", gate("top", '<event name="x"/>'))), 'Line 2: The event "x" is not defined'),
        (model(fault_tree("F", gate("g", '<gate name="h"/>'), gate("h", '<gate name="g"/>'))), "cycle: g > h > g"),
        (b'<!DOCTYPE a [<!ENTITY e "x">]><opsa-mef/>', "entities are not read"),
        (b"<pnml/>", "starts with <opsa-mef>"),
    ],
)
def test_refusals(data, message):
    with pytest.raises(DocumentError, match=message):
        trees.calculate_open_psa([data])


def call(tag, *arguments):
    return f"<{tag}>{''.join(each if isinstance(each, str) else floats(each) for each in arguments)}</{tag}>"


def parameter(name, unit, expression):
    return f'<define-parameter name="{name}" unit="{unit}">{expression}</define-parameter>'


YEARS, PER_YEAR, FIT, TWICE, DAYS = (f'<parameter name="{name}"/>' for name in ("T", "f", "r", "twice", "d"))
WITH_UNITS = (
    parameter("T", "years", floats(2)),
    parameter("f", "years-1", floats(0.00876)),
    parameter("r", "fit", floats(1000)),
    parameter("twice", "hours", call("mul", YEARS, 2)),
    parameter("d", "days", floats(730)),
    parameter("bare", "float", floats(2)),
)


@pytest.mark.parametrize(
    "time",
    [
        *(YEARS, TWICE, '<parameter name="bare" unit="years"/>', call("div", 1, PER_YEAR), call("div", YEARS, 2)),
        *(call("add", 24, YEARS), call("max", YEARS, 1), call("ceil", YEARS), call("sqrt", call("pow", YEARS, 2))),
        call("uniform-deviate", 1, YEARS),
    ],
)
def test_a_time_in_years_is_refused_in_every_hourly_law(time):
    for law in (
        call("exponential", 1e-6, time),
        call("GLM", 0, 1e-6, call("div", 1, time), TIME),
        call("periodic-test", 1e-6, time, 0, TIME),
        call("periodic-test", 1e-6, 8760, time, 8760),
        call("Weibull", 1e6, 1, 0, time),
        call("sub", 1, call("exp", call("neg", call("mul", 1e-6, time)))),
        call("div", call("mul", 1e-6, time), 2),
    ):
        with pytest.raises(DocumentError, match=r"Line 3: .* years"):
            trees.calculate_open_psa([single(law, *WITH_UNITS)])


def test_a_mission_time_in_years_and_a_time_in_days_are_refused():
    with pytest.raises(DocumentError, match="Line 4: The mission time is in years"):
        trees.calculate_open_psa([single(floats(0.1), parameter("sifline-mission-time", "years", floats(1)))])
    with pytest.raises(DocumentError, match="in days"):
        trees.calculate_open_psa([single(call("exponential", 1e-6, DAYS), *WITH_UNITS)])


@pytest.mark.parametrize(
    ("rate", "time"),
    [
        (PER_YEAR, YEARS),
        (1e-6, call("mul", YEARS, 8760)),
        (1e-6, call("mul", 365, YEARS, 24)),
        (call("div", PER_YEAR, 8760), call("mul", DAYS, 24)),
        (call("mul", FIT, 1e-9), 17520),
    ],
)
def test_units_that_agree_or_are_converted_are_read(rate, time):
    result = trees.calculate_open_psa([single(call("exponential", rate, time), *WITH_UNITS)])
    assert result["top_events"]["top"]["probability"] == pytest.approx(-math.expm1(-1e-6 * 17520))


def test_an_export_comes_back_whole():
    document, notes = trees.read_open_psa([trees.write_open_psa(PLANT)])
    assert (trees.build_tree(document), notes) == (trees.build_tree(PLANT), [])


def test_an_edited_export_is_read_as_edited():
    data = trees.write_open_psa(PLANT).replace(b'<float value="0.0001" />', floats(0.0002).encode())
    assert trees.build_tree(trees.read_open_psa([data])[0]).events["Power <A&B>"].probability == 0.0002


def find(element, tag):
    return element if element.tag == tag else next(filter(None, (find(c, tag) for c in element.children)), None)


@pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")
@pytest.mark.parametrize("source", ["plant", *range(12)])
def test_scram_gets_our_probability(source, tmp_path):
    document = (
        PLANT if source == "plant" else trees.tree_of_sif(varied_design(source)) if source % 2 else random_tree(source)
    )
    (tmp_path / "tree.xml").write_bytes(trees.write_open_psa(document))
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "-l", "1", str(tmp_path / "tree.xml")]
    done = subprocess.run(command, capture_output=True, check=False, timeout=60)
    assert done.returncode == 0, done.stderr
    theirs = float(find(parse_xml(done.stdout), "sum-of-products").attributes["probability"])
    assert theirs == pytest.approx(top_of(document, probability_only=True)["probability"], rel=1e-5, abs=0)
