"""A unit's cause-and-effect matrix: a row for each measurement of each SIF, and a column for each output tag."""

from typing import Any

from django.db.models import Q

from core.models import Unit
from sif_registry.models import Instrument, Sif, SifPart
from sif_registry.models.srs import Srs
from sif_registry.schemas.design import Design
from sif_registry.srs.points import points_of

ACTS = "X"  # where the SRS does not say how
CAUSE_COLUMNS = {"sif": "SIF", "name": "Cause", "service": "Service", "voting": "Vote", "trip": "Trips"}


def cause_and_effect(unit: Unit) -> dict[str, Any]:
    """Covers the unit's live SIFs, and others that use its instruments. Each cause has one `actions` cell an effect."""
    using = SifPart.objects.filter(instrument__unit=unit).values("sif")
    sifs = Sif.objects.filter(Q(unit=unit) | Q(pk__in=using), plant=unit.plant_id, archived=False)
    services = dict(Instrument.objects.filter(plant=unit.plant_id).values_list("tag", "service"))
    effects: dict[tuple[str, str], dict[str, str]] = {}
    causes: list[dict[str, Any]] = []
    for sif in sifs.select_related("plant", "srs"):
        points = points_of(sif, getattr(sif, "srs", None) or Srs())
        actions: dict[tuple[str, str], list[str]] = {}
        for output in points["outputs"]:
            columns = {(tag, ""): {"name": tag, "service": services[tag]} for tag in output.tags}
            if not output.fully_tagged:  # nothing shows that two SIFs share an untagged device
                columns[output.name, sif.tag] = {"name": output.name, "service": f"Untagged, in {sif.tag}"}
            effects |= columns
            for key in columns:
                actions.setdefault(key, []).append(output.row.action or ACTS)
        manual = any(part.role == "operator" for part in Design.read(sif.design).subsystems)
        shared = {"sif": sif.tag, "sif_id": sif.pk, "through_operator": manual, "actions": actions}
        rows = [
            {
                "name": point.name,
                "tags": list(point.tags),
                "service": point.service,
                "voting": point.voting,
                "trip": point.row.setting,
            }
            for point in points["measurements"]
            if point.row.trips != "relay"
        ]
        blank = {"name": "No measurement yet", "tags": [], "service": "", "voting": "", "trip": ""}
        causes += [row | shared for row in rows or [blank]]
    order = sorted(effects)
    for cause in causes:
        cause["actions"] = [" / ".join(dict.fromkeys(cause["actions"].get(key, ()))) for key in order]
    return {"unit": unit.code, "effects": [effects[key] for key in order], "causes": causes}


def as_table(matrix: dict[str, Any]) -> tuple[list[str], list[list[Any]]]:
    effects = [f"{item['name']} ({item['service']})" if item["service"] else item["name"] for item in matrix["effects"]]
    rows = [
        [*(cause[key] for key in CAUSE_COLUMNS), ", ".join(cause["tags"]), cause["through_operator"], *cause["actions"]]
        for cause in matrix["causes"]
    ]
    return [*CAUSE_COLUMNS.values(), "Tags", "Through the operator", *effects], rows
