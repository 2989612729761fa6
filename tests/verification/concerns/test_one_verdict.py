"""The contract: every concern code is raised on a SIF, and every surface gives that SIF the same verdict."""

import re
from pathlib import Path
from unittest import mock

import pytest
from django.urls import reverse

import sifcalc.sif
from core.concerns import sif_concerns
from core.roles import Role
from reports.pdf import control
from sif_registry.models import Sif
from sif_registry.revisions import services
from sif_registry.verdicts import verdict_of
from tests.access.routes import all_routes
from tests.core.api.clients import api_for
from tests.factories import make_user, result_of
from tests.verification.concerns.recipes import all_recipes
from tests.verification.concerns.recipes.calculation import ONLY_IN_DOCUMENTS
from tests.verification.concerns.recipes.operation import doubtful_design
from tests.verification.concerns.surfaces import SURFACES, Reader, strings_in

RECIPES = all_recipes()
CODES = {*sif_concerns, *sifcalc.sif.FINDING_CODES}
DOCS = Path(__file__).parents[3] / "docs"
PLAIN_PASS = re.compile(r"\bPasses\b(?!, in doubt)")
# These say "Passes" of something else: a choice in a filter, or a design that is only proposed.
OF_SOMETHING_ELSE = {"sif-list", "as-operated-list", "api:schema"}
# The trail quotes the verdict of each verification.
RECORDS_OF_THE_PAST = {"trail", "sif-history", "api:audit-events-list", "api:changes", "api:sifs-history"}


def reader_of(sif, client_for):
    user = make_user("reader", sif.plant, Role.ENGINEER, Role.AUDITOR)
    revision = services.start_revision(sif, by=user, summary="For approval")
    sif = Sif.objects.select_related("plant").get(pk=sif.pk)
    return Reader(sif, revision, verdict_of(sif), client_for(user), api_for(user))


def test_every_code_has_a_recipe():
    assert not sif_concerns.keys() & sifcalc.sif.FINDING_CODES
    assert {code for codes in RECIPES.values() for code in codes} == CODES - ONLY_IN_DOCUMENTS


def test_every_code_is_in_the_manual():
    manual = "".join(
        (DOCS / name).read_text(encoding="utf-8")
        for name in ("concerns.md", "documents.md", "limits.md", "response-time.md")
    )
    assert [code for code in sorted(CODES) if f"`{code}`" not in manual] == []


@pytest.mark.parametrize("recipe", RECIPES, ids=lambda recipe: recipe.__name__)
def test_every_surface_gives_the_same_verdict(plant, client_for, recipe):
    reader = reader_of(recipe(plant), client_for)
    assert set(RECIPES[recipe]) <= {concern.code for concern in reader.verdicts.concerns}
    for verdict in reader.verdicts:
        assert (verdict.label == "Passes") == (verdict.status == "pass" and not verdict.errors)
        assert verdict.status != "fail" or verdict.errors
    for check in SURFACES:
        check(reader)


def test_no_route_gives_a_verdict_outside_the_contract(plant, client_for):
    """Every route is opened on a SIF that passes in doubt on both axes."""
    reader = reader_of(doubtful_design(plant), client_for)
    assert [verdict.doubtful for verdict in reader.verdicts] == [True, True]
    records = {"sif": reader.sif, "revision": reader.revision, "result": result_of(reader.sif)}
    said = {}
    for name, arguments, methods in all_routes():
        record = records.get(re.split("s?(?:-|$)", name.removeprefix("api:"))[0])
        known = {"plant": plant.code, "code": plant.code} | ({"pk": record.pk} if record else {})
        if "get" in methods and set(arguments) <= set(known) and name != "api:unknown":
            client = reader.api if name.startswith("api:") else reader.browser
            with mock.patch.object(control, "typeset", lambda report, _: " ".join(strings_in(vars(report))).encode()):
                response = client.get(reverse(name, kwargs={key: known[key] for key in arguments}))
                said[name] = response.getvalue().decode(errors="replace")
    covered = {route for routes in SURFACES.values() for route in routes}
    assert covered - {"sif-editor-preview"} <= said.keys()
    unlisted = {name for name, text in said.items() if "Passes, in doubt" in text} - covered - RECORDS_OF_THE_PAST
    plain = {name for name, text in said.items() if PLAIN_PASS.search(text)} - OF_SOMETHING_ELSE
    assert (sorted(unlisted), sorted(plain)) == ([], [])
