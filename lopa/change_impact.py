"""Each scenario's need and residual risk, for the impact of a change request."""

from typing import Any

from core.models import Plant
from lopa.models.scenarios import Scenario, ScenarioResult
from lopa.scenarios.doubts import doubts_about_risk
from lopa.scenarios.results import AwaitedFigures, current_result, headline, output_with_residual, verification_of
from sif_registry.lifecycle.impact import Watcher
from sifcalc.units import format_scientific


class ScenarioWatcher(Watcher):
    model = Scenario

    def __init__(self, plant: Plant) -> None:
        super().__init__(plant)
        self.last_result = ScenarioResult.objects.values_list("pk", flat=True).first() or 0

    def affected(self, earlier: dict[str, list[int]]) -> list[int]:
        recalculated = set(ScenarioResult.objects.filter(pk__gt=self.last_result).values_list("scenario", flat=True))
        awaited = AwaitedFigures.in_plant(self.plant.pk)
        return [
            scenario.pk
            for scenario in Scenario.objects.filter(plant=self.plant, archived=False)
            if scenario.pk in recalculated or scenario.sif_id in earlier["sif"] or awaited.by(scenario)
        ]

    def read(self, pk: int) -> dict[str, Any] | None:
        scenario = Scenario.objects.get(pk=pk)
        if (result := current_result(scenario)) is None or (scenario.sif_id and verification_of(scenario) is None):
            return None
        if (output := output_with_residual(result)) is None:
            return {"status": "incomplete", "verdict": result.verdict, "figures": {}, "values": {}}
        figures = headline(result)
        if (residual := output.get("residual_frequency")) is not None:
            figures["Residual frequency"] = f"{format_scientific(residual)} /y"
        if (tolerable := output.get("tolerable")) is None:
            status = "incomplete" if scenario.sif_id else "fail" if output["required_rrf"] > 1 else "pass"
        else:
            status = "pass" if tolerable else "fail"
        keys = ("mitigated_frequency", "residual_frequency", "required_rrf", "required_pfh", "required_sil")
        values = {key: output.get(key) for key in keys}
        reading = {"status": status, "verdict": output["verdict"], "figures": figures, "values": values}
        if status == "pass" and (doubts := doubts_about_risk(scenario, output)):
            reading |= {"doubtful": True, "verdict": f"{output['verdict']} {doubts[0]}"}
        return reading
