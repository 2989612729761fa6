"""Whether a scenario rests on criteria that are only examples."""

from lopa.models.criteria import Category
from lopa.models.scenarios import NO_CONSEQUENCE, Scenario


def example_categories(**narrowing: object) -> dict[str, str]:
    """Names by the keys of `Scenario.severities`."""
    return {
        str(pk): name for pk, name in Category.objects.filter(is_example=True, **narrowing).values_list("pk", "name")
    }


def caution_on(scenario: Scenario, examples: dict[str, str]) -> str:
    names = [name for key, name in examples.items() if scenario.severities.get(key, NO_CONSEQUENCE) != NO_CONSEQUENCE]
    return f"rests on example criteria that the plant has not adopted: {', '.join(names)}." if names else ""
