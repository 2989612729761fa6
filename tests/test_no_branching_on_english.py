"""Code tells cases apart by codes, keys and types, so that any message or label can be reworded or translated.

Only what is written out can be found: a phrase or a capitalised word, or a constant of the same module that holds one.
"""

import ast
import re
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PACKAGES = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["mypy"]["packages"]
ENGLISH = re.compile(r"^[A-Z][a-z]{2,}(?![a-z]*[A-Z_-])|[A-Za-z]{2} [a-z]|^ \(?[a-z]{2}|^[A-Za-z]{2,} $")
SEARCHES = {"startswith", "endswith", "removeprefix", "removesuffix", "partition", "rpartition", "index", "count"}
LOOKUPS = ("__startswith", "__istartswith", "__endswith", "__iendswith", "__contains", "__icontains")
QUOTED = r"""(?:"([^"]*)"|'([^']*)'|`([^`]*)`)"""
IN_TEMPLATES = [re.compile(rf"(?:[=!]=| in) {QUOTED}"), re.compile(rf"{QUOTED} (?:[=!]=|in|not in) ")]
IN_SCRIPTS = re.compile(rf"(?:[=!]==? |case |\.(?:startsWith|endsWith|includes)\(){QUOTED}")
KEYBOARD_KEYS = {"Enter", "Escape", "Tab", "Delete", "Backspace", "Home", "End"}

# These are read from files or stored data, so they are part of a format and are never reworded.
NOT_OUR_WORDS = {
    "core/exchange/formats.py": {" (imported)"},
    "core/tabular/reading.py": {"grand total"},
    "core/tabular/tags.py": {"and "},
    "lopa/importers/open_pha/__init__.py": {"Nodes", "Explicit"},
    "lopa/importers/open_pha/worksheet.py": {"Safeguards", "Drawings"},
    "operations/field/rates.py": {"Field experience of plant"},
    "sif_registry/exchange.py": {"Imported history: concluded in another installation."},
}


def _texts(node, constants):
    match node:
        case ast.Constant(str() as text):
            yield text
        case ast.JoinedStr(parts) | ast.Tuple(parts) | ast.List(parts) | ast.Set(parts):
            for part in parts:
                yield from _texts(part, constants)
        case ast.Name(name) if name in constants:
            yield from _texts(constants[name], {})


def _compared(node):
    match node:
        case ast.Compare(left, _, others):
            return [left, *others]
        case ast.Call(ast.Attribute(attr=method), [sought, *_]) if method in SEARCHES:
            return [sought]
        case ast.keyword(str() as name, value) if name.endswith(LOOKUPS):
            return [value]
        case ast.MatchValue(value):
            return [value]
    return []


def english_in_python(source):
    module = ast.parse(source)
    assignments = (node for node in module.body if isinstance(node, ast.Assign))
    constants = {name.id: node.value for node in assignments for name in node.targets if isinstance(name, ast.Name)}
    texts = (text for node in ast.walk(module) for side in _compared(node) for text in _texts(side, constants))
    return set(filter(ENGLISH.search, texts))


def english_in_template(source):
    conditions = re.findall(r"\{% (?:el)?if (.*?)%\}", source)
    texts = ("".join(found) for each in conditions for pattern in IN_TEMPLATES for found in pattern.findall(each))
    return set(filter(ENGLISH.search, texts))


def english_in_script(source):
    return set(filter(ENGLISH.search, map("".join, IN_SCRIPTS.findall(source)))) - KEYBOARD_KEYS


def found_in(paths, english_in):
    found = {path.relative_to(ROOT).as_posix(): english_in(path.read_text(encoding="utf-8")) for path in paths}
    return {name: texts for name, texts in found.items() if texts}


def test_python_compares_only_the_words_of_formats():
    paths = (path for package in PACKAGES for path in (ROOT / package).rglob("*.py") if "migrations" not in path.parts)
    assert found_in(paths, english_in_python) == NOT_OUR_WORDS


def test_templates_compare_no_english():
    assert found_in((ROOT / "templates").rglob("*.html"), english_in_template) == {}


def test_scripts_compare_no_english():
    assert found_in((ROOT / "static/js").rglob("*.js"), english_in_script) == {}


@pytest.mark.parametrize(
    ("english_in", "source"),
    [
        (english_in_python, 'message.startswith("This is blank")'),
        (english_in_python, 'label not in ("Plant", "Archived")'),
        (english_in_python, 'WAITING = "It is waiting"\nrows.filter(cause__startswith=WAITING)'),
        (english_in_python, 'label.removeprefix("Or ")'),
        (english_in_template, '{% if "Lifecycle tab" in reason %}'),
        (english_in_template, '{% elif row.type != "Other" %}'),
        (english_in_script, 'if (kind === "Gate") add();'),
    ],
)
def test_a_branch_on_english_is_found(english_in, source):
    assert english_in(source)
