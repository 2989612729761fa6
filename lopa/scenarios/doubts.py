"""The errors that keep a scenario's tolerable risk from being relied on, wherever it is shown."""

from collections.abc import Iterator

from core.concerns import Severity
from lopa.models.scenarios import Layer, Scenario
from lopa.scenarios.figures import doubts_about_figure
from lopa.scenarios.hazards import short_of_their_hazards
from lopa.scenarios.results import verification_of
from sifcalc.documents import Json
from verification.models import current_result


def needs_a_sif(output: Json) -> bool:
    return bool(output["required_pfh"] is not None or output["required_rrf"] > 1)


def doubts_about_risk(scenario: Scenario, output: Json) -> list[str]:
    found = [each["message"] for each in output["findings"] if each["severity"] == Severity.ERROR]
    if scenario.sif_id and (verified := verification_of(scenario)):
        # The errors in this scenario's layers and severity are stored with its SIF's result.
        address = scenario.get_absolute_url() if scenario.pk else None
        found += [each.message for each in verified.as_designed.errors if each.url == address]
        if needs_a_sif(output):
            found += [each.message for each in doubts_about_figure(verified)]
    else:
        found += [f"It credits {words}" for words in sif_layers_in_doubt(output)]
        if (short := short_of_their_hazards([scenario]).get(scenario.pk)) and short.severity_is_worse:
            found.append(f"This scenario {short.words}")
    return list(dict.fromkeys(found))


def credited_layer_ids(output: Json) -> set[int]:
    claims = (claim for category in output["categories"] for cause in category["causes"] for claim in cause["layers"])
    return {claim["id"] for claim in claims if claim["credited"]}


def sif_layers_in_doubt(output: Json) -> Iterator[str]:
    """Each ends a sentence such as "It credits"."""
    layers = Layer.objects.filter(pk__in=credited_layer_ids(output)).select_related("sif__standing__result")
    for layer in layers.exclude(sif=None):
        if layer.sif and (result := current_result(layer.sif)) and (doubts := doubts_about_figure(result)):
            yield f"{layer.sif}, whose figure is in doubt. {doubts[0].message}"
