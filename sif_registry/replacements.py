"""A design names a tag and the instrument holds its model, so a swap of models leaves the SIF's own row as it was."""

from core.changes import Change, Saved
from sif_registry.models import DeviceModel, Instrument, Sif


def log_replacements(own: Change, batch: list[Saved]) -> None:
    """Put both models' names into the history of each SIF that uses the instrument, however it was changed."""
    first: dict[int, Saved] = {}
    for saved in batch:
        if isinstance(saved.record, Instrument) and "device" in saved.fields:
            first.setdefault(saved.record.pk, saved)
    before = {pk: saved.before["device"] for pk, saved in first.items() if not saved.created}
    new_sifs = {saved.record.pk for saved in batch if saved.created and isinstance(saved.record, Sif)}
    lines: dict[Sif, list[dict[str, str]]] = {}
    for instrument in Instrument.objects.select_related("device").in_bulk(before).values():
        if instrument.device_id != (was := before[instrument.pk]):
            old = DeviceModel.objects.filter(pk=was).first()
            line = {"label": instrument.tag, "before": str(old or ""), "after": str(instrument.device or "")}
            for sif in Sif.including(instruments=[instrument.pk]):
                lines.setdefault(sif, []).append(line)
    for sif, differences in lines.items():
        if sif.pk not in new_sifs:
            own.log(sif, "equipment_replaced", {"before": {}, "after": {}, "differences": differences})


def installed_models(sif: Sif) -> str:
    """Stands for which model each of the stored SIF's tags is, which its `version` does not cover."""
    pairs = sif.parts.exclude(instrument=None).order_by("instrument_id").values_list("instrument", "instrument__device")
    return " ".join(f"{instrument}:{device}" for instrument, device in pairs)
