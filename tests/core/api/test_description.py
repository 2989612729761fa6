"""The OpenAPI description, its page, and the endpoints for calculation documents."""

import pytest
from django.core.management import call_command
from jsonschema import Draft202012Validator

from core.api.views import EXAMPLE_DOCUMENT
from tests.core.api.clients import api_for, refusal


@pytest.mark.slow
def test_the_description_is_valid_openapi_without_warnings(db, tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=str(tmp_path / "schema.yaml"))
    assert "/api/v1/units/{id}/restore/" in (tmp_path / "schema.yaml").read_text(encoding="utf-8")


def test_the_description_tells_of_filters_versions_and_errors(api):
    paths = api.get("/api/v1/schema/").json()["paths"]
    listing, patch = paths["/api/v1/units/"]["get"], paths["/api/v1/units/{id}/"]["patch"]
    assert {"plant", "archived", "code", "search", "ordering", "page"} <= {p["name"] for p in listing["parameters"]}
    assert "If-Match" in {parameter["name"] for parameter in patch["parameters"]}
    assert all("4XX" in operation["responses"] for path in paths.values() for operation in path.values())


def test_a_read_only_token_may_calculate(engineer):
    result = api_for(engineer, read_only=True).post("/api/v1/calculate/", EXAMPLE_DOCUMENT).json()
    assert result["pfd_avg"] == pytest.approx(500e-9 * 8760 / 2, rel=2e-3)  # λτ/2, within its second-order term


def test_a_refused_document_names_the_place(api):
    errors = refusal(api.post("/api/v1/calculate/", EXAMPLE_DOCUMENT | {"mission_time": "-1 y"}), 400)
    assert list(errors) == ["mission_time"]
    refusal(api.post("/api/v1/calculate/"), 400)


def test_the_example_document_fits_the_published_schema(api):
    assert Draft202012Validator(api.get("/api/v1/document-schemas/sif/").json()).is_valid(EXAMPLE_DOCUMENT)
    refusal(api.get("/api/v1/document-schemas/poem/"), 404)


@pytest.mark.browser
def test_the_documentation_page_works_offline_and_can_post(page, sign_in, engineer):
    sign_in(engineer)
    page.goto("/api/v1/docs/#/calculate/calculate_create")
    page.get_by_role("button", name="Try it out").click()
    with page.expect_response("**/calculate/") as answer:
        page.get_by_role("button", name="Execute").click()
    assert answer.value.json()["meets_target"] is True
