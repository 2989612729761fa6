"""An invented plant of any size. The first SIFs go through the services, and the rest are copies written in bulk."""

import json
import random
from collections.abc import Iterable
from copy import copy
from datetime import timedelta
from typing import Any, TypeVar

from django.db import models, transaction
from django.utils import timezone

import sifcalc
from core.changes import SYSTEM, change
from core.models import Membership, Plant, Unit, User
from core.roles import Role
from core.services.plants import save_plant
from core.services.records import save_record
from operations.models import Bypass, Demand, Failure, ProofTest
from operations.records import schedule
from operations.records.parts import parts_of
from operations.records.scope import entry_for
from sif_registry.models import DeviceModel, Instrument, Sif, SifPart
from sif_registry.models.library import Library
from sif_registry.models.lifecycle import Lifecycle, Phase
from sif_registry.services import save_sif
from verification.models import Result, Standing
from verification.services import verify

M = TypeVar("M", bound=models.Model)
ORIGINALS = 20
UNITS = 10
LOGIC_SOLVER = "Logic solver"  # in every SIF
BATCH = 500


def make_plant(sifs: int, originals: int = ORIGINALS) -> Plant:
    """SIF-00000 onwards. Every twentieth is still in design, so that it can be saved without a change request."""
    defaults = {"proof_test_interval": 8760, "repair_time": 8, "mission_time": 87600}
    plant = save_plant(Plant(code="LOAD", name="Invented plant", **defaults), by=SYSTEM)
    with change(SYSTEM):
        user = User(username="engineer")
        user.set_unusable_password()
        user.save()
        for role in (Role.ENGINEER, Role.TECHNICIAN, Role.APPROVER, Role.AUDITOR):
            Membership(plant=plant, user=user, role=role).save()
    units = [save_record(Unit(plant=plant, code=f"U{n}", name=f"Unit {n}"), by=SYSTEM) for n in range(UNITS)]
    _device(plant, LOGIC_SOLVER, 1e-9)
    made = [_original(plant, number, units[number % UNITS]) for number in range(min(sifs, originals))]
    with transaction.atomic():
        for start in range(len(made), sifs, BATCH):
            _copy({number: made[number % len(made)] for number in range(start, min(start + BATCH, sifs))})
        _operate(plant)
    return plant


def check_copies(plant: Plant) -> None:
    """Verifying a faithful copy finds its stored result still good."""
    results = Result.objects.count()
    for sif in Sif.objects.filter(plant=plant).order_by("-pk")[:ORIGINALS]:
        verify(sif.pk)
    if Result.objects.count() != results:
        raise RuntimeError("The copied results are not what verification gives.")


def _device(plant: Plant, name: str, rate: float, **fields: Any) -> DeviceModel:
    device = DeviceModel(plant=plant, name=name, lambda_du=rate, type="A", source="Invented", **fields)
    return save_record(device, by=SYSTEM)


def _mark(number: int) -> str:
    return f"-{number:05}"


def _original(plant: Plant, number: int, unit: Unit) -> Sif:
    """One in five fails, one in twenty is incomplete, and half have a valve with intervals of its own."""
    mark = _mark(number)
    transmitter = _device(plant, f"Transmitter {number}", 1e-7 * (1 + number / 10))
    valve = _device(plant, f"Valve {number}", 4e-7 * (1 + number / 10), partial_test_coverage=0.6)
    sensing = {"device": transmitter.pk, "instruments": [f"PT{mark}A", f"PT{mark}B"]}
    own = {"proof_test_interval": 17520, "partial_test_interval": 2190} if number % 2 else {}
    groups = {
        "sensor": {"voting": "1oo2", "beta": 0.1, "channel": [sensing]},
        "logic_solver": {"channel": [{"device": LOGIC_SOLVER}]},
        "final_element": {"channel": [{"device": valve.pk, "instruments": [f"XV{mark}"]}], **own},
    }
    design = {"subsystems": [{"role": role, "groups": [group]} for role, group in groups.items()]}
    target = None if number % 20 == 2 else 3 if number % 5 == 1 else 2
    sif = Sif(plant=plant, unit=unit, tag=f"SIF{mark}", name="High-pressure trip", target_sil=target, design=design)
    save_sif(sif, by=SYSTEM, update_instruments=True)
    stored = Sif.objects.select_related("standing__result").prefetch_related("parts__instrument")
    return stored.get(pk=sif.pk)


def _insert(model: type[M], rows: Iterable[M]) -> list[M]:
    """Past the guard that keeps the product from writing in bulk."""
    return models.QuerySet(model).bulk_create(rows, BATCH)


def _like(row: M, **changes: Any) -> M:
    twin = copy(row)
    twin.pk, twin._state.adding = None, True
    for name, value in changes.items():
        setattr(twin, name, value)
    return twin


