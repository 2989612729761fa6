import ast
import os
import re
import subprocess
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from django.apps import apps
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from core import extensions, panels
from core.hooking import Hook, Hooks
from core.imports.registry import declared_importers
from core.jobs.registry import job_kinds
from core.pages.records import RecordPages

ROOT = Path(__file__).parents[2]
REFERENCE = (ROOT / "docs/hooks.md").read_text(encoding="utf-8")


@cache
def sources():
    paths = (path for app in settings.PRODUCT_APPS for path in (ROOT / app).rglob("*.py"))
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path.read_text("utf-8")
        for path in paths
    }


def calls(node):
    return [ast.unparse(each.func) for each in ast.walk(node) if isinstance(each, ast.Call)]


def declared_hooks():
    """The module and name of each, and whether it is ordered."""
    for module, text in sources().items():
        if "core.hooking" in text:
            for node in ast.parse(text).body:
                if any(re.fullmatch(r"(\w+\.)?Hooks?(\[.*\])?", called) for called in calls(node)):
                    assert isinstance(node, ast.AnnAssign), f"{module}:{node.lineno} must give its hook a type"
                    yield module, node.target.id, "ordered=True" in ast.unparse(node.value)


def test_items_come_in_their_order_and_not_that_of_registration():
    hook = Hook(ordered=True)
    hook.register("c", order=30)
    hook.register_lazily(order=20)(lambda: ["b2", "b1"])
    hook.register("a", order=0)
    assert list(hook) == ["a", "b2", "b1", "c"]


@pytest.mark.parametrize("order", [None, 10])
def test_an_ordered_hook_refuses_an_order_that_is_missing_or_taken(order):
    hooks = Hooks(ordered=True)
    hooks["sif"].register("a", order=10)
    hooks["unit"].register("b", order=10)
    with pytest.raises(ImproperlyConfigured, match=r"Taken: \[10\]"):
        hooks["sif"].register("c", order=order)
    assert [list(hooks[key]) for key in ("sif", "unit", "device")] == [["a"], ["b"], []]


def test_a_lazy_registration_loads_once_when_first_read():
    hook, loads = Hook(), []

    @hook.register_lazily()
    def load():
        loads.append(1)
        yield "item"

    assert not loads
    assert [list(hook), list(hook), loads] == [["item"], ["item"], [1]]


def test_the_reference_lists_exactly_the_hooks_that_exist():
    rows = re.findall(r"^\| `(\w+)(?:\[.*?\])?` \| `([\w.]+)` \|.*\|( Yes)? \|$", REFERENCE, re.MULTILINE)
    assert sorted((module, name, bool(ordered)) for name, module, ordered in rows) == sorted(declared_hooks())


def test_the_reactions_run_in_the_order_that_the_reference_gives():
    running = [
        (str(each.order), f"{reaction.__module__}.{reaction.__name__}")
        for each in extensions.reactions.registrations
        for reaction in each.items
    ]
    assert running == re.findall(r"^\| (\d+) \| `([\w.]+)` \|", REFERENCE, re.MULTILINE)


def test_an_app_registers_only_in_its_hooks_module():
    allowed = {"core.hooking", *(f"{app}.hooks" for app in settings.PRODUCT_APPS)}
    found = [
        f"{module}: {called}"
        for module, text in sources().items()
        if module not in allowed and ".register" in text
        for called in calls(ast.parse(text))
        if re.search(r"\.register(_lazily)?$", called) and called not in ("router.register", "atexit.register")
    ]
    assert not found


def test_hooks_for_a_type_of_record_name_one_that_exists():
    types = {getattr(model, "record_type", None) for model in apps.get_models()}
    for hooks in (extensions.tabs, extensions.referrers, panels.notice_sources):
        assert {key for key, hook in hooks.items() if hook.registrations} <= types


def test_no_api_route_or_record_pages_are_left_unregistered():
    modules = [import_module(name) for name in sources() if "api" in name.split(".")]
    offered = [route for each in modules for name in ("routes", "urlpatterns") for route in getattr(each, name, [])]
    registered = list(extensions.api_routes)
    assert [route for route in offered if route not in registered] == []
    assert len(offered) == len(registered)

    def descendants(kind):
        return [each for child in kind.__subclasses__() for each in (child, *descendants(child))]

    for name, text in sources().items():
        if re.search(r"^class \w+\(\w+Pages\)", text, re.MULTILINE):
            import_module(name)
    written = {kind for kind in descendants(RecordPages) if hasattr(kind, "segment") and kind.__module__ in sources()}
    assert written == {type(pages) for pages in extensions.record_pages}


def test_no_two_importers_or_kinds_of_job_share_a_name():
    for names in ([each.key for each in declared_importers], [each.name for each in job_kinds]):
        assert len(names) == len(set(names))


def test_start_up_imports_no_pages_api_importers_or_compiler(tmp_path):
    code = "import django, sys; django.setup(); print(*sys.modules)"
    environment = os.environ | {"DJANGO_SETTINGS_MODULE": "config.settings", "SIFLINE_DATA": str(tmp_path)}
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, env=environment, text=True).split()
    own = [name for name in loaded if name.partition(".")[0] in set(settings.PRODUCT_APPS) - {"config"}]
    assert "operations.hooks" in own
    assert not {"numba", "rest_framework.views", "sif_registry.pages"} & set(loaded)
    assert not [name for name in own if re.search(r"(?<!^core)\.(api|views|urls|importers)$", name)]
