import pytest

from core.jobs import enqueue
from core.jobs.registry import JobKind, job_kinds
from tests.core.jobs import kinds as _declared  # noqa: F401
from tests.hooks import for_this_test


@pytest.fixture
def start(plant, engineer, monkeypatch):
    """Enqueue a kind by its name, or a function as a kind of its own."""
    for_this_test(monkeypatch, job_kinds)
    temporary = []

    def start_job(kind="test.add", arguments=None, **options):
        if callable(kind):
            temporary.append(f"test.temporary{len(temporary)}")
            job_kinds.register(JobKind(temporary[-1], kind))
            kind = temporary[-1]
        options = {"plant": plant, "by": engineer, "title": "Add up"} | options
        return enqueue(kind, arguments=arguments or {"terms": [2, 3]}, **options)

    return start_job
