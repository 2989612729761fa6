import ast
import copy
import json
import pickle
from dataclasses import asdict
from importlib import import_module
from pathlib import Path
from string import Formatter

import pytest

import sifcalc
from sifcalc import DocumentError, Problem, calculate
from sifcalc.errors import under
from sifcalc.sif.finding_texts import TEXTS
from tests.sifcalc.finding_examples import EXAMPLES

ROOT = Path(sifcalc.__file__).parents[1]
SOURCES = [*(ROOT / "sifcalc").rglob("*.py"), ROOT / "operations/field/evidence.py"]


def valve(**element):
    group = {"voting": "1oo1", "proof_test_interval": "1 y", "channel": [{"name": "XV-1", **element}]}
    return {"kind": "sif", "mode": "low_demand", "mission_time": "10 y", "subsystems": [{"groups": [group]}]}


def problem_in(document):
    with pytest.raises(DocumentError) as caught:
        calculate(document)
    return caught.value.problems[0]


def calls_with_a_written_key(path):
    """Each as its catalogue, its key and the names of the parameters that it gives."""
    module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        match node:
            case ast.Call(ast.Attribute(ast.Name("TEXTS" | "PROBLEMS" as name)), [ast.Constant(key), *_], keywords):
                yield getattr(import_module(module), name), key, {each.arg for each in keywords}
            case ast.Call(ast.Name("about"), [_, ast.Constant(key), *_], keywords):
                yield TEXTS, key, {"names", *(each.arg for each in keywords)}


def test_every_text_that_is_asked_for_exists_and_gets_its_parameters():
    calls = [call for path in SOURCES for call in calls_with_a_written_key(path)]
    assert len(calls) > 300
    for catalogue, key, given in calls:
        wanted = {name for _, name, _, _ in Formatter().parse(catalogue.templates[key]) if name}
        assert None in given or wanted <= given, key


def test_no_calculation_makes_a_finding_by_hand():
    def by_hand(node):
        keys = {key.value for key in getattr(node, "keys", ()) if isinstance(key, ast.Constant)}
        return keys >= {"code", "severity"} or (isinstance(node, ast.ClassDef) and node.name == "Finding")

    makers = [path for path in SOURCES if any(map(by_hand, ast.walk(ast.parse(path.read_text(encoding="utf-8")))))]
    assert makers == [ROOT / "sifcalc/findings.py"]


@pytest.mark.parametrize("code", ["no_common_cause", "optimistic_default", "formula_optimistic", "over_budget"])
def test_a_stored_finding_can_be_worded_again_from_its_code_and_parameters(code):
    for finding in json.loads(json.dumps(calculate(EXAMPLES[code])))["findings"]:
        key = f"{finding['code']}.{finding['variant']}".rstrip(".")
        assert TEXTS.templates[key].format(**finding["parameters"]) == finding["message"]


def test_braces_in_a_name_stay_text():
    findings = calculate(valve(name="{names} {0} {} 밸브", lambda_du=1e-6))["findings"]
    [unsourced] = [each for each in findings if each["code"] == "no_source"]
    assert unsourced["message"] == "The failure data of {names} {0} {} 밸브 have no source."
    assert type(unsourced["message"]) is str


@pytest.mark.parametrize(
    ("element", "code", "parameters"),
    [
        ({"lambda_du": " "}, "blank", {}),
        ({"lambda_du": 1e-6, "lamda_dd": 0}, "unknown_key", {"key": '"lamda_dd"', "nearest": "lambda_dd"}),
        ({"lambda_du": -1}, "too_small", {"dimension": "rate"}),
        ({"lambda_du": 1e-6, "lambda_dd": 1e-6}, "needed", {}),
    ],
)
def test_a_refusal_has_a_code_and_parameters(element, code, parameters):
    problem = problem_in(valve(**element))
    assert (problem.code, problem.parameters) == (code, parameters)


def test_a_problem_keeps_its_code_when_it_is_moved_copied_or_pickled():
    problem = problem_in({key: value for key, value in valve(lambda_du=1e-6).items() if key != "mode"})
    [moved] = under("design", DocumentError([problem])).problems
    for each in (problem, moved, copy.deepcopy(problem), pickle.loads(pickle.dumps(problem))):
        assert (each.code, each.parameters, each.message) == ("required", {"key": "mode"}, "mode is required.")


def test_a_problem_is_still_a_path_and_a_message():
    problem = problem_in(valve(lambda_du=" "))
    plain = Problem(problem.path, str(problem.message))
    assert (plain, plain.code, plain.parameters) == (problem, "invalid", {})
    assert asdict(problem) == DocumentError([problem]).as_json()["errors"][0]
    assert asdict(problem).keys() == {"path", "message"}
