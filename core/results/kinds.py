"""The declaration of a kind of stored result, and how one is stored."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from django.db.models import Q, QuerySet

import sifcalc
from core.changes import CauseCode, Change
from core.differences import differences
from core.hooking import Hook
from core.models import PlantRecord, StoredResult
from core.models.results import with_last_result
from sifcalc.documents import Json

ENGINE_UPDATED = "The calculation engine was updated."

OwnerT = TypeVar("OwnerT", bound=PlantRecord)
ResultT = TypeVar("ResultT", bound=StoredResult)
Progress = Callable[[float], None]  # takes the share done, and raises if the work should stop


def of_another_engine(records: QuerySet[Any]) -> QuerySet[Any]:
    """Those whose last result this engine did not make, or that have none."""
    unlike = ~Q(last_engine_version=sifcalc.ENGINE_VERSION) | Q(last_engine_version=None)
    return with_last_result(records).filter(unlike)


def hash_document_and_output(document: Json, output: Json) -> Json:
    return {"document_hash": sifcalc.document_hash(document), "output_hash": sifcalc.document_hash(output)}


@dataclass(frozen=True, kw_only=True)
class ResultKind(Generic[OwnerT, ResultT]):
    """Released events and bundles fix `name`, `verb`, `copied`, `hashed` and `hashes`. New fields go in `added`."""

    name: str  # of its folder in a bundle
    owner: type[OwnerT]  # the record, whose `results` are of `model`
    model: type[ResultT]

    # The audit event.
    verb: str
    headline: Callable[[ResultT], dict[str, str]]  # the lines whose differences the record's history shows
    copied: tuple[str, ...] = ("engine_version",)  # fields that the event holds as they are
    added: tuple[str, ...] = ()  # likewise, but blank in the results of earlier releases, whose events lack them
    hashed: tuple[str, ...] = ("output",)
    hashes: Callable[[Json, Json], Json] = hash_document_and_output  # of the document and the `hashed` fields

    # Staying current.
    compared: tuple[str, ...] = ()  # fields that can change while the document and the engine do not
    behind: Callable[[QuerySet[Any]], QuerySet[Any]] = of_another_engine  # narrows records to those to renew
    renew: Callable[[int, Progress], object]  # calculates and stores for the record with this id; safe to repeat
    sets_target: bool = False  # of its record's `sif`, which is not verified until the result is of this engine

    @property
    def action(self) -> str:
        return f"{self.owner.record_type}.{self.verb}"

    def waiting(self, **narrowing: Any) -> QuerySet[Any]:
        """The live records that an upgrade or a crash has left without a current result."""
        return self.behind(self.owner.objects.filter(archived=False, **narrowing))

    def store(self, own: Change, record: OwnerT, new: ResultT) -> ResultT:
        """Save the result with its event, unless the last one is the same. Returns the one that stands.

        Give it a change of its own: what follows from that change takes the result's `cause_code`.
        """
        last: ResultT | None = record.results.first()  # type: ignore[attr-defined]
        if last:
            unchanged = all(getattr(last, name) == getattr(new, name) for name in ("document_hash", *self.compared))
            if last.engine_version != new.engine_version:
                own.cause_code = CauseCode.UPGRADE if unchanged else own.cause_code.joined(CauseCode.UPGRADE)
                own.reason = own.reason or ENGINE_UPDATED
            elif unchanged:
                return last
        new.cause_code = own.cause_code.value
        new.save()
        before = (
            {name: value for name, value in self.plain(last).items() if name in ("result", "status")} if last else {}
        )
        lines = differences(self.headline(last) if last else {}, self.headline(new))
        own.log(record, self.verb, {"before": before, "after": self.fingerprint(new), "differences": lines})
        return new

    def plain(self, result: ResultT) -> Json:
        """The fields that the event holds as they are."""
        added = [name for name in (*self.added, "cause_code") if getattr(result, name) not in (None, "")]
        return {"result": result.pk} | {name: getattr(result, name) for name in (*self.copied, *added)}

    def bulky(self, result: ResultT) -> Json:
        """The fields that the event holds a hash of."""
        return {name: getattr(result, name) for name in self.hashed}

    def fingerprint(self, result: ResultT) -> Json:
        """What the event records, which ties the result to the audit chain."""
        return self.plain(result) | self.hashes(result.document, self.bulky(result))


# A kind comes after those that it takes figures from, because they are caught up with in this order.
result_kinds: Hook[ResultKind[Any, Any]] = Hook(ordered=True)