def _copy(originals: dict[int, Sif]) -> None:
    def renamed(value: Any, number: int) -> Any:
        return json.loads(json.dumps(value).replace(originals[number].tag.removeprefix("SIF"), _mark(number)))

    instruments = {
        (number, part.instrument_id): _like(part.instrument, tag=renamed(part.instrument.tag, number))
        for number, sif in originals.items()
        for part in sif.parts.all()
        if part.instrument
    }
    _insert(Instrument, instruments.values())
    sifs, results = {}, {}
    for number, sif in originals.items():
        design = renamed(sif.design, number)
        for subsystem in design["subsystems"]:
            element = subsystem["groups"][0]["channel"][0]
            if "instruments" in element:
                element["instruments"] = [instruments[number, pk].pk for pk in element["instruments"]]
        sifs[number] = _like(sif, tag=renamed(sif.tag, number), design=design)
    _insert(Sif, sifs.values())
    for number, sif in originals.items():
        result: Any = sif.standing.result
        document, output = renamed(result.document, number), renamed(result.output, number)
        hashed = sifcalc.document_hash(document)
        own = {"sif_id": sifs[number].pk, "document": document, "output": output, "document_hash": hashed}
        concerns = json.dumps(renamed(result.concerns, number)).replace(f"/sifs/{sif.pk}/", f"/sifs/{own['sif_id']}/")
        results[number] = _like(result, concerns=json.loads(concerns), **own)
    _insert(Result, results.values())
    _insert(Standing, (_like(sif.standing, sif_id=sifs[n].pk, result_id=results[n].pk) for n, sif in originals.items()))
    _insert(
        SifPart,
        (
            SifPart(
                sif=sifs[number], device_id=part.device_id, instrument=instruments.get((number, part.instrument_id))
            )
            for number, sif in originals.items()
            for part in sif.parts.all()
        ),
    )


def _operate(plant: Plant) -> None:
    """Three years of service. Tests, overdue tests, demands, failures and bypasses all grow with the plant."""
    chance, now = random.Random(1), timezone.now()
    common: dict[str, Any] = {"plant": plant, "version": 1}
    ids = list(Sif.objects.filter(plant=plant).order_by("tag").values_list("pk", flat=True))
    serving = [pk for number, pk in enumerate(ids) if number % 20]
    valves = Instrument.objects.filter(plant=plant, tag__startswith="XV").values_list("pk", "device")

    def ago(days: float) -> Any:
        return now - timedelta(days=days)

    life = {"phase": Phase.OPERATION, "entered_service_on": ago(1200).date(), **common}
    _insert(Lifecycle, (Lifecycle(sif_id=pk, **life) for pk in serving))
    passed = {"performed_by": "Day shift", "as_found": "pass", "as_left": "pass", **common}
    tests = []
    sifs = Sif.objects.filter(plant=plant).select_related("plant").in_bulk()
    instruments = Instrument.objects.filter(plant=plant).select_related("device").in_bulk()
    library = Library(DeviceModel.objects.filter(plant=plant).in_bulk(), instruments)
    for pk in serving:
        passed["equipment"] = [entry_for(part) for part in parts_of(sifs[pk], library)]
        last = 380 if pk == serving[0] else chance.uniform(1, 385)  # even the smallest plant has an overdue test
        tests += [ProofTest(sif_id=pk, performed_at=ago(last + 365 * years), **passed) for years in range(3)]
        tests.append(ProofTest(sif_id=pk, kind="partial", performed_at=ago(chance.uniform(1, 95)), **passed))
    _insert(ProofTest, tests)
    met = {"cause": "Blocked outlet", "outcome": "success", **common}
    _insert(Demand, (Demand(sif_id=pk, occurred_at=ago(chance.uniform(1, 1095)), **met) for pk in serving[::3]))
    hidden = {"effect": "dangerous", "detection": "undetected", "remedy": "repair", **common}
    failures = [
        Failure(instrument_id=pk, device_id=device, found_at=ago(days), repaired_at=ago(days - 1), **hidden)
        for pk, device in list(valves)[::9]
        for days in [chance.uniform(2, 1095)]
    ]
    _insert(Failure, failures)
    permit = {"reason": "Repair", "compensating_measures": "Operator", "authorised_by": "Supervisor", **common}
    bypasses = [
        Bypass(sif_id=pk, started_at=ago(days), expires_at=ago(days - 1), ended_at=end, **permit)
        for number, pk in enumerate(serving[::5])
        for days in [chance.uniform(2, 1095)]
        for end in [ago(days - 0.5) if number % 40 else None]
    ]
    _insert(Bypass, bypasses)
    schedule.rebuild(serving)
