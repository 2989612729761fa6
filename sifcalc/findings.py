"""What a calculation remarks on beside its figures. Every kind of result lists its findings in this one shape."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Final, Literal

from sifcalc.messages import Catalogue, Message

Severity = Literal["error", "warning", "info"]
ERROR: Final = "error"
WARNING: Final = "warning"
INFO: Final = "info"
SEVERITIES = (ERROR, WARNING, INFO)


@dataclass(frozen=True)
class Finding:
    message: Message
    severity: Severity
    path: str = ""
    paths: tuple[str, ...] = ()  # where it is about several parts; `path` is then the first

    @property
    def code(self) -> str:
        return self.message.code

    @property
    def parameters(self) -> dict[str, str]:
        return self.message.parameters

    def as_json(self) -> dict[str, Any]:
        return {
            "code": self.code,
            "severity": self.severity,
            "message": str(self.message),
            "path": self.path,
            "variant": self.message.variant,
            "parameters": dict(self.parameters),
        }


class FindingTexts(Catalogue):
    def finding(self, key: str, severity: Severity, path: str = "", /, **parameters: object) -> Finding:
        return Finding(self.message(key, **parameters), severity, path)


def worst_first(findings: Iterable[Finding]) -> list[Finding]:
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))
