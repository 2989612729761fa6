"""Storing trees, solving them, and keeping their results current.

Whenever a tree's result goes out of date or a new one is stored, reactions (`extensions.reactions`) get a
`Saved` whose record is the tree. If the tree itself did not change, its `fields` are `RESULT`.
"""

from dataclasses import asdict
from functools import partial
from typing import Any

from django.db.models import QuerySet

import sifcalc
from core.api.errors import Conflict
from core.changes import SYSTEM, Actor, CauseCode, Change, Saved, change
from core.jobs import RunningJob, enqueue
from core.models import Job, Plant
from core.models.jobs import ACTIVE_STATES, JobState
from core.results.kinds import ResultKind
from core.services.records import require_writable, save_record
from sif_registry.design.document import draft_document
from sif_registry.models import DeviceModel, Sif
from sifcalc import trees
from sifcalc.documents import Json
from sifcalc.errors import DocumentError, Problem, under
from sifcalc.trees.limits import Progress
from sifcalc.units import format_scientific
from verification.models import FaultTree, TreeResult, TreeStanding
from verification.models.trees import is_solved
from verification.trees.devices import linked_ids, with_device_data

RESULT = frozenset({"result"})
SOLVE = "verification.solve_tree"
NODES_SOLVED_AT_ONCE = 400
TREES_SOLVED_AT_ONCE = 5


def current_document(tree: FaultTree) -> Json:
    """The `fault_tree` document, with today's device data. Raises DocumentError if a device gives none."""
    return with_device_data(tree.document, tree.plant)


def current_result(tree: FaultTree) -> TreeResult | None:
    """None while out of date. A current result has an `output`, or else `problems`."""
    standing = TreeStanding.objects.select_related("result").filter(tree=tree).first()
    return standing.current if standing else None


def check_document(document: Any, plant: Plant) -> None:
    try:
        trees.build_tree(with_device_data(document, plant))
    except DocumentError as error:
        raise under("document", error) from None


def save_tree(tree: FaultTree, *, by: Actor, reason: str = "") -> FaultTree:
    """Only a valid tree is stored. Raises DocumentError, and whatever `save_record` does."""
    require_writable(by, tree.write_role, tree.plant)
    check_document(tree.document, tree.plant)
    return save_record(tree, by=by, reason=reason)


def import_tree(tree: FaultTree, files: list[tuple[str, bytes]], *, by: Actor, reason: str = "") -> FaultTree:
    """From named Open-PSA files. The reader's notes become the description, so that they stay in sight."""
    names = [name for name, _ in files]
    tree.document, notes = trees.read_open_psa([data for _, data in files], names=names)
    tree.description = " ".join(notes)[:5000]
    return save_tree(tree, by=by, reason=reason or f"Imported from {', '.join(names)}"[:500])


def generated_tree(sif: Sif) -> Json:
    """The tree of the SIF as it is now. Raises Conflict while its design gives none."""
    draft = draft_document(sif)
    if draft.missing:
        raise Conflict(draft.missing)
    try:
        return trees.tree_of_sif(draft.document)
    except DocumentError as error:
        raise Conflict(error.problems) from None


def is_small(document: Json) -> bool:
    return len(document["gates"]) + len(document["events"]) <= NODES_SOLVED_AT_ONCE


def _inputs(tree: FaultTree) -> tuple[Json, list[Problem]]:
    try:
        return current_document(tree), []
    except DocumentError as error:
        return tree.document, error.problems


def solve(tree_id: int, progress: Progress | None = None) -> None:
    """Bring a result up to date, outside any transaction. Without `progress`, long work is left to a job."""
    tree = FaultTree.objects.select_related("plant").get(pk=tree_id)
    if current_result(tree):
        return
    (document, problems), output = _inputs(tree), None
    needs_job = not problems and not is_small(document)
    if not problems and (progress or not needs_job):
        try:
            output = trees.calculate(document, limits=trees.JOB if progress else trees.REQUEST, progress=progress)
            needs_job = any(finding["code"] == "limit_reached" for finding in output["findings"])
        except DocumentError as error:
            problems, needs_job = error.problems, isinstance(error, trees.TooLarge)
    if needs_job and not progress:
        queue_solution(tree)
    else:
        _store(tree, document, output, problems)


