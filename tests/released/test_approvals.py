"""An approval signed by a release stands once the present engine has verified its SIF again, and is still watched."""

import json
import subprocess
import sys

from tests.processes import CHECKOUT, outside_environment
from tests.released.test_released_data import each_release, unpacked_database

UPGRADE = """
import json
from config.commands import start_django
start_django()
from django.apps import apps
from django.core.management import call_command
call_command("migrate", verbosity=0)
from core.changes import SYSTEM, change
from core.models import Record
from sif_registry.models import DeviceModel
from sif_registry.models.revisions import Revision
from sif_registry.revisions.basis import changes_since
from sif_registry.revisions.summary import in_one_sentence
from tests.upgrading import catch_up

def report():
    catch_up()
    print(json.dumps({str(each): in_one_sentence(changes_since(each)) for each in approved}))

approved = list(Revision.objects.filter(state="approved"))
report()
for model in apps.get_models():
    for field in model._meta.fields if issubclass(model, Record) else ():
        field.verbose_name = f"new {field.name}"
report()
valve = DeviceModel.objects.get(plant__code="SHIP", name="Emergency shut-off valve")
valve.lambda_du = 4.1e-6
with change(SYSTEM, reason="Field data"):
    valve.save()
report()
"""


@each_release
def test_no_approval_is_flagged_until_something_changes(release, tmp_path):
    unpacked_database(release, tmp_path / "data")
    environment = outside_environment() | {"SIFLINE_DATA": str(tmp_path / "data")}
    done = subprocess.run(
        [sys.executable, "-c", UPGRADE], env=environment, cwd=CHECKOUT, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    upgraded, reworded, changed = map(json.loads, done.stdout.splitlines()[-3:])
    assert set(upgraded.values()) == set(reworded.values()) == {""}
    # 2 / λτ, with λDU of 7,500 FIT in all and then 9,500.
    expected = "Emergency shut-off valve › New lambda_du: 2100 FIT → 4100 FIT; RRF 30.4 → 24"
    assert changed["SHIP-1 revision 1"].startswith(expected)
