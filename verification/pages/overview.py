"""The plant overview. Counts come from SQL and every table is bounded, so its cost hardly grows with the plant."""

from collections import Counter
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from django.db.models import QuerySet

from core.concerns import Axis
from core.models import AuditEvent, Membership, Plant, Unit
from core.models.audit import DESIGN_CHANGES
from core.pages import PlantView
from core.pages.base import Crumb
from core.pages.navigation import optional_url
from core.panels import overview_panels
from core.roles import Role
from sif_registry.models import DeviceModel, Hazard, Instrument, Sif
from sif_registry.verdicts import Verdicts, judge_of, verdicts_of
from verification.charts import margin_chart
from verification.figures import IN_DOUBT, PFD, PFH, measure_of
from verification.models import Standing, Status
from verification.pages.standings import least_margin, live_standings, tally, with_verdict


class Tile(NamedTuple):
    counted: str
    tone: str
    label: str
    meaning: str
    query: str  # of the SIF list


ATTENTION_ROWS = 8
CHART_ROWS = 12
UNIT_ROWS = 12
RECENT_EVENTS = 8
SHOWN_RECORDS = {model.record_type: model for model in (Sif, DeviceModel, Instrument, Hazard, Unit)}
# A pass in doubt is counted apart from the passes.
TILES = (
    Tile(Status.PASS, "pass", "Passing", "Meet their requirement as designed", "status=pass&doubtful=no"),
    Tile(IN_DOUBT, "warning", "In doubt", "Pass, but have an error", "doubtful=yes"),
    Tile(Status.FAIL, "fail", "Failing", "Miss the required figure, SIL or time", "status=fail"),
    Tile(Status.INCOMPLETE, "incomplete", "Incomplete", "Lack inputs for a verdict", "status=incomplete"),
    Tile(Status.OUTDATED, "outdated", "Out of date", "Being verified after a change", "status=outdated"),
)


@dataclass
class UnitRow:
    pk: int | None
    code: str | None
    name: str | None
    counts: Counter[str] = field(default_factory=Counter)

    @property
    def by_tile(self) -> list[tuple[Tile, int]]:
        return [(tile, self.counts[tile.counted]) for tile in TILES]

    @property
    def urgency(self) -> tuple[int, int, bool, str]:
        return -self.counts[Status.FAIL], -self.counts[Status.INCOMPLETE], self.pk is None, self.code or ""


class OverviewView(PlantView):
    template_name = "verification/overview.html"

    def breadcrumbs(self) -> list[Crumb]:
        return []

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        standings = live_standings([self.plant.pk])
        units = _by_unit(standings)
        counts = sum((unit.counts for unit in units), Counter[str]())
        context |= {
            "total": counts.total(),
            "can_write": self.can(Role.ENGINEER),
            "changes": self.recent_changes(),
            "panels": overview_panels(self.request, self.plant),
        }
        if not units:
            return super().get_context_data(has=self.first_steps_done(), **context)
        attention, attention_count = _needing_attention(self.plant)
        return super().get_context_data(
            tiles=[(tile, counts[tile.counted]) for tile in TILES],
            attention=attention,
            attention_count=attention_count,
            charts=_charts(standings),
            charted=CHART_ROWS,
            judged=counts[Status.PASS] + counts[IN_DOUBT] + counts[Status.FAIL],
            units=units[:UNIT_ROWS],
            unit_count=len(units),
            **context,
        )

    def first_steps_done(self) -> dict[str, bool]:
        plant = self.plant
        return {
            "defaults": None not in (plant.proof_test_interval, plant.repair_time, plant.mission_time),
            "members": Membership.objects.filter(plant=plant, role=Role.APPROVER).exists(),
            # From the trail, since the criteria belong to an app above this one.
            "criteria": AuditEvent.objects.filter(chain=plant.pk, record_type="risk-category").exists(),
            "hazards": Hazard.objects.filter(plant=plant, archived=False).exists(),
            "devices": DeviceModel.objects.filter(plant=plant, archived=False).exists(),
        }

    def recent_changes(self) -> list[tuple[AuditEvent, str, str]]:
        """What people did. The verifications that followed would crowd it out."""
        events = AuditEvent.objects.filter(DESIGN_CHANGES, chain=self.plant.pk)
        return [
            (
                event,
                str(SHOWN_RECORDS[event.record_type]._meta.verbose_name),
                optional_url(f"{event.record_type}-history", self.plant.code, event.record_id),
            )
            for event in events.defer("detail").order_by("-sequence")[:RECENT_EVENTS]
        ]


def _by_unit(standings: QuerySet[Standing]) -> list[UnitRow]:
    rows: dict[int | None, UnitRow] = {}
    for unit, status, doubtful, sifs in tally(standings, "unit"):
        row = rows.setdefault(unit, UnitRow(unit, None, None))
        row.counts[IN_DOUBT if doubtful else status] += sifs
    for pk, code, name in Unit.objects.filter(pk__in=list(filter(None, rows))).values_list("pk", "code", "name"):
        rows[pk].code, rows[pk].name = code, name
    return sorted(rows.values(), key=lambda row: row.urgency)


def _needing_attention(plant: Plant) -> tuple[list[tuple[Sif, Verdicts]], int]:
    """The most urgent of the SIFs that are not plain passes on both axes, and how many there are in all."""
    designed, operated = (judge_of(axis).needing_attention(plant.pk) for axis in Axis)
    firsts = [list(ids[:ATTENTION_ROWS]) for ids in (designed, operated)]
    sifs = Sif.objects.filter(pk__in=chain(*firsts)).select_related("plant").defer("design").in_bulk()
    judged = verdicts_of(sifs.values())
    order = sorted(dict.fromkeys(chain(*firsts)), key=lambda pk: _urgency(judged[pk]))
    count = designed.order_by().union(operated.order_by()).count() if sifs else 0
    return [(sifs[pk], judged[pk]) for pk in order[:ATTENTION_ROWS]], count


def _urgency(verdicts: Verdicts) -> int:
    return min(0 if each.status == Status.FAIL else 1 if each.doubtful else 2 for each in verdicts)


def _charts(standings: QuerySet[Standing]) -> list[dict[str, Any]]:
    chosen = list(least_margin(with_verdict(standings, Status.PASS, Status.FAIL), CHART_ROWS))
    by_measure = ((measure, [sif for sif in chosen if measure_of(sif.mode) is measure]) for measure in (PFD, PFH))
    return [margin_chart(rows, measure) for measure, rows in by_measure if rows]
