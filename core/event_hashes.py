"""The hash of an audit event. Stored trails depend on every detail of this format."""

import hashlib
import json
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

FIRST_PREVIOUS_HASH = "0" * 64
HASHED_FIELDS = (
    "chain",
    "sequence",
    "time",
    "actor",
    "action",
    "record_type",
    "record_id",
    "record_label",
    "reason",
    "detail",
    "previous_hash",
)


def event_hash(event: Mapping[str, Any]) -> str:
    """SHA-256 of the hashed fields as compact JSON with sorted keys, the time in UTC to the microsecond."""
    content = {name: event[name] for name in HASHED_FIELDS}
    time = content["time"] if isinstance(content["time"], datetime) else datetime.fromisoformat(content["time"])
    content["time"] = time.astimezone(UTC).isoformat(timespec="microseconds")
    return hashlib.sha256(json.dumps(content, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
