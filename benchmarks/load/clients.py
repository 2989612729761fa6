"""Requests over real HTTP, and many clients that edit the same records at once."""

import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from http import HTTPStatus
from http.client import HTTPConnection
from threading import Barrier
from typing import Any

PATIENCE = 300  # seconds


class EditConflict(Exception):
    """Someone else has changed the record since it was read."""


@dataclass
class Api:
    port: int
    token: str
    cookie: str = ""
    in_design: list[int] = field(default_factory=list)  # ids of SIFs
    in_service: int = 0

    def request(self, method: str, path: str, body: Any = None, etag: str = "") -> tuple[bytes, str]:
        """The answer and its ETag."""
        headers = {"Authorization": f"Bearer {self.token}"} if path.startswith("/api/") else {"Cookie": self.cookie}
        headers |= {"Content-Type": "application/json"} | ({"If-Match": etag} if etag else {})
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)) as connection:
            connection.request(method, path, None if body is None else json.dumps(body), headers)
            answer = connection.getresponse()
            content = answer.read()
        if answer.status == HTTPStatus.PRECONDITION_FAILED:
            raise EditConflict
        if answer.status not in (HTTPStatus.OK, HTTPStatus.CREATED):
            raise RuntimeError(f"{method} {path} gave {answer.status}: {content[:500]!r}")
        return content, answer.getheader("ETag", "")

    def read(self, path: str) -> tuple[Any, str]:
        content, etag = self.request("GET", path)
        return json.loads(content), etag


@dataclass
class Outcome:
    edits: int
    retries: int
    faults: list[str]


def edit_together(api: Api, clients: int, edits: int) -> Outcome:
    """Each edit adds a word to a SIF's description and 1 to its required RRF, so each calls for a new result."""
    paths = [f"/api/v1/sifs/{pk}/" for pk in api.in_design]
    for path in paths:
        api.request("PATCH", path, {"description": "", "target_rrf": 100}, "*")
    versions = {path: api.read(path)[0]["version"] for path in paths}
    words: dict[str, list[str]] = {path: [] for path in paths}
    start = Barrier(clients, timeout=PATIENCE)

    def work(client: int) -> int:
        start.wait()
        retries = 0
        for edit in range(edits):
            path, word = paths[(client + edit) % len(paths)], f"{client}.{edit}"
            retries += _add(api, path, word)
            words[path].append(word)
        return retries

    with ThreadPoolExecutor(clients) as pool:
        retries = sum(pool.map(work, range(clients)))
    faults = [fault for path in paths for fault in _faults(api, path, words[path], versions[path])]
    return Outcome(clients * edits, retries, faults)


def _add(api: Api, path: str, word: str) -> int:
    deadline, retries = time.monotonic() + PATIENCE, 0
    while time.monotonic() < deadline:
        sif, etag = api.read(path)
        changes = {"description": f"{sif['description']} {word}", "target_rrf": sif["target_rrf"] + 1}
        try:
            api.request("PATCH", path, changes, etag)
        except EditConflict:
            retries += 1
            time.sleep(random.uniform(0, min(0.1 * 2**retries, 3)))
        else:
            return retries
    raise TimeoutError(f"No turn to edit {path}")


def _faults(api: Api, path: str, words: list[str], version: int) -> list[str]:
    sif = api.read(path)[0]
    history = api.read(f"{path}history/?page_size=500")[0]["results"]
    edits = [event for event in history if event["action"] == "sif.updated"][: len(words)]
    logged = [event["detail"]["after"]["description"].split()[-1] for event in reversed(edits)]
    checks = {
        "an acknowledged edit is lost": sorted(sif["description"].split()) == sorted(words),
        "the version does not count the edits": sif["version"] == version + len(words),
        "the history does not show the edits in their order": logged == sif["description"].split(),
        "the result is not that of the last edit": (sif["verification"] or {}).get("target", {}).get("rrf")
        == 100 + len(words),
    }
    return [f"{sif['tag']}: {fault}" for fault, holds in checks.items() if not holds]
