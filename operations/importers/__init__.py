"""Tests, demands, failures and bypasses from a spreadsheet. The preview states whatever is assumed."""

from collections.abc import Mapping
from datetime import time
from typing import Any

from django.core.exceptions import ValidationError

from core.exchange.rows import RowImporter
from core.models import Plant
from core.roles import Role
from operations.importers import columns
from operations.importers.history import HistoryImporter, Line
from operations.models import Bypass, Deferral, Demand, Failure, Kind, Procedure, ProofTest
from operations.records import services
from sif_registry.models import DeviceModel
from sifcalc.errors import quoted

NOT_STATED = "Not stated in the imported file"
PASS, FAIL = ProofTest.Condition.values


class DeferralImporter(RowImporter):
    def __init__(self) -> None:
        super().__init__(Deferral, "deferrals")
        self.role = Role.ENGINEER  # technicians ask for deferrals, but importing stays with engineers


def _by_name(values: dict[str, Any], key: str, model: Any, plant: Plant) -> None:
    if name := values.get(key):
        values[key] = model.objects.filter(plant=plant, name__iexact=name).first()
        if values[key] is None:
            message = (
                f"This plant has no {model._meta.verbose_name} {quoted(name)}. Add it, or leave the column unread."
            )
            raise ValidationError({key: message})


class ProofTestImporter(HistoryImporter):
    key, label, model, targets = "proof-tests", "Proof tests", ProofTest, columns.TESTS
    description = "A row for each proof or partial stroke test of a SIF or of its instruments."
    identity = ("sif", "kind", "performed_at", "instruments", "groups")

    def interpret(self, values: dict[str, Any], plant: Plant) -> None:
        _by_name(values, "procedure", Procedure, plant)
        values["groups"] = [name.strip() for name in values.get("groups", "").splitlines() if name.strip()]
        result = values.pop("result", None)
        if result:
            values.setdefault("as_found", result)
        if "as_found" not in values:
            raise ValidationError({"result": "Give the result, or the condition as found."})
        if result == PASS:
            values.setdefault("as_left", PASS)
        if result and result not in (values["as_found"], values.get("as_left", FAIL)):
            raise ValidationError({"result": "This contradicts the conditions as found and as left."})
        if result == FAIL and values["as_found"] == PASS:
            values["as_left"] = FAIL

    def fill_blanks(self, line: Line) -> None:
        values = line.values
        line.assume("kind", Kind.PROOF.value, "With no test type, a test counts as a full proof test.")
        line.assume("performed_by", NOT_STATED, "No one is named as the tester.")
        if values["as_found"] == FAIL:
            line.assume("as_left", FAIL, "A failed test with no condition as left earns no credit.")
            line.assumed.append("A failed test does not count in failure rates until its failure is recorded too.")
        values.setdefault("as_left", PASS)
        if FAIL in (values["as_found"], values["as_left"]):
            values.setdefault("faults", values.get("notes", NOT_STATED))
        if not (values["instruments"] or values["groups"]):
            line.assumed.append("A test that names no instrument covers the whole SIF.")

    def export_row(self, event: Any, tags: Mapping[int, str]) -> dict[str, Any]:
        result = "Fail" if FAIL in (event.as_found, event.as_left) else "Pass"
        return super().export_row(event, tags) | {"groups": "\n".join(event.groups), "result": result}


class DemandImporter(HistoryImporter):
    key, label, model, targets = "demands", "Demands", Demand, columns.DEMANDS
    description = "A row for each real demand or spurious trip."
    identity = ("sif", "occurred_at")

    def fill_blanks(self, line: Line) -> None:
        line.assume("kind", Demand.Kind.DEMAND.value, "With no demand type, a trip counts as a real demand.")
        line.assume("cause", NOT_STATED, "No cause is given.")


class FailureImporter(HistoryImporter):
    key, label, model, targets = "failures", "Failures", Failure, columns.FAILURES
    description = "A row for each failure of an instrument."
    identity, tag_column = ("instrument", "found_at"), "instrument"

    def interpret(self, values: dict[str, Any], plant: Plant) -> None:
        _by_name(values, "device", DeviceModel, plant)
        if mode := values.pop("mode", None):
            for name, choices, letter in zip(
                ("effect", "detection"), (Failure.Effect, Failure.Detection), mode.lower(), strict=True
            ):
                meant = next(value for value in choices.values if value.startswith(letter))
                if values.setdefault(name, meant) != meant:
                    raise ValidationError({name: f"This contradicts the class {mode}."})

    def fill_blanks(self, line: Line) -> None:
        if "effect" not in line.values:
            raise ValidationError({"effect": "Say whether it was dangerous or safe, or give its class, such as DU."})
        if line.values.get("found_by") == Failure.FoundBy.DIAGNOSTICS:
            line.values.setdefault("detection", Failure.Detection.DETECTED.value)
        line.assume("detection", Failure.Detection.UNDETECTED.value, "A failure counts as undetected unless stated.")
        line.assume("nature", Failure.Nature.RANDOM.value, "A failure counts as random unless stated.")
        if "repaired_at" not in line.values:
            line.assumed.append("A failure with no repair date is still waiting for repair.")

    def completion(self, stored: Any, changes: Mapping[str, Any]) -> Any:
        if stored.repaired_at or changes.keys() - {"remedy"} != {"repaired_at"}:
            return None
        remedy = changes.get("remedy", Failure.Remedy.REPAIR)
        return lambda by: services.repair_failure(stored, by=by, at=changes["repaired_at"], remedy=remedy)

    def export_row(self, event: Any, tags: Mapping[int, str]) -> dict[str, Any]:
        return super().export_row(event, tags) | {"mode": event.mode}


class BypassImporter(HistoryImporter):
    key, label, model, targets = "bypasses", "Bypasses", Bypass, columns.BYPASSES
    description = "A row for each bypass of a SIF or of its instruments."
    identity = ("sif", "started_at", "instruments")

    def fill_blanks(self, line: Line) -> None:
        """Old logs lack much. One that is still in place must be complete."""
        start, end = line.values["started_at"], line.values.get("ended_at")
        if end is None:
            line.assumed.append("A bypass with no end is still in place.")
            needed = ("reason", "compensating_measures", "authorised_by", "expires_at")
            if missing := [name for name in needed if name not in line.values]:
                raise ValidationError(dict.fromkeys(missing, "A bypass that has not ended needs this."))
            return
        if end <= start and (end < start or "expires_at" not in line.values or self._at_midnight(line)):
            raise ValidationError({"ended_at": "The end must come after the start. Give both with the time of day."})
        line.assume("expires_at", end, "With no time limit, a bypass's end is taken as its limit.")
        for name in ("reason", "compensating_measures", "authorised_by"):
            line.assume(name, NOT_STATED, f"The file does not give “{name.replace('_', ' ')}”.")
        if self._at_midnight(line):
            line.assumed.append("An end with no time of day is 00:00, so the bypass may count up to a day too short.")

    @staticmethod
    def _at_midnight(line: Line) -> bool:
        return line.values["ended_at"].astimezone(line.values["sif"].plant.zone).time() == time.min

    def completion(self, stored: Any, changes: Mapping[str, Any]) -> Any:
        if stored.ended_at or changes.keys() != {"ended_at"}:
            return None
        return lambda by: services.end_bypass(stored, by=by, at=changes["ended_at"])
