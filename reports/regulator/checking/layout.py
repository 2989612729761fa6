"""Where things are in a bundle. Bundles already handed over depend on every detail of it."""

import re
from collections.abc import Mapping
from typing import Any

FORMAT = "sifline-bundle"
VERSION = 1
MANIFEST = "manifest.json"
README = "README.txt"
EVENTS = "audit/events.jsonl"
REPORTS = "reports/"
SIGNED = "revision.signed"
EVIDENCE = "evidence"
OPERATION = ("procedure", "proof_test", "demand", "failure", "bypass", "deferral")


def safe_name(number: int, label: str) -> str:
    """Harmless on any file system. The number keeps apart labels that come out alike.

    >>> safe_name(7, "../가열로 trip")
    '7-가열로-trip'
    """
    return "-".join([str(int(number)), *re.findall(r"[A-Za-z0-9_가-힣]+", label[:60])])


def calculation_folder(kind: str, number: int, label: str) -> str:
    return f"calculations/{kind}/{safe_name(number, label)}"


def field_rate_folder(device: int, name: str, mode: str) -> str:
    return f"{calculation_folder('failure_rate', device, name)}/{mode}"


def operation_path(record_type: str, number: int) -> str:
    return f"operation/{record_type}/{int(number)}.json"


def revision_folder(event: Mapping[str, Any]) -> str:
    return f"revisions/{safe_name(event['record_id'], event['record_label'])}"


def evidence_path(number: int, file_name: str) -> str:
    stem, _, ending = file_name.rpartition(".")
    if not (stem and re.fullmatch(r"[A-Za-z0-9]{1,10}", ending)):
        stem, ending = file_name, "bin"
    return f"evidence/{safe_name(number, stem)}.{ending.lower()}"
