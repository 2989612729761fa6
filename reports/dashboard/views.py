from calendar import month_abbr
from dataclasses import dataclass
from typing import Any

from django.core.paginator import Paginator
from django.urls import reverse

from core import charts
from core.concerns import Concern, Severity, Source
from core.models import Plant
from core.pages import PlantView
from core.pages.base import Crumb, SignedInView
from operations.field.rates import plant_experience
from operations.field.standings import CONTRADICTING
from operations.models import Kind
from operations.operated.contradictions import contradictions
from reports.dashboard.summary import AS_OPERATED, DEVICE_YEARS, Summary, plants_of, summarise
from sif_registry.models import Sif
from sifcalc.documents import Json
from verification.figures import achieved_text, required_text, sil_text

TEMPLATE = "reports/dashboard/dashboard.html"
WARNINGS_A_PAGE = 100


@dataclass(frozen=True)
class Tile:
    count: str
    label: str
    icon: str
    tone: str  # once the count is above zero
    notes: tuple[tuple[str, str], ...] = ()  # other counts, shown once they are above zero


TILES = (
    Tile(
        "failing",
        "Failing as designed",
        "target",
        "fail",
        (("outdated", "out of date"), ("incomplete", "incomplete"), ("in_doubt", "in doubt")),
    ),
    Tile(
        "failing_as_operated",
        "Failing as operated",
        "activity",
        "fail",
        (
            ("in_doubt_as_operated", "in doubt"),
            ("degraded", "degraded"),
            ("not_assessable", "with no figure"),
            ("awaiting_assessment", "being assessed"),
        ),
    ),
    Tile("overdue_tests", "Overdue tests", "clock", "fail", (("undated_tests", "with no due date"),)),
    Tile("open_bypasses", "Open bypasses", "ban", "outdated", (("overdue_bypasses", "past the time limit"),)),
    Tile("demands", "Demands", "bolt", "", (("failed_demands", "not fully met"),)),
    Tile("spurious_trips", "Spurious trips", "player-stop", ""),
    Tile("failures", "Failures", "tool", "", (("unrepaired_failures", "not repaired"),)),
)
# The list behind each count: its route and filters.
LISTS = {
    "failing": ("sif-list", "status=fail"),
    "outdated": ("sif-list", "status=outdated"),
    "incomplete": ("sif-list", "status=incomplete"),
    "in_doubt": ("sif-list", "doubtful=yes"),
    **{name: ("as-operated-list", f"state={state}") for name, state in AS_OPERATED.items()},
    "in_doubt_as_operated": ("as-operated-list", "state=in_doubt"),
    "overdue_tests": ("test-schedule", "state=overdue"),
    "undated_tests": ("test-schedule", "state=unknown"),
    "open_bypasses": ("bypass-list", "state=active"),
    "overdue_bypasses": ("bypass-list", "state=overdue"),
    "demands": ("demand-list", "kind=demand&since={since}"),
    "failed_demands": ("demand-list", "kind=demand&since={since}"),
    "spurious_trips": ("demand-list", "kind=spurious&since={since}"),
    "failures": ("failure-list", "since={since}"),
    "unrepaired_failures": ("failure-list", "state=open"),
}


def _tiles(summary: Summary, counts: dict[str, int], plant: Plant | None) -> list[Json]:
    def url(name: str) -> str:
        route, query = LISTS[name]
        return f"{reverse(route, args=[plant.code])}?{query.format(since=summary.since)}" if plant else "#plants"

    return [
        {
            "tile": tile,
            "count": counts[tile.count],
            "url": url(tile.count),
            "notes": [(counts[name], words, url(name)) for name, words in tile.notes if counts[name]],
        }
        for tile in TILES
    ]


def _demand_chart(months: list[Json]) -> Json | None:
    series = {"demands": ("Demands", "#1f5fa8"), "spurious_trips": ("Spurious trips", "#c98a1b")}
    if not (most := max(sum(month[name] for name in series) for month in months)):
        return None
    labels = [month_abbr[int(month["month"][-2:])] for month in months]
    bars = [
        charts.bars(label, labels, [month[name] for month in months], marker={"color": colour})
        for name, (label, colour) in series.items()
    ]
    y = charts.axis("Events", dtick=1) if most < 6 else charts.axis("Events")
    return charts.figure(bars, x=charts.axis(type="category"), y=y, barmode="stack", showlegend=True)


def _shown(summary: Summary, plant: Plant | None) -> Json:
    def placed(rows: list[Json]) -> list[Json]:
        return [row | {"plant": summary.plants[row["plant"]]} for row in rows]

    short = placed(summary.short_of_target)
    for row in short:
        row["required"] = required_text({key: row[f"required_{key}"] for key in ("sil", "rrf", "pfh")}, row["mode"])
        figure = achieved_text(row["mode"], row["pfd_avg"], row["pfh"], row["required_rrf"], row["pfh_conditional"])
        row["achieved"] = f"{sil_text(row['sil'])}, {figure}"
    totals = summary.totals
    tiles = _tiles(summary, totals, plant)
    return {
        "summary": summary,
        "totals": totals,
        "tiles": tiles,
        "lists": {each["tile"].count: each["url"] for each in tiles},
        "sites": [] if plant else [(site, n["sifs"], _tiles(summary, n, site)) for site, n in summary.by_plant()],
        "short": short,
        "unjudged": totals["outdated"] + totals["incomplete"] + totals["in_doubt"],
        "operated": placed(summary.short_as_operated),
        "unassessed": totals["not_assessable"] + totals["awaiting_assessment"],
        "tests": [row | {"kind": Kind(row["kind"]).label} for row in placed(summary.overdue_tests)],
        "bypasses": placed(summary.open_bypasses),
        "devices": placed(summary.worst_devices),
        "device_years": DEVICE_YEARS,
        "figure": _demand_chart(summary.months),
    }


class DashboardView(SignedInView):
    template_name = TEMPLATE

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**_shown(summarise(plants_of(self.user)), None), **context)


class PlantDashboardView(PlantView):
    template_name = TEMPLATE

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(**_shown(summarise([self.plant]), self.plant), **context)


class AssumptionsView(PlantView):
    """Apart from the dashboard, as it reads the history of every SIF and tag."""

    template_name = "reports/dashboard/assumptions.html"

    def breadcrumbs(self) -> list[Crumb]:
        return [*super().breadcrumbs(), ("Dashboard", reverse("plant-dashboard", args=[self.plant.code]))]

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        found: list[tuple[Any, Concern]] = [
            (record.device, Concern(each["code"], each["severity"], Source.OPERATION.value, text, url=url))
            for record in plant_experience(self.plant)
            for url in [reverse("device-field-rates", args=[self.plant.code, record.device.pk])]
            for rate in record.rates.values()
            for each in (rate.result["findings"] if rate.result else ())
            for text in [f"{rate.symbol}: {each['message']}"]
            if each["code"] in CONTRADICTING
        ]
        found += [(each.sif, each.concern) for each in contradictions(Sif.objects.filter(plant=self.plant))]
        found.sort(key=lambda row: Severity.values.index(row[1].severity))
        page = Paginator(found, WARNINGS_A_PAGE).get_page(self.request.GET.get("page"))
        return super().get_context_data(page=page, **context)
