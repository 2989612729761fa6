"""The `response_time` part of a result as rows of text, for pages, the SRS and reports."""

from sifcalc.documents import Json
from sifcalc.timing.document import ROLES
from sifcalc.timing.report import SECTION, format_seconds

UNKNOWN = {"missing": "No time", "outdated": "Out of date", "failed": "Failed"}
STATUSES = {
    "pass": ("pass", "Fast enough"),
    "fail": ("fail", "Fails"),
    "incomplete": ("incomplete", "Incomplete"),
    "no_limit": ("incomplete", "No required time"),
    "no_budget": ("incomplete", "No time budget"),
}
IN_DOUBT = ("warning", "Fast enough, in doubt")
MET = {True: ("pass", "Met"), False: ("fail", "Not met"), None: ("incomplete", "Not known")}
KINDS = {"run": "Run of steps", "step": "Step"}


def signed(seconds: float | None) -> str:
    return "—" if seconds is None else format_seconds(seconds).replace("-", "−")


def _basis(step: Json) -> str:
    if step["simulated_by"]:
        return " ".join(filter(None, [f"Simulated: {step['simulated_by']}.", step["failure"]]))
    return " ".join(filter(None, ["Assumed." if step["assumed"] else "", step["source"]]))


def step_rows(response: Json) -> list[Json]:
    """Starts, ends and slack are given only once every step has its time."""
    known = response["seconds"] is not None
    return [
        {
            "name": step["name"],
            "role": ROLES.get(step["role"], ""),
            "after": ", ".join(step["after"]) or "the demand",
            "time": UNKNOWN.get(step["state"]) or format_seconds(step["seconds"]),
            "state": step["state"],
            "basis": _basis(step),
            "critical": known and step["critical"],
            **{key: signed(step[f"{key}_seconds"] if known else None) for key in ("start", "end", "slack")},
        }
        for step in response["steps"]
    ]


def _taken(item: Json, limit: float | None) -> str:
    if item["seconds"] is not None:
        return format_seconds(item["seconds"], limit)
    return f"At least {format_seconds(item['least_seconds'], limit)}" if item["least_seconds"] else "Not known"


def allowed(response: Json) -> float | None:
    return min(filter(None, (response["required_seconds"], response["process_safety_seconds"])), default=None)


def total_text(response: Json) -> str:
    return _taken(response, allowed(response))


def limit_rows(response: Json) -> list[Json]:
    return [
        {
            "name": item["name"],
            "kind": KINDS.get(item["kind"], ""),
            "limit": format_seconds(item["limit_seconds"], item["least_seconds"]),
            "takes": _taken(item, item["limit_seconds"]),
            "margin": signed(item["margin_seconds"]),
            "state": MET[item["met"]],
        }
        for item in response["limits"]
    ]


def headline(response: Json, *, doubtful: bool = False) -> Json:
    limit = allowed(response)
    return {
        "state": IN_DOUBT if doubtful and response["status"] == "pass" else STATUSES[response["status"]],
        "total": total_text(response),
        "allowed": format_seconds(limit, response["least_seconds"]) if limit else "",
        "margin": signed(response["margin_seconds"]),
    }


def headline_of(output: Json) -> Json:
    """From a SIF's whole result, whose findings may put the time in doubt."""
    errors = (each for each in output["findings"] if each["severity"] == "error")
    return headline(output[SECTION], doubtful=any(each["path"].startswith(SECTION) for each in errors))
