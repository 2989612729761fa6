"""Whole SIFs from a sheet with a row for each element."""

from collections.abc import Iterable, Mapping
from typing import Any

from core.imports import Importer, Option, Plan
from core.models import Plant
from core.tabular import Reading, join_tags
from sif_registry.importers.sifs.columns import TARGETS
from sif_registry.importers.sifs.export import sif_rows
from sif_registry.importers.sifs.planning import Planner
from sif_registry.importers.sifs.rows import Report, Row
from sif_registry.models import Sif

OR_NONE = "Write none to leave such SIFs incomplete."


class SifImporter(Importer):
    key = "sifs"
    label = "SIFs"
    description = "Whole SIFs, a row for each element, with their units, device models and instruments."
    model = Sif
    targets = TARGETS
    leading_keys = ("sif",)
    options = (
        Option("beta", "β where none is given", "10 %", help_text=f"Also taken for βD. {OR_NONE}"),
        Option("mttr", "Repair time where neither row nor plant has one", "72 h", help_text=OR_NONE),
        Option("mission_time", "Mission time where neither row nor plant has one", "25 y", help_text=OR_NONE),
        Option(
            "proof_test_interval",
            "Proof-test interval where neither row nor plant has one",
            help_text="Blank leaves such SIFs incomplete.",
        ),
        Option(
            "proof_test_coverage",
            "Proof-test coverage where none is given",
            help_text="Blank counts the tests as perfect, and each result says so.",
        ),
        Option(
            "target_sil",
            "Requirement where none is given",
            choices={"": "None: the SIF is incomplete"} | {str(sil): f"SIL {sil}" for sil in range(1, 5)},
        ),
    )

    def plan(self, plant: Plant, reading: Reading, options: Mapping[str, str]) -> Plan:
        plan = Plan()
        rows = [Row(row.number, dict(row.values)) for row in reading.rows]
        for row in rows:
            if "tags" in row.values:
                row.values["tags"] = join_tags(row.values["tags"])
        Planner(plant, Report(plan, reading.letters), options).run(rows)
        return plan

    def export_rows(self, plant: Plant) -> Iterable[Mapping[str, Any]]:
        sifs = Sif.objects.filter(plant=plant, archived=False)
        return sif_rows(plant, sifs.select_related("unit", "hazard").prefetch_related("requirements"))
