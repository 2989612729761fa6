"""What import-linter and the wheel cannot check of their own settings."""

import ast
import tomllib

from tests.processes import CHECKOUT

TOOLS = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["tool"]


def imported_at_run_time(node):
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return
    if isinstance(node, ast.ImportFrom):
        yield node.module
        yield from (f"{node.module}.{alias.name}" for alias in node.names)
    elif isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    for child in ast.iter_child_nodes(node):
        yield from imported_at_run_time(child)


def test_an_import_that_a_contract_excuses_serves_only_annotations():
    excused = {each for contract in TOOLS["importlinter"]["contracts"] for each in contract.get("ignored_imports", ())}
    assert excused
    for importer, imported in (each.split(" -> ") for each in excused):
        tree = ast.parse((CHECKOUT / f"{importer.replace('.', '/')}.py").read_text())
        assert imported not in imported_at_run_time(tree), f"{importer} imports {imported} as it runs."


def test_every_package_is_shipped_typed_and_linted():
    packages = {path.parent.name for path in CHECKOUT.glob("*/__init__.py")} - {"tests", "benchmarks"}
    linter = TOOLS["importlinter"]
    (circles,) = (each for each in linter["contracts"] if each["type"] == "acyclic_siblings")
    wheel = TOOLS["hatch"]["build"]["targets"]["wheel"]
    for listed in (wheel["packages"], TOOLS["mypy"]["packages"], linter["root_packages"], circles["ancestors"]):
        assert set(listed) == packages
