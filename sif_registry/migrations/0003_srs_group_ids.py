"""Ties each trip point and action to its group's id. No column of release 0.1.0 changes."""

from typing import Any

from django.db import migrations

import core.json_text
from sif_registry.design.identity import with_ids
from sif_registry.migrations._labels import Labels

ROLES = {"measurements": "sensor", "outputs": "final_element"}


def tie_rows(apps: Any, editor: Any) -> None:
    """A row whose label fits no group is tied to none, and raises a concern on its SIF."""
    labels = Labels(apps)
    for srs in list(apps.get_model("sif_registry", "Srs").objects.select_related("sif")):
        design = with_ids(srs.sif.design)
        for field, role in ROLES.items():
            if rows := getattr(srs, field):
                ids = labels.in_srs(design, role)
                srs.group_ids[field] = {label: ids.get(label) for label in rows}
        type(srs).objects.filter(pk=srs.pk).update(group_ids=srs.group_ids)
    # A restore migrates in one transaction, in which PostgreSQL alters no table that has checks pending.
    editor.connection.check_constraints(["sif_registry_srs"])


class Migration(migrations.Migration):
    dependencies = [("sif_registry", "0002_certificate_terms")]

    operations = [
        migrations.AddField(
            model_name="srs",
            name="group_ids",
            field=core.json_text.JSONTextField(
                blank=True,
                default=dict,
                help_text="By field and key, the id of each row's group, or null. A key is only what the group was called.",
            ),
        ),
        migrations.RunPython(tie_rows, migrations.RunPython.noop),
    ]
