"""The quick tier: a fixed number of light tests, taken from each file in turn, so new tests do not lengthen it."""

import zlib
from collections import defaultdict

import pytest

SIZE = 300  # keep it above the number of test files
HEAVY_FIXTURES = {"live_server", "transactional_db", "page", "sifline", "demo", "full_plant"}


def is_light(item):
    database = item.get_closest_marker("django_db")
    return not (
        HEAVY_FIXTURES.intersection(getattr(item, "fixturenames", ()))
        or (database and database.kwargs.get("transaction"))
        or any(map(item.get_closest_marker, ("slow", "postgres", "redis")))
    )


def choose(names, size):
    """One test of each file, then a second, and so on. Every function has its turn before any has a second case."""
    files = defaultdict(list)
    # By hash, so that a new test seldom displaces more than one other.
    for name in sorted(names, key=lambda name: zlib.crc32(name.encode())):
        files[name.partition("::")[0]].append(name)
    turns = []
    for tests in files.values():
        cases = defaultdict(list)
        for name in tests:
            cases[name.partition("[")[0]].append(name)
        for turn, function in enumerate(cases.values()):
            turns += [(case, turn, name) for case, name in enumerate(function)]
    return {name for *_, name in sorted(turns)[:size]}


@pytest.hookimpl(tryfirst=True)  # before -m selects
def pytest_collection_modifyitems(items):
    chosen = choose([item.nodeid for item in items if is_light(item)], SIZE)
    for item in items:
        if item.nodeid in chosen:
            item.add_marker("quick")
