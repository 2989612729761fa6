"""Open-PHA studies (`.opha`)."""

from collections.abc import Mapping

from core.imports import FileImporter, Option, Plan
from core.models import Plant
from lopa.importers.open_pha.study import Study, text
from lopa.importers.open_pha.worksheet import StudyReader
from sif_registry.importers.drafts import Drafts
from sifcalc.errors import DocumentError, quoted
from sifcalc.files import parse_document

KNOWN_REVISION = "39"
NOT_A_STUDY = "This is not an Open-PHA study that can be read. If it is encrypted, save it without a password."


class OpenPhaImporter(FileImporter):
    key = "open-pha"
    label = "Open-PHA study"
    description = "An .opha file, with its risk criteria, hazards, recommendations, safeguards and LOPA scenarios."
    options = (
        Option(
            "criteria",
            "Where tolerable frequencies differ",
            "ask",
            {"ask": "Stop and show them", "plant": "Keep the plant's", "study": "Take the study's"},
        ),
        Option(
            "layer_tests",
            "Layer tests that the study leaves open",
            "ipl",
            {"ipl": "Count as met for an IPL", "register": "Earn no credit until answered"},
        ),
    )

    def recognises(self, data: bytes, filename: str) -> bool:
        return filename.lower().endswith(".opha") or (b'"Analysis_Mode"' in data and b'"Risk_Criteria"' in data)

    def plan(self, plant: Plant, data: bytes, options: Mapping[str, str]) -> Plan:
        drafts = Drafts(plant)
        try:
            study = Study(parse_document(data), drafts.plan)
        except DocumentError as error:
            drafts.error(f"{NOT_A_STUDY} {error.problems[0].message}")
            return drafts.plan
        settings = study.settings
        if text(settings, "Encrypt").lower() not in ("", "false"):
            drafts.error("This study is encrypted. Save it without a password in Open-PHA, and import that file.")
        elif not settings or "Nodes" not in study.root:
            drafts.error(NOT_A_STUDY)
        elif (mode := text(settings, "Analysis_Mode")) not in ("CauseConsequence", "ConsequenceCause"):
            drafts.error(f"Settings.Analysis_Mode is {quoted(mode)}, not CauseConsequence or ConsequenceCause.")
        if drafts.plan.errors:
            return drafts.plan
        if text(settings, "Ds_Rev") != KNOWN_REVISION:
            drafts.warn(f"The file is not of revision {KNOWN_REVISION} of the format. Check the preview with care.")
        if text(settings, "Lopa_Mode") not in ("Explicit", ""):
            drafts.warn("The study's LOPA is not explicit. Credits are not read, only frequencies and PFDs.")
        plan = StudyReader(study, drafts, options).plan()
        plan.errors = list(dict.fromkeys(plan.errors))
        return plan
