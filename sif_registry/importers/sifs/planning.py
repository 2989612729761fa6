"""The plan of an import of SIFs: what the rows would create and change, with every problem found beforehand."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from core.changes import Actor
from core.differences import differences, without_bookkeeping
from core.imports import CHANGE, CREATE, UNCHANGED, Step
from core.models import Plant
from core.quantities import parse_typed
from sif_registry.design.document import draft_document
from sif_registry.design.identity import without_ids
from sif_registry.importers.sifs.columns import SIF_COLUMNS
from sif_registry.importers.sifs.designs import DesignReader
from sif_registry.importers.sifs.equipment import Equipment, device_values, has_data
from sif_registry.importers.sifs.export import sources_of
from sif_registry.importers.sifs.roles import gather_by_order
from sif_registry.importers.sifs.rows import Report, Row, gather
from sif_registry.models import Hazard, Mode, Sif
from sif_registry.models.library import Library
from sif_registry.schemas.design import DIMENSIONS, Design
from sif_registry.services import calculate_draft, check_sif, save_sif
from sifcalc.errors import DocumentError
from sifcalc.units import Dimension, format_quantity

ASSUMABLE = ("beta", "mttr", "mission_time", "proof_test_interval", "proof_test_coverage")


class Planner:
    def __init__(self, plant: Plant, report: Report, options: Mapping[str, str]) -> None:
        self.plant, self.report, self.plan = plant, report, report.plan
        self.assumed = self._read_options(options)
        self.target_sil = int(options["target_sil"]) if options.get("target_sil") in ("1", "2", "3", "4") else None
        self.equipment = Equipment(plant, report)
        self.hazards = {str(hazard).casefold(): hazard for hazard in Hazard.objects.filter(plant=plant)}
        stored = Sif.objects.filter(plant=plant).select_related("unit", "hazard").prefetch_related("requirements")
        self.stored = {sif.tag.casefold(): sif for sif in stored}

    def _read_options(self, options: Mapping[str, str]) -> dict[str, float]:
        assumed = {}
        for key in ASSUMABLE:
            try:
                if (text := options.get(key, "").strip()) and text.casefold() != "none":
                    positive = key in ("mission_time", "proof_test_interval")
                    assumed[key] = parse_typed(text, DIMENSIONS.get(key, Dimension.DURATION), positive=positive)
            except ValueError as error:
                self.plan.error(f"Option {key}: {error}")
        return assumed

    def run(self, rows: list[Row]) -> None:
        named = self.report.columns.keys() & {"sif", "number"}
        sifs = gather(rows, self.report) if named else gather_by_order(rows, self.report)
        self.equipment.read_devices(rows)
        with self.equipment.library.held(self.plant.pk):
            drafts = [self._read(tag, own) for tag, own in sifs.items()]
            self.equipment.add_to_plan()
            for draft in drafts:
                self._add(*draft)
        devices = self.equipment.device_of
        without = [row for row in rows if row.number in devices and not has_data(device_values(row))]
        self.plan.counts |= {"sifs": len(sifs), "rows_without_rates": len(without)}
        self.report.finish()

    def _read(self, tag: str, rows: list[Row]) -> tuple[Sif, dict[str, str] | None, Any, list[Row], DesignReader]:
        sif = self.stored.get(tag.casefold()) or Sif(tag=tag, name=tag)
        sif.plant = self.plant
        before = sif.readable() if sif.pk else None
        values = self.report.agreed(
            rows, [*SIF_COLUMNS.values(), "unit", "unit_name", "hazard", "sources", "target_pfd"]
        )
        if values.get("target_pfd") == 0:
            self.report.error("A required PFDavg must be more than zero.", rows[0], "target_pfd")
        elif "target_pfd" in values:
            values["target_rrf"] = max(values.get("target_rrf", 0), 1 / values["target_pfd"])
        for name, key in SIF_COLUMNS.items():
            column = Sif._meta.get_field(name)
            if key in values:
                setattr(sif, name, values[key])
            elif rows[0].laid_out and key in self.report.columns and column.blank:  # type: ignore[union-attr]
                setattr(sif, name, column.get_default())  # type: ignore[union-attr]
        if "unit" in values:
            sif.unit = self.equipment.unit(values["unit"], values.get("unit_name"), rows[0])
        self._link(sif, values, rows[0])
        reader = DesignReader(self.equipment, self.assumed, sif.unit)
        design = reader.read(rows)
        if design["subsystems"] and not rows[0].laid_out:
            self._assume(sif, values, rows)
        return sif, before, design, rows, reader

    def _link(self, sif: Sif, values: dict[str, Any], row: Row) -> None:
        if "hazard" in values and (hazard := self.hazards.get(values["hazard"].casefold())):
            sif.hazard = hazard
        elif "hazard" in values:
            self.report.note("The plant has no such hazard, so the SIF is not linked to it.", [row], "hazard")
        if values.get("sources", "") not in ("", sources_of(sif)):
            message = "This SIF had other sources of its requirement, which rows do not carry. They may ask for more."
            self.report.note(message, [row], "sources")

    def _assume(self, sif: Sif, values: dict[str, Any], rows: list[Row]) -> None:
        note = partial(self.report.note, rows=rows[:1])
        if "mode" not in values and not sif.pk:
            often = sif.target_pfh is not None or (sif.demand_rate or 0) > 1
            sif.mode = (Mode.HIGH_DEMAND if often else Mode.LOW_DEMAND).value
            note(f"No mode is given: {sif.get_mode_display().lower()} is assumed.", key="mode")
        if sif.mission_time is None and self.plant.mission_time:
            default = format_quantity(self.plant.mission_time, Dimension.DURATION)
            note(f"No mission time is given: the plant's default, {default}, applies.", key="mission_time")
        elif sif.mission_time is None and "mission_time" in self.assumed:
            sif.mission_time = self.assumed["mission_time"]
            assumed = format_quantity(self.assumed["mission_time"], Dimension.DURATION)
            note(f"No mission time is given: {assumed} is assumed.", key="mission_time")
        if sif.target_sil or sif.target_rrf or sif.target_pfh or sources_of(sif):
            return
        sif.target_sil = self.target_sil
        if self.target_sil:
            note(f"No requirement is given: SIL {self.target_sil} is assumed, as you chose.", key="target_sil")
        else:
            message = (
                "No requirement is given. The SIF's figures are calculated, but it is incomplete until it has one."
            )
            note(message, key="target_sil")

    def _add(self, sif: Sif, before: dict[str, str] | None, data: Any, rows: list[Row], reader: DesignReader) -> None:
        library, stored = self.equipment.library, sif.design
        step = Step(UNCHANGED, "SIF", sif.tag, [row.number for row in rows])
        if sif.archived:
            self.report.error(f"{sif} is archived. Restore it, or use another tag.", rows[0], "sif")
            return
        try:
            sif.design = data
            design = check_sif(sif, update_instruments=True, unchecked=("plant", "unit", "hazard"))
            same = before is not None and _meaning(design, library) == _meaning(Design.read(stored), library)
            sif.design = stored if same else design.as_json()
            if before is None:
                step.action = CREATE
            elif (lines := differences(before, sif.readable())) or not same:
                step.action, step.differences = CHANGE, lines or [{"label": "Design", "before": "", "after": "Changed"}]
            if step.action != UNCHANGED and not (draft := draft_document(sif, design, trial=True)).missing:
                calculate_draft(draft)
        except DocumentError as error:
            for problem in error.problems:
                name = problem.path.rpartition(".")[2]
                key = {"instruments": "tags", "tag": "sif"}.get(name) or SIF_COLUMNS.get(problem.path, name)
                self.report.error(f"{sif}: {problem.message}", reader.row_at(problem.path) or rows[0], key)
            return
        if before is None:
            step.differences = without_bookkeeping(differences({}, sif.readable()), sif)
        self.plan.add(step, partial(_save, sif, design))


def _save(sif: Sif, design: Design, by: Actor) -> None:
    """The design's records are read once: no one else writes meanwhile, and saving the SIF changes none of them."""
    library = Library.for_design(sif.plant_id, design)
    with library.held(sif.plant_id):
        save_sif(sif, by=by)


def _meaning(design: Design, library: Library) -> list[Any]:
    """Equal for designs that differ only in how they refer to the same devices and instruments."""
    parts = []
    for _, group in design.groups():
        room = range(1 if group.channels else group.vote.n)
        for _, element in group.elements():
            parts += [(str(library.device_in(element, at)), library.tag_in(element, at)) for at in room]
    element_keys = {"__all__": {"device", "instruments"}}
    group_keys = {"__all__": {"channel": element_keys, "channels": {"__all__": element_keys}}}
    settings = design.model_dump(exclude={"subsystems": {"__all__": {"groups": group_keys}}})  # type: ignore[arg-type]
    return [without_ids(settings), parts]
