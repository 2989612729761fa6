"""A HAZOP around the heater of the HDS study. The study has one hazard; all else here is invented, and says so."""

from datetime import timedelta

from django.utils import timezone

from core.changes import SYSTEM
from core.models import Plant
from core.services.records import save_record
from demo.records import add
from sif_registry.models import Hazard, HazopNode, Recommendation

INVENTED = "(invented example)"
# Node, guide word, parameter, title, causes, consequence, safeguards, severity level.
HAZARDS = {
    "H-105-02": (
        *("N-105-01", "No", "flow", "Loss of feed through the heater"),
        "The feed pump trips.\nThe feed control valve fails closed.",
        "The tubes coke and may rupture.",
        "Low-flow alarm with operator response.\nTube skin temperature alarms.",
        4,
    ),
    "H-105-03": (
        *("N-105-02", "Less", "pressure", "Burners go out"),
        "The fuel gas supply fails.\nThe fuel gas strainer blocks.",
        "Unburnt gas collects in the firebox when the supply returns, and may explode.",
        "Pilot burners on a separate supply.\nLow-pressure alarm.",
        5,
    ),
    "H-105-04": (
        *("N-105-02", "As well as", "liquid", "Condensate reaches the burners"),
        "The knock-out drum is not drained.",
        "Burning liquid spills under the heater.",
        "High-level alarm on the drum.",
        3,
    ),
}
SEVERITIES = {3: "Serious", 4: "Major", 5: "Catastrophic"}
# Hazard, text, owner, days until due, status.
RECOMMENDATIONS = (
    ("H-105-01", "Stroke the fuel gas valves yearly.", "Instrument engineer", -90, "done"),
    ("H-105-02", "Assess a low-flow trip by LOPA.", "Process safety engineer", -14, "in_progress"),
    ("H-105-03", "Consider flame detection on each burner.", "Process engineer", 60, "open"),
)


def load_hazop(plant: Plant) -> None:
    published = Hazard.objects.get(plant=plant, reference="H-105-01")
    unit, today = published.unit, timezone.localdate()
    nodes = {
        reference: add(
            HazopNode, plant, reference=reference, name=f"{name} {INVENTED}", design_intent=intent, unit=unit
        )
        for reference, name, intent in (
            ("N-105-01", "Reactor heater 105-F-502", "Heat the feed to the reactor's inlet temperature."),
            ("N-105-02", "Fuel gas to the heater", "Supply dry fuel gas to the burners at a steady pressure."),
        )
    }
    published.node, published.guide_word, published.parameter = nodes["N-105-01"], "More", "temperature"
    published.severity_level = 4  # the worst of its severities by category
    hazards = {published.reference: save_record(published, by=SYSTEM, reason="Placed in its HAZOP node.")}
    for reference, (node, word, parameter, title, cause, consequence, safeguards, level) in HAZARDS.items():
        hazards[reference] = add(
            Hazard,
            plant,
            reference=reference,
            title=f"{title} {INVENTED}",
            unit=unit,
            node=nodes[node],
            guide_word=word,
            parameter=parameter,
            cause=cause,
            consequence=consequence,
            safeguards=safeguards,
            severity=SEVERITIES[level],
            severity_level=level,
        )
    for number, (hazard, text, owner, days, status) in enumerate(RECOMMENDATIONS, 1):
        follow_up = {"owner": owner, "due_date": today + timedelta(days), "status": status}
        add(
            Recommendation,
            plant,
            reference=f"R-105-0{number}",
            hazard=hazards[hazard],
            text=f"{text} {INVENTED}",
            **follow_up,
        )
