"""Each SIF's verdict and figures, for the impact of a change request."""

from typing import Any

from core.models import Plant
from sif_registry.lifecycle.impact import Watcher
from sif_registry.models import Mode, Sif
from verification.models import Standing, current_result
from verification.outdating import outdated_sifs
from verification.services import headline_figures, verify


class SifWatcher(Watcher):
    model = Sif

    def __init__(self, plant: Plant) -> None:
        super().__init__(plant)
        self.generations = self._generations()

    def _generations(self) -> dict[int, tuple[int, bool]]:
        standings = Standing.objects.filter(sif__plant=self.plant).order_by("sif__tag")
        return {pk: (n, archived) for pk, n, archived in standings.values_list("sif", "generation", "sif__archived")}

    @classmethod
    def calculate_next(cls, plant: Plant) -> bool:
        if sif := outdated_sifs(plant).first():
            verify(sif.pk)
        return sif is not None

    def affected(self, earlier: dict[str, list[int]]) -> list[int]:
        live = {pk: state for pk, state in self.generations.items() if not state[1]}
        return [pk for pk, state in self._generations().items() if live.get(pk, state) != state]

    def read(self, pk: int) -> dict[str, Any] | None:
        sif = Sif.objects.select_related("standing__result").get(pk=pk)
        if sif.archived:
            return {"status": "archived", "verdict": "Archived: it protects nothing.", "figures": {}, "values": {}}
        if (result := current_result(sif)) is None:
            return None
        figures = headline_figures(result)
        values = {"pfd_avg": result.pfd_avg, "pfh": result.pfh, "sil": result.sil, "required": result.required}
        if sif.mode != Mode.LOW_DEMAND:
            values["pfh_conditional"] = result.pfh_conditional
        reading = {"status": str(result.status), "verdict": result.verdict, "figures": figures, "values": values}
        judged = result.as_designed
        return reading | {"doubtful": True, "verdict": f"{result.verdict} {judged.why}"} if judged.doubtful else reading
