"""Ties each test to the groups and the equipment that release 0.1.0 credited it to. No column of that release changes."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from django.db import migrations

import core.json_text
from sif_registry.design.identity import with_ids
from sif_registry.migrations._labels import Labels, instrument_in, places


def parts_in(design: dict[str, Any], labels: Labels) -> Iterator[dict[str, Any]]:
    for group in (group for subsystem in design["subsystems"] for group in subsystem.get("groups", ())):
        copies: Counter[Any] = Counter()
        for element, channel in sorted(places(group), key=lambda place: instrument_in(*place) is None):
            device = getattr(labels.device_in(element, channel), "pk", None)
            part = {"group": group["id"], "element": element["id"], "copy": copies[element["id"], device]}
            copies[element["id"], device] += 1
            yield part | {"instrument": instrument_in(element, channel), "device": device}


def tie_tests(apps: Any, editor: Any) -> None:
    """A label that fits no group is tied to none, and raises a concern on its SIF."""
    labels, tests = Labels(apps), apps.get_model("operations", "ProofTest").objects
    for sif in list(apps.get_model("sif_registry", "Sif").objects.filter(pk__in=tests.values("sif"))):
        design = with_ids(sif.design)
        ids, parts = labels.in_tests(design), list(parts_in(design, labels))
        own = list(tests.filter(sif=sif).only("instruments", "groups"))
        for test in own:
            test.group_ids = [ids.get(label) for label in test.groups]
            whole = not (test.instruments or test.groups)
            test.equipment = [
                part
                for part in parts
                if whole or part["group"] in test.group_ids or part["instrument"] in test.instruments
            ]
        tests.bulk_update(own, ["group_ids", "equipment"], batch_size=100)
    # A restore migrates in one transaction, in which PostgreSQL alters no table that has checks pending.
    editor.connection.check_constraints(["operations_prooftest"])


class Migration(migrations.Migration):
    dependencies = [("operations", "0004_share_of_target"), ("sif_registry", "0003_srs_group_ids")]

    operations = [
        migrations.AddField(
            model_name="prooftest",
            name="group_ids",
            field=core.json_text.JSONTextField(
                blank=True, default=list, help_text="The id of each of `groups`; null if none was found."
            ),
        ),
        migrations.AddField(
            model_name="prooftest",
            name="equipment",
            field=core.json_text.JSONTextField(
                blank=True, null=True, help_text="The parts in its scope when it was recorded."
            ),
        ),
        migrations.RunPython(tie_tests, migrations.RunPython.noop),
    ]
