"""Targets that come from a table or a mandate, and the plant's tables."""

from typing import Any

from django.db import models
from pydantic import ValidationError

from core.bearing import Bearing
from core.json_text import JSONTextField
from core.models import PlantRecord, StoredResult
from core.models.plants import MAX_TEXT, unique_in_plant
from sif_registry.models import Hazard, Sif
from sif_registry.models.equipment import SIL_CHOICES
from sifcalc.determination import MANDATED, calculate
from sifcalc.determination.tables import OUTCOMES, PARAMETERS, Table, reversal_warnings, table_problems
from sifcalc.errors import DocumentError, Problem, problems_from

TABLE_METHODS = {
    "risk_graph": "Risk graph",
    "layer_matrix": "Safety layer matrix",
    "consequence_table": "Consequence only",
}
METHODS = TABLE_METHODS | {MANDATED: "Mandated SIL"}
PROBLEMS_NAMED = 5
MAX_JUSTIFICATION = 2000


def _in_one_line(problems: list[Problem]) -> str:
    more = len(problems[PROBLEMS_NAMED:])
    return " ".join(map(str, problems[:PROBLEMS_NAMED])) + (f" And {more} more." if more else "")


class Calibration(PlantRecord):
    name = Bearing.RESULT(models.CharField(max_length=200))
    method = Bearing.VERDICT(models.CharField(max_length=20, choices=TABLE_METHODS))
    basis = Bearing.APPROVAL(
        models.TextField(blank=True, max_length=MAX_TEXT, help_text="Who set this table, and against what criteria.")
    )
    table = Bearing.VERDICT(JSONTextField(default=dict))
    is_example = Bearing.RESULT(
        models.BooleanField("example", default=False, help_text="Not yet adopted as the plant's own.")
    )

    record_type = "calibration"

    class Meta(PlantRecord.Meta):
        verbose_name = "SIL table"
        ordering = ["name"]
        constraints = [unique_in_plant("name")]

    @property
    def parsed(self) -> Table:
        return Table.model_validate(self.table)

    @property
    def warnings(self) -> list[str]:
        return reversal_warnings(self.method, self.parsed)

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        if self.pk and not Calibration.objects.filter(pk=self.pk, method=self.method).exists():
            return errors | {"method": "A table cannot change its method. Add another table."}
        try:
            faults = table_problems(self.method, self.parsed) if self.method in PARAMETERS else []
        except ValidationError as error:
            faults = problems_from(error)
        return errors | ({"table": _in_one_line(faults)} if faults else {})

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        if field.name != "table":
            return super().readable_field(field)
        table = self.parsed
        options = {
            name: "; ".join(f"{option.code}: {option.description}" for option in table.options[key])
            for key, name in PARAMETERS[self.method].items()
        }
        return options | {cell: OUTCOMES[outcome] for cell, outcome in table.outcomes.items()}


class Determination(PlantRecord):
    """Saving one, or its table, stores its result and writes its SIF's requirement."""

    reference = Bearing.RESULT(models.CharField(max_length=60, help_text="Such as SD-105-01."))
    title = Bearing.APPROVAL(models.CharField(max_length=200))
    hazard = Bearing.APPROVAL(models.ForeignKey(Hazard, models.PROTECT, null=True, blank=True, related_name="+"))
    sif = Bearing.VERDICT(
        models.ForeignKey(Sif, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="SIF")
    )
    method = Bearing.VERDICT(models.CharField(max_length=20, choices=METHODS))
    calibration = Bearing.VERDICT(
        models.ForeignKey(
            Calibration, models.PROTECT, null=True, blank=True, related_name="+", verbose_name="SIL table"
        )
    )
    choices = Bearing.VERDICT(
        JSONTextField(default=dict, blank=True, help_text="For each parameter, the code of one option.")
    )
    justifications = Bearing.RESULT(
        JSONTextField(default=dict, blank=True, help_text="For each parameter, why that option.")
    )
    mandated_sil = Bearing.VERDICT(
        models.PositiveSmallIntegerField("mandated SIL", choices=SIL_CHOICES, null=True, blank=True)
    )
    mandate = Bearing.RESULT(
        models.CharField(max_length=500, blank=True, help_text="The law, standard or company rule that sets it.")
    )
    notes = Bearing.APPROVAL(models.TextField(blank=True, max_length=MAX_TEXT))

    record_type = "determination"
    identifier = "reference"

    class Meta(PlantRecord.Meta):
        verbose_name = "SIL determination"
        ordering = ["reference"]
        constraints = [unique_in_plant("reference")]

    @property
    def result(self) -> "DeterminationResult":
        """The last, or a fresh look-up until a worker has replaced another engine's. Lists prefetch `results`."""
        last = self.results.all()[0]
        return last if last.is_of_this_engine else self.look_up()

    def look_up(self) -> "DeterminationResult":
        """The result, unsaved."""
        document = self.document()
        try:
            output = calculate(document)
        except DocumentError as error:
            output = dict(error.as_json())
        return DeterminationResult.of(self, document, output=output)

    def document(self) -> dict[str, Any]:
        document: dict[str, Any] = {"kind": "determination", "name": self.reference, "method": self.method}
        if self.sif:
            document["mode"] = str(self.sif.mode)
        if self.calibration:
            document |= {"table": self.calibration.table, "example_table": self.calibration.is_example}
        if self.mandated_sil is not None:
            document["sil"] = self.mandated_sil
        return document | ({"choices": self.choices} if self.choices != {} else {})

    def problems(self) -> dict[str, str]:
        errors = super().problems()
        # A table may have changed under an archived record: it comes back as incomplete, to be corrected.
        if self.archived or self.method not in METHODS or "calibration" in errors:
            return errors
        if self.calibration and self.calibration.method != self.method:
            return errors | {"calibration": f"{self.calibration} is for another method."}
        if self.method == MANDATED and not self.mandate.strip():
            errors["mandate"] = "Name the rule that sets this SIL."
        return errors | self._justification_problems() | self._document_problems()

    def _justification_problems(self) -> dict[str, str]:
        given, keys = self.justifications, PARAMETERS.get(self.method, {})
        if not isinstance(given, dict) or set(given) != set(keys):
            return {"justifications": f"Justify each of {', '.join(keys)}." if keys else "A mandated SIL has none."}
        if not all(isinstance(text, str) and 0 < len(text.strip()) <= MAX_JUSTIFICATION for text in given.values()):
            return {"justifications": f"Each is text of 1 to {MAX_JUSTIFICATION} characters."}
        return {}

    def _document_problems(self) -> dict[str, str]:
        fields = {"sil": "mandated_sil", "table": "calibration", "name": "reference"}
        try:
            calculate(self.document())
        except DocumentError as error:
            return {fields.get(fault.path.split(".")[0], "choices"): fault.message for fault in error.problems[::-1]}
        return {}


class DeterminationResult(StoredResult):
    """`output` is the document's result, or `{"errors": [...]}` where a table no longer holds what was chosen."""

    determination = models.ForeignKey(Determination, models.PROTECT, related_name="results")
    output = JSONTextField()

    def __str__(self) -> str:
        return OUTCOMES.get(self.output.get("outcome"), "Incomplete")

    @property
    def errors(self) -> list[str]:
        return [error["message"] for error in self.output.get("errors", [])]
