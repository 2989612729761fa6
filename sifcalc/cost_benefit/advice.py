"""Which option to take, and what to know before taking it."""

from collections.abc import Iterator

from sifcalc.cost_benefit.appraisal import money
from sifcalc.cost_benefit.document import Option, Study
from sifcalc.cost_benefit.finding_texts import TEXTS
from sifcalc.documents import Json
from sifcalc.findings import INFO, WARNING, Finding


def findings(study: Study, options: list[Json]) -> Iterator[Finding]:
    for number, option in enumerate(study.options):
        yield from _about(study, option, options[number], f"options.{number}")
    if study.baseline.frequency > 1:
        yield TEXTS.finding("demand_rate_too_high", WARNING, "baseline")
    if study.baseline.expected_fatalities and not study.baseline.value_of_fatality:
        yield TEXTS.finding("fatalities_not_valued", WARNING, "baseline")
    if not study.count_spurious_trips:
        yield TEXTS.finding("spurious_trips_left_out", INFO)


def _about(study: Study, option: Option, figures: Json, path: str) -> Iterator[Finding]:
    name, band, allowed = option.name, option.probabilistic_sil, option.architecture_sil
    if band is not None and allowed is not None and allowed < band:
        key = "architecture_limits_sil" if allowed else "architecture_limits_sil.to_none"
        yield TEXTS.finding(key, WARNING, path, name=name, band=band, allowed=allowed)
    if option.meets_target is False:
        yield TEXTS.finding("misses_target", WARNING, path, name=name)
    net = figures["net_cost_per_fatality"]
    if not figures["pays"] and net is not None and net < study.baseline.value_of_fatality:
        yield TEXTS.finding("worth_it_for_safety", WARNING, path, name=name)
    for caution in option.cautions:
        yield TEXTS.finding("caution", WARNING, path, name=name, caution=caution)


def recommend(study: Study, options: list[Json], found: list[Finding]) -> tuple[str | None, str]:
    """The option with the highest positive net present value, among those that do not miss their target."""
    paying = [option for option in options if option["pays"]]
    fit = [option for option in paying if option["meets_target"] is not False]
    best = max(fit, key=lambda option: option["net_present_value"], default=None)
    if best:
        saved, cost = (f"{money(best[key])} {study.currency}".strip() for key in ("present_savings", "present_cost"))
        lead = f"{best['name']} is recommended: it saves {saved} for a cost of {cost}."
    elif paying:
        lead = "No option is recommended: those that pay miss their targets."
    else:
        lead = "No option pays for itself. That does not excuse a SIF that the risk criteria require."
    notes = [finding.message for finding in found if finding.code == "architecture_limits_sil"]
    return best["name"] if best else None, " ".join([lead, *notes])