def _store(tree: FaultTree, document: Json, output: Json | None, problems: list[Problem]) -> None:
    tops = list(output["top_events"].values()) if output else []
    result = TreeResult.of(
        tree,
        document,
        tree_version=tree.version,
        output=output,
        problems=[asdict(problem) for problem in problems],
        **{key: tops[0][key] for key in ("mean", "frequency", "sil", "meets_target") if len(tops) == 1},
    )
    with change(SYSTEM) as own:
        standing = TreeStanding.objects.select_related("result", "tree__plant").get(tree=tree)
        if standing.current or _inputs(standing.tree)[0] != document:
            return  # solved or changed meanwhile; a change asks for its own solution
        if standing.result and standing.result.document_hash == standing.document_hash:
            own.cause_code = CauseCode.UPGRADE  # no edit outdated it, even if this release words its document anew
        standing.result, standing.document_hash = SOLUTIONS.store(own, tree, result), result.document_hash
        standing.save()
        own.saved.append(Saved(tree, RESULT, {}))


def _headline(result: TreeResult) -> dict[str, str]:
    if not result.output:
        return {"Not solved": result.problems[0]["message"]}
    return {
        name: format_scientific(top["mean"]) if top["frequency"] is None else f"{top['frequency']:.2E} a year"
        for name, top in result.output["top_events"].items()
    }


def queue_solution(tree: FaultTree, by: Actor = SYSTEM) -> None:
    url = tree.get_absolute_url()
    enqueue(SOLVE, plant=tree.plant, by=by, title=f"Solve {tree}", arguments={"tree": tree.pk}, url=url, once=True)


def last_job(tree: FaultTree) -> Job | None:
    return Job.objects.filter(kind=SOLVE, plant=tree.plant, arguments={"tree": tree.pk}).first()


def solve_as_job(job: RunningJob) -> None:
    solve(job.arguments["tree"], lambda share, doing: job.progress(round(100 * share), 100, doing[:400]))


def _left_unsolved(records: QuerySet[FaultTree]) -> QuerySet[FaultTree]:
    unsolved = records.exclude(pk__in=FaultTree.objects.filter(is_solved())).select_related("plant")
    return records.filter(pk__in=[tree.pk for tree in unsolved.defer("document") if not _left_to_its_job(tree)])


def _left_to_its_job(tree: FaultTree) -> bool:
    """A job that failed or was cancelled is not repeated, unless the tree has been solved since."""
    if (job := last_job(tree)) is None or job.state == JobState.SUCCEEDED:
        return False
    return job.state in ACTIVE_STATES or not tree.results.filter(created_at__gt=job.created_at).exists()


def outdate_touched_trees(own: Change, batch: list[Saved]) -> None:
    edited = {each.record.pk for each in batch if isinstance(each.record, FaultTree) and each.fields != RESULT}
    devices = {each.record.pk for each in batch if isinstance(each.record, DeviceModel) and not each.created}
    rows = FaultTree.objects.select_related("plant")
    touched = rows.in_bulk(edited)
    if devices:
        plants = {each.record.owning_plant_id for each in batch}
        linking = rows.filter(plant__in=plants, document__contains='"device":')
        touched |= {tree.pk: tree for tree in linking if linked_ids(tree.document) & devices}
    for tree in touched.values():
        wanted = sifcalc.document_hash(_inputs(tree)[0])
        standing = TreeStanding.objects.update_or_create(tree=tree, defaults={"document_hash": wanted})[0]
        if standing.current:
            continue
        if tree.pk not in edited:
            own.saved.append(Saved(tree, RESULT, {}))
        if tree.archived:
            continue
        if len(touched) > TREES_SOLVED_AT_ONCE:
            queue_solution(tree)
        else:
            own.afterwards(partial(solve, tree.pk))


def trees_using(device: DeviceModel) -> list[FaultTree]:
    linking = FaultTree.objects.filter(plant=device.plant_id, archived=False, document__contains='"device":')
    return [tree for tree in linking if device.pk in linked_ids(tree.document)]


SOLUTIONS = ResultKind(
    name="fault_tree",
    owner=FaultTree,
    model=TreeResult,
    verb="solved",
    headline=_headline,
    copied=("engine_version", "mean", "frequency", "sil"),
    behind=_left_unsolved,
    renew=lambda pk, _: solve(pk),
)
