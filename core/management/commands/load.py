import json
import sys
import time
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management.base import BaseCommand
from django.db.models import Q
from django.template.defaultfilters import pluralize

from core import attachments
from core.api.errors import problems_in
from core.changes import SYSTEM, change
from core.errors import Refused
from core.imports import Plan
from core.imports.serializers import ChoicesSerializer, saved_choices
from core.imports.sources import Choices, Source
from core.imports.uploads import apply_plan
from core.jobs import run_job
from core.jobs.execution import recover_abandoned_jobs
from core.jobs.registry import automatic_kinds
from core.models import Job, Plant
from core.models.jobs import ACTIVE_STATES
from core.services.plants import save_plant
from core.services.records import require_writable
from core.tabular import CellProblem
from core.tabular.cells import MAX_FILE_BYTES, refusal
from sifcalc.errors import DocumentError, quoted

PAIRS = {
    "column": "read a field from this header, such as tag='Item no.'",
    "answer": "answer a question, such as lambda_du.unit=FIT",
    "option": "set an option of this kind of import",
}


class Undo(Exception):
    """Leaves the transaction, so that a new plant goes with it."""


class Command(BaseCommand):
    help = "Import a workbook, a CSV file, an Open-PHA study or a plant export. All of it is imported, or nothing."
    requires_system_checks = ()

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--plant", required=True, metavar="CODE", help="made if it is new")
        parser.add_argument("--sheet", metavar="NAME", help="default: the one whose columns fit best")
        parser.add_argument("--kind", help="what the file holds; default: told from its columns")
        parser.add_argument("--header-rows", type=int, nargs="+", metavar="ROW")
        parser.add_argument("--encoding", help="of a CSV file that does not name its own")
        parser.add_argument("--mapping", metavar="NAME", help="a mapping saved in the plant, or a .json file")
        for name, text in PAIRS.items():
            parser.add_argument(f"--{name}", action="append", default=[], metavar="KEY=VALUE", help=text)
        parser.add_argument("--dry-run", action="store_true", help="show what would happen and change nothing")
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        plant = Plant.objects.filter(code__iexact=options["plant"]).first()
        plant = plant or Plant(code=options["plant"], name=options["plant"])
        source, plan = Source(b"", "", Choices()), Plan()
        try:
            name = attachments.clean_name(options["file"].name)
            source = Source(_read(options["file"]), name, _choices(plant, options))
            with change(SYSTEM):
                plant = Plant.objects.get(pk=plant.pk) if plant.pk else save_plant(plant, by=SYSTEM)
                require_writable(SYSTEM, source.importer.role, plant)
                plan = source.plan(plant)
                if plan.errors or options["dry_run"]:
                    raise Undo
                apply_plan(plan, source, SYSTEM)
            _finish_calculations(plant, plan)
        except Undo:
            pass
        except DocumentError as error:
            plan.errors += [CellProblem(problem.message, problem.path) for problem in error.problems]
        except ValidationError as error:
            plan.error(f"The plant cannot be made. {' '.join(error.messages)}")
        except Refused as error:
            plan.error(str(error))
        report = source.report(plan)
        self.stdout.write(json.dumps(report) if options["json"] else _summary(plan, report, options["dry_run"]))
        if plan.errors:
            sys.exit(2)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise refusal(f"{path} cannot be read: {error.strerror}.") from None
    if len(data) > MAX_FILE_BYTES:
        raise refusal(f"{path} is larger than {MAX_FILE_BYTES // 2**20} MB.")
    return data


def _choices(plant: Plant, options: dict[str, Any]) -> Choices:
    given: dict[str, Any] = {}
    if (name := options["mapping"]) and name.lower().endswith(".json"):
        try:
            given = dict(json.loads(_read(Path(name))))
        except DocumentError:
            raise
        except (ValueError, TypeError, RecursionError):
            raise refusal(f"{name} does not hold a JSON object.") from None
    elif name:
        given = saved_choices(plant if plant.pk else None, name)
    given |= {key: options[key] for key in ("kind", "sheet", "encoding", "header_rows") if options[key]}
    serializer = ChoicesSerializer(data=given)
    if not serializer.is_valid():
        raise DocumentError(list(problems_in(serializer.errors)))
    choices = Choices(**serializer.validated_data)
    for flag in PAIRS:
        for pair in options[flag]:
            key, equals, value = pair.partition("=")
            if not equals:
                raise refusal(f"--{flag} takes KEY=VALUE, not {quoted(pair)}.")
            getattr(choices, f"{flag}s")[key] = value
    return choices


def _finish_calculations(plant: Plant, plan: Plan) -> None:
    """Runs the jobs that the import set off, or waits for the worker that took them."""
    set_off = Q(kind__in=automatic_kinds()) | Q(user=None)
    active = Job.objects.filter(set_off, plant=plant, state__in=ACTIVE_STATES).order_by("queued_at", "pk")
    while job := active.first():
        if not run_job(job.pk):
            time.sleep(0.2)
            recover_abandoned_jobs()
        job.refresh_from_db()
        if job.error:
            plan.warn(f"The file was imported, but the job {quoted(job.title)} failed: {job.error}")


def _summary(plan: Plan, report: dict[str, Any], dry_run: bool) -> str:
    lines = [*(f"Warning: {each}" for each in plan.warnings), *(f"Error: {each}" for each in plan.errors)]
    if plan.errors:
        return "\n".join([*lines, "Nothing was imported."])
    sifs = f" as {report['sifs']:,} SIF{pluralize(report['sifs'])}" if report["sifs"] else ""
    totals = "{create:,} new, {change:,} changed, {unchanged:,} unchanged".format(**plan.totals)
    ending = "Dry run: nothing was saved." if dry_run else "Imported."
    if not (plan.totals["create"] or plan.totals["change"]):
        ending = "The plant already holds all of this."
    read = f"{report['rows']:,} row{pluralize(report['rows'])}{sifs}"
    return "\n".join([*lines, f"Read {read} ({report['kind']}). Records: {totals}. {ending}"])
