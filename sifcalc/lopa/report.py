"""The result of a `lopa` document."""

from collections.abc import Mapping
from typing import Any

from sifcalc.bands import denoise
from sifcalc.documents import ENGINE_VERSION
from sifcalc.lopa.credit import Claim, claimed_frequency
from sifcalc.lopa.document import Category, LopaDocument
from sifcalc.lopa.findings import LOW_DEMAND_LIMIT, findings_of
from sifcalc.lopa.risk import Risk
from sifcalc.lopa.rules import read
from sifcalc.units import format_required_rrf, format_scientific


def calculate(data: Mapping[str, Any]) -> dict[str, Any]:
    """The governing category's figures, with every category's under `categories`."""
    document = read(data)
    categories = document.categories or [Category(name="All", tolerable_frequency=document.tolerable_frequency or 0)]
    risks = [Risk.of(document, category) for category in categories]
    worst = min(risks, key=lambda risk: (risk.required_pfh or 0.0, -risk.required_rrf))
    each = [{"name": risk.category.name, "governs": risk is worst, **_figures(risk)} for risk in risks]
    demand_rate = max(risk.demand_rate for risk in risks)
    allowed = worst.required_pfh or worst.required_pfd
    return {
        "kind": "lopa",
        "name": document.name,
        "engine_version": ENGINE_VERSION,
        "mode": document.mode,
        "pfh_rule": None if document.low_demand else document.pfh_rule,
        "sum_causes": document.sum_causes,
        "verdict": _verdict(document, worst),
        "governing_category": worst.category.name if document.categories else None,
        **_figures(worst),
        # A cause that defeats the SIF can leave another category intolerable than the one that governs.
        "tolerable": None if worst.achieved is None else all(figures["tolerable"] for figures in each),
        "demand_rate": demand_rate,
        "demand_mode": "high_demand" if demand_rate > LOW_DEMAND_LIMIT else "low_demand",
        "budget": {role: denoise(share * allowed) for role, share in document.budget or () if share is not None},
        "categories": each,
        "findings": [finding.as_json() for finding in findings_of(document, risks, worst)],
    }


def _figures(risk: Risk) -> dict[str, Any]:
    steps = risk.waterfall()
    residual = None if risk.achieved is None else steps[-1]["frequency"]
    return {
        "severity": risk.category.severity,
        "tolerable_frequency": risk.category.tolerable_frequency,
        "unmitigated_frequency": risk.total(row.frequency * row.enabling * row.modifiers for row in risk.rows),
        "mitigated_frequency": risk.mitigated,
        "required_pfd": risk.required_pfd,
        "required_rrf": risk.required_rrf,
        "required_pfh": risk.required_pfh,
        "required_sil": risk.required_sil,
        "residual_frequency": residual,
        "tolerable": None if residual is None else residual <= denoise(risk.category.tolerable_frequency),
        "waterfall": steps,
        "causes": [
            {
                "name": cause.name,
                "claimed_frequency": claimed_frequency(cause),
                "frequency": row.frequency,
                "enabling_probability": denoise(row.enabling),
                "modifier_probability": denoise(row.modifiers),
                "demand_rate": denoise(row.demand_rate),
                "mitigated_frequency": denoise(row.mitigated),
                "required_rrf": denoise(row.mitigated / risk.category.tolerable_frequency),
                "layers": [_claim(claim) for claim in row.claims],
            }
            for cause, row in zip(risk.document.causes, risk.rows, strict=True)
        ],
    }


def _claim(claim: Claim) -> dict[str, Any]:
    return {
        "name": claim.name,
        "id": claim.layer.id,
        "type": claim.layer.type,
        "after_sif": claim.layer.after_sif,
        "applies": claim.applies,
        "claimed_pfd": claim.claimed,
        "credited_pfd": claim.credited,
        "credited": claim.credited < 1,
        "findings": [finding.code for finding in claim.findings],
    }


def _verdict(document: LopaDocument, worst: Risk) -> str:
    sil = f"SIL {worst.required_sil}" if worst.required_sil else "below SIL 1"
    if worst.required_pfh is not None:
        text = f"The SIF must reach PFH {format_scientific(worst.required_pfh)} /h ({sil})."
    elif worst.required_rrf > 1:
        text = f"The SIF must reach RRF {format_required_rrf(worst.required_rrf)} ({sil})."
    else:
        return "The risk is tolerable without a SIF."
    if len(document.categories) > 1:
        text += f" {worst.category.name} governs."
    return f"{text} Reconsider the process." if worst.required_sil > 3 else text
