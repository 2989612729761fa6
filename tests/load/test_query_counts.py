"""The requests that the load benchmark times take the same queries in a small plant and a larger one."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from benchmarks.load.pages import PAGES, WITHOUT_TARGET
from benchmarks.load.plant import check_copies, make_plant
from core.models import User
from sif_registry.models import Sif
from tests.core.api.clients import ANY_VERSION, api_for

QUERIES = {
    "Save": 99,
    "SIF list": 25,
    "SIF list, API": 23,
    "Plant overview": 35,
    "Dashboard": 18,
    "SIF page": 29,
    "SIF list, failing only": 25,
    "SIF list, sorted by figure": 25,
    "SIF list, API, all plants": 22,
    "A SIF's history": 8,
    "Audit trail": 11,
    "Audit trail of one person": 11,
    "Inbox": 8,
    "Search": 27,
}


def queries_of(request, *arguments, **options):
    with CaptureQueriesContext(connection) as queries:
        assert request(*arguments, **options).status_code == 200
    # Only PostgreSQL takes the write lock with a query.
    return sum("pg_advisory" not in query["sql"] for query in queries)


@pytest.mark.parametrize("sifs", [20, 35])
def test_query_counts_are_pinned(db, client_for, sifs):
    check_copies(make_plant(sifs, originals=5))
    user = User.objects.get(username="engineer")
    browser, api = client_for(user), api_for(user)
    in_design, in_service = Sif.objects.values_list("pk", flat=True)[:2]
    api.get("/api/v1/me/")  # a token's first use is recorded
    counts = {"Save": queries_of(api.patch, f"/api/v1/sifs/{in_design}/", {"target_rrf": 150}, headers=ANY_VERSION)}
    for name, path in (PAGES | WITHOUT_TARGET).items():
        address = path.format(sif=in_service).replace("person7", "(system)")
        counts[name] = queries_of((api if path.startswith("/api/") else browser).get, address)
    assert counts == QUERIES
