"""A device model's least redundancy, for its page and the API."""

from collections.abc import Iterable
from typing import Any

from sif_registry.models import DeviceModel
from sifcalc.bands import SILS
from sifcalc.sif.architecture import Claim
from sifcalc.sif.redundancy import least_redundancy


def _notes(device: DeviceModel, basis: dict[str, Any]) -> list[str]:
    certified, hft = device.certified_sil is not None, device.certified_hft
    covered = certified and (hft == 0 or (hft is None and basis["logic_solver"]))
    barred = Claim(basis["device_type"], diagnostic_coverage=basis["diagnostic_coverage"]).barred_from_2h
    notes = {
        "The certificate covers the unit's inner redundancy, so it stands in for every route's table.": covered,
        f"The certified SIL holds from HFT {hft}. With less, each missing fault costs a SIL.": certified and hft,
        "No HFT is given for the certified SIL, so each route's table applies too.": (
            certified and hft is None and not covered
        ),
        "The type is not given, so it is taken as B.": not covered and not device.type,
        "The safe failure fraction is not known, so Route 1H takes it as under 60 %.": (
            not covered and basis["sff"] is None
        ),
        "As type B with diagnostic coverage under 60 %, it cannot claim Route 2H and is judged by Route 1H.": barred,
        "Outside low demand at HFT 0, λDD counts only if the diagnostics are fast enough for the SIF.": (
            device.lambda_dd and device.diagnostic_interval
        ),
        "No systematic capability is given, so that limit is not checked.": device.systematic_capability is None,
    }
    return [note for note, applies in notes.items() if applies]


def redundancy_of(device: DeviceModel, sils: Iterable[int] = SILS) -> dict[str, Any]:
    basis: dict[str, Any] = {
        "device_type": device.type or "B",
        "sff": None if device.data_pending else device.safe_failure_fraction,
        "diagnostic_coverage": None if device.by_certificate else _known_coverage(device),
        "systematic_capability": device.systematic_capability,
        "certified_sil": device.certified_sil,
        "certified_hft": device.certified_hft,
        "logic_solver": device.category == DeviceModel.Category.LOGIC_SOLVER,
    }
    return {**basis, "notes": _notes(device, basis), "targets": [least_redundancy(sil, **basis) for sil in sils]}


def _known_coverage(device: DeviceModel) -> float | None:
    return 0.0 if device.data_pending else device.diagnostic_coverage
