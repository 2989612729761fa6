"""A retry records nothing twice: each record keeps the key of the request that made it, and a hash of its content."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from drf_spectacular.utils import OpenApiParameter
from rest_framework.request import Request

from core.api.errors import Conflict
from core.changes import current_change
from core.models import Plant
from operations.models import Bypass, Demand, Event, Failure, ProofTest
from sifcalc.errors import DocumentError, Problem, quoted

HEADER = "Idempotency-Key"
REPLAYED = {"Idempotent-Replayed": "true"}
MAX_KEY = 190  # leaves room for the number of an event in a list
KEY_PARAMETER = OpenApiParameter(
    HEADER, str, OpenApiParameter.HEADER, description="With the same key and content, a retry gets the first answer."
)


@dataclass(frozen=True)
class Claim:
    """`path` is where the request gave the key."""

    key: str
    digest: str
    path: str = HEADER

    def earlier(self, plant: Plant) -> Event | None:
        """The record that this request made before, if any. Raises Conflict if the key was used for another."""
        current_change()  # only under the write lock can two racing retries not both find nothing
        for model in (ProofTest, Demand, Failure, Bypass):
            # The exclusion repeats the condition of the index, which SQLite otherwise passes by.
            rows = model.objects.filter(plant=plant, idempotency_key=self.key).exclude(idempotency_key="")
            for found in rows.order_by():
                if found.request_hash != self.digest:
                    message = f"The key {quoted(self.key)} was used with other content: {found}. Use a new key."
                    raise Conflict([Problem(self.path, message)])
                found.plant = plant
                return found
        return None

    def mark(self, event: Event) -> None:
        event.idempotency_key, event.request_hash = self.key, self.digest


def checked_key(key: Any, path: str) -> str:
    if not isinstance(key, str) or not 0 < len(key.strip()) <= MAX_KEY or not key.isprintable():
        raise DocumentError([Problem(path, f"A key is one line of text, of 1 to {MAX_KEY} characters.")])
    return key.strip()


def header_key(request: Request) -> str:
    key = request.headers.get(HEADER)
    return "" if key is None else checked_key(key.strip().strip('"'), HEADER)


def digest_of(events: list[Any]) -> str:
    """Spacing and the order of keys do not count. Nor does the plant's code, within which a key is unique."""
    content = [
        {name: value for name, value in each.items() if name not in ("plant", "idempotency_key")}
        if isinstance(each, dict)
        else each
        for each in events
    ]
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
