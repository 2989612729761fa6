"""Units, device models and instruments, a row each."""

from typing import Any

from core.imports import Plan
from core.imports.records import RecordImporter
from core.models import Unit
from core.tabular import ReadRow
from sif_registry.importers.sifs.columns import ALIASES
from sif_registry.models import DeviceModel, Instrument


class DeviceImporter(RecordImporter):
    def prepare(self, record: Any, row: ReadRow, plan: Plan) -> None:
        """A device without failure data waits for it, and stops waiting once a file brings it."""
        if record.lambda_du is None and not record.by_certificate:
            record.data_pending = True
            plan.warn(f"{record} has no λDU and no certified figure. SIFs that use it are incomplete.", row.number)
        elif record.data_pending and record.pk and DeviceModel.objects.filter(pk=record.pk, **NO_DATA).exists():
            record.data_pending = False


NO_DATA = {"lambda_du": None, "pfd_avg": None, "pfh": None}
DEVICE_FIELDS = [field.name for field in DeviceModel._meta.fields if field.editable and not field.auto_created]
DEVICE_ALIASES = {
    "name": ["Device", "Device model", "Device name", "Equipment", "Component", "기기명"],
    "manufacturer": ["Make", "Maker", "Vendor", "제조사"],
    "model_number": ["Model", "Part number"],
    "lambda_du": ["Dangerous undetected"],
    "lambda_dd": ["Dangerous detected"],
    "lambda_su": ["Safe undetected"],
    "lambda_sd": ["Safe detected"],
    "lambda_total": ["λ total", "Total failure rate"],
    "pfd_avg": ["PFD"],
    **{name: list(ALIASES[name]) for name in ("certified_interval", "certified_hft")},
    "type": ["Type A/B", "Architecture type"],
    "systematic_capability": ["SC"],
    "proof_test_coverage": ["PTC", "CPT"],
    "partial_test_coverage": ["PST coverage", "PVST coverage"],
    "source": ["Data source", "출처"],
    "notes": ["Remarks", "Comments", "비고"],
}
INSTRUMENT_ALIASES = {
    "tag": ["Instrument", "Instrument tag", "Tag name", "태그"],
    "service": ["Description", "Service description", "용도"],
    "device": ["Model"],
    "unit": ["Plant unit", "Area"],
    "serial_number": ["Serial", "S/N"],
    "installed_on": ["Installed", "Installation date", "Date installed", "설치일"],
    "notes": ["Remarks", "Comments", "비고"],
}

UNITS = RecordImporter(Unit, ["name", "description"], {"code": ["Unit", "Unit code"], "name": ["Unit name"]})
DEVICES = DeviceImporter(
    DeviceModel, [name for name in DEVICE_FIELDS if name not in ("plant", "external_id")], DEVICE_ALIASES
)
INSTRUMENTS = RecordImporter(Instrument, list(INSTRUMENT_ALIASES), INSTRUMENT_ALIASES)
