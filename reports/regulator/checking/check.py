"""The recheck. The chain, not the manifest, says what a bundle must hold: a manifest is easily edited to match."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from core.audit.replay import apply_event
from core.event_hashes import FIRST_PREVIOUS_HASH, HASHED_FIELDS, event_hash
from reports.regulator.checking import engines, layout, operation
from reports.regulator.checking.archive import MALFORMED, Archive, Fault, parse
from reports.regulator.checking.kinds import BY_ACTION, LIVE, Stored
from reports.regulator.checking.layout import EVENTS, MANIFEST
from reports.regulator.checking.recomputing import Allowance, Skipped, calculate, first_difference
from sifcalc import ENGINE_VERSION, document_hash
from sifcalc.documents import Json
from sifcalc.errors import DocumentError

REPORT = re.compile(rf"{layout.REPORTS}[\w-]+(/[\w-]+)?\.pdf")


class Check:
    def __init__(self, archive: Archive, allowance: Allowance, known_head: str = "") -> None:
        self.archive, self.allowance, self.known_head = archive, allowance, known_head
        self.faults: list[str] = []
        self.unconfirmed: list[str] = []
        self.notes: list[str] = []
        self.recomputed: Counter[str] = Counter()
        self.events, self.head = 0, FIRST_PREVIOUS_HASH
        self._records: dict[tuple[str, int], Json] = {}
        self._vouching: list[Json] = []  # the events that stand for files
        self._expected = {MANIFEST, layout.README, EVENTS}

    def run(self) -> None:
        self._check_hashes()
        try:
            self._walk_chain()
        except Fault as fault:  # nothing can be tied to a broken chain
            self.faults.append(str(fault))
            return
        for event in self._vouching:
            with self._reading(EVENTS):
                if event["action"] == layout.SIGNED:
                    self._check_revision(event)
                else:
                    self._check_stored(BY_ACTION[event["action"]], event)
        for (record_type, number), fields in self._records.items():
            with self._reading(EVENTS):
                if record_type == layout.EVIDENCE:
                    self._check_evidence(number, fields)
                elif record_type in LIVE and not fields["archived"]:
                    kind = LIVE[record_type]
                    self._check_live(kind, layout.calculation_folder(kind, number, fields["name"]))
                elif record_type in layout.OPERATION:
                    self._check_record(layout.operation_path(record_type, number), fields)
        with self._reading(EVENTS):
            self._check_field_rates()
            self._check_as_operated()
        with self._reading(MANIFEST):
            self.notes += [f"{path}: was left out. {why}" for path, why in self.archive.manifest["left_out"].items()]
        for path in self.archive.names:
            if path not in self._expected and not REPORT.fullmatch(path):
                self.faults.append(f"{path}: was added: no audit event accounts for it.")

    @contextmanager
    def _reading(self, path: str) -> Iterator[None]:
        try:
            yield
        except Fault as fault:
            self.faults.append(str(fault))
        except MALFORMED as error:
            self.faults.append(f"{path}: was altered: it is not laid out as it should be ({error!r:.100}).")

    def _check_hashes(self) -> None:
        listed, names = self.archive.manifest["files"], self.archive.names
        for path in sorted({*listed, *names}):
            with self._reading(path):
                if names[path] > 1:
                    raise Fault(path, "is in the bundle more than once.")
                if path not in listed and path != MANIFEST:
                    raise Fault(path, "was added: the manifest does not list it.")
                if path in listed and self.archive.sha256(path) != listed[path]:
                    raise Fault(path, "was altered: it does not match its hash in the manifest.")

    def _walk_chain(self) -> None:
        manifest, met = self.archive.manifest, not self.known_head
        for number, line in enumerate(self.archive.lines(EVENTS), 1):
            try:
                self._take(number, parse(line))
            except MALFORMED:
                raise Fault(EVENTS, f"line {number} is not an audit event.") from None
            met |= self.head == self.known_head
        if not self.events or manifest["head"] != {"sequence": self.events, "hash": self.head}:
            raise Fault(
                EVENTS, f"ends at event {self.events}, not at the manifest's head: events were removed or added."
            )
        if not met:
            raise Fault(EVENTS, "does not hold the head that you gave: it was rewritten, cut short, or is older.")
        plant = manifest["plant"]
        if self._records.get(("plant", plant["id"]), {}).get("code") != plant.get("code"):
            raise Fault(MANIFEST, "names another plant than the audit events do.")

    def _take(self, number: int, event: Json) -> None:
        if event.keys() != {*HASHED_FIELDS, "hash"} or event_hash(event) != event["hash"]:
            raise Fault(EVENTS, f"the event on line {number} was altered: it does not match its hash.")
        if (event["sequence"], event["previous_hash"]) != (number, self.head):
            raise Fault(
                EVENTS, f"line {number} does not follow from the one before: an event was removed, added or replaced."
            )
        if event["chain"] != self.archive.manifest["plant"]["id"]:
            raise Fault(EVENTS, f"the event on line {number} belongs to another plant.")
        self.events, self.head = number, event["hash"]
        apply_event(self._records, event)
        if event["action"] in BY_ACTION or event["action"] == layout.SIGNED:
            self._vouching.append(event)

    def _load(self, *paths: str) -> list[Json]:
        self._expected.update(paths)
        return [self.archive.json(path) for path in paths]

    def _check_stored(self, kind: Stored, event: Json) -> None:
        source, path = (f"{kind.folder(event)}/{name}.json" for name in ("document", "result"))
        (document, result), recorded = self._load(source, path), event["detail"]["after"]
        altered = f"was altered: it is not what audit event {event['sequence']} recorded."
        if "document_hash" in recorded and document_hash(document) != recorded["document_hash"]:
            raise Fault(source, altered)
        with self._reading(path):
            if kind.fingerprint(document, result) != recorded:
                raise Fault(path if "document_hash" in recorded else f"{source} or {path}", altered)
            self._recompute(kind.name, path, result, partial(kind.recompute, document, result, self.allowance))

    def _check_live(self, kind: str, folder: str) -> Json:
        """Returns the document."""
        source, path = f"{folder}/document.json", f"{folder}/result.json"
        document, result = self._load(source, path)
        self.notes.append(f"{kind} results are not stored, so their inputs are held by the manifest, not by the chain.")
        with self._reading(path):
            if document_hash(document) != result["document_hash"]:
                raise Fault(source, "was altered: it is not the document that its result was calculated from.")
            self._recompute(kind, path, result, partial(calculate, document))
        return document

    def _check_record(self, path: str, fields: Json) -> None:
        if self._load(path) != [fields]:
            raise Fault(path, "was altered: it is not the record that the audit events give.")

    def _check_field_rates(self) -> None:
        for folder, failures in operation.field_rate_folders(self._records):
            source = f"{folder}/document.json"
            with self._reading(source):
                wanted = failures or source in self.archive.names
                if wanted and self._check_live("failure_rate", folder)["failures"] < failures:
                    raise Fault(source, f"was altered: the audit events hold {failures} such failures.")

    def _check_as_operated(self) -> None:
        verified = (event for event in self._vouching if event["action"] == "sif.verified")
        latest = {event["record_id"]: event["detail"]["after"]["document_hash"] for event in verified}
        for number, tag in operation.operated_sifs(self._records):
            folder = layout.calculation_folder("as_operated", number, tag)
            with self._reading(source := f"{folder}/document.json"):
                document = self._check_live("as_operated", folder)
                if document and document_hash(document["sif"]) != latest.get(number):
                    raise Fault(source, "was altered: its design is not the one that was last verified.")

    def _check_revision(self, event: Json) -> None:
        source, path = (f"{layout.revision_folder(event)}/{name}.json" for name in ("content", "approval"))
        (content, approval), recorded = self._load(source, path), event["detail"]["after"]
        altered = f"was altered: it is not what was signed in audit event {event['sequence']}."
        if document_hash(content) != recorded["content_hash"]:
            raise Fault(source, altered)
        hashes = {f"{key}_hash": document_hash(value) for key, value in approval.items()}
        if hashes != {key: recorded[key] for key in ("title_block_hash", "record_hash")}:
            raise Fault(path, altered)

    def _check_evidence(self, number: int, fields: Json) -> None:
        self._expected.add(path := layout.evidence_path(number, fields["file_name"]))
        if self.archive.sha256(path) != fields["sha256"]:
            raise Fault(path, "was altered: it is not the file whose hash the audit trail recorded.")

    def _recompute(self, kind: str, path: str, result: Json, recompute: Callable[[], Json]) -> None:
        if (output := result["output"]) is None:
            self.notes.append(f"{path}: was incomplete, and holds no figures.")
            return
        engine = result.get("engine_version") or output.get("engine_version", ENGINE_VERSION)
        other = f"{path}: is from engine {engine}, and this is {ENGINE_VERSION}." if engine != ENGINE_VERSION else ""
        try:
            found = recompute()
            difference = engines.changed_figures(output, found) if other else first_difference(output, found)
        except Skipped as reason:
            self.unconfirmed.append(f"{path}: skipped: {reason}")
            return
        except DocumentError as error:
            found, difference = output, "" if "errors" in output else f"its document is refused: {error}"
        if not difference:
            self.recomputed[kind] += 1
            self.notes += [f"{other} {engines.agreement(output, found)}"] if other else []
        elif other:
            self.unconfirmed.append(
                f"{other} By this engine, {difference}. The file is as it was recorded; calculate it again before "
                "relying on it. A release that has that engine can confirm the old figures."
            )
        else:
            raise Fault(path, f"{difference}.")
