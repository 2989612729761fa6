"""How a document is refused: every problem at once, each at its place."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TYPE_CHECKING

from sifcalc.messages import Message
from sifcalc.problem_texts import PROBLEMS

if TYPE_CHECKING:
    from pydantic import ValidationError
    from pydantic_core import ErrorDetails


@dataclass(frozen=True)
class Problem:
    """`path` reads like "subsystems.0.groups.1.channel.0.lambda_du"; it is empty for the whole document."""

    path: str
    message: str  # plain text has the code "invalid"; a `Message` has its own

    @property
    def code(self) -> str:
        return self.message.code if isinstance(self.message, Message) else "invalid"

    @property
    def parameters(self) -> dict[str, str]:
        return self.message.parameters if isinstance(self.message, Message) else {}

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class DocumentError(ValueError):
    """The document cannot be calculated."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = list(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def as_json(self) -> dict[str, list[dict[str, str]]]:
        return {"errors": [{"path": problem.path, "message": str(problem.message)} for problem in self.problems]}


def refusal(path: str, message: str) -> DocumentError:
    return DocumentError([Problem(path, message)])


def under(key: str, error: DocumentError) -> DocumentError:
    """The same problems, as seen from a record that holds the document under `key`.

    >>> print(under("design", refusal("subsystems", "Too many.")))
    design.subsystems: Too many.
    """
    return DocumentError(Problem(f"{key}.{each.path}".rstrip("."), each.message) for each in error.problems)


def quoted(value: object) -> str:
    """A user's value as it is shown in a message: short, and always printable."""
    if isinstance(value, dict):
        return "a set of keys"
    if isinstance(value, list | tuple):
        return "a list"
    text = str(value).encode("utf-8", "replace").decode()
    return f'"{text if len(text) <= 60 else text[:57] + "..."}"'


_KEYS_OF_PYDANTIC_ERRORS = {
    "model_type": "wrong_type.mapping",
    "dict_type": "wrong_type.mapping",
    "list_type": "wrong_type.list",
    "tuple_type": "wrong_type.list",
    "string_type": "wrong_type.text",
    "string_unicode": "not_unicode",
    "string_too_short": "text_empty",
    "string_too_long": "text_too_long",
    "bool_type": "wrong_type.boolean",
    "bool_parsing": "wrong_type.boolean",
    "int_type": "wrong_type.integer",
    "int_parsing": "wrong_type.integer",
    "int_from_float": "wrong_type.integer",
    "float_type": "wrong_type.number",
    "float_parsing": "wrong_type.number",
    "finite_number": "not_finite",
    "too_short": "too_few",
    "too_long": "too_many",
    "greater_than": "too_small.strictly",
    "greater_than_equal": "too_small",
    "less_than": "too_large.strictly",
    "less_than_equal": "too_large",
}


def unknown_key_message(key: object, known: Iterable[str]) -> Message:
    """
    >>> unknown_key_message("lamda_du", ["lambda_du", "name"])
    'Unknown key "lamda_du". Did you mean "lambda_du"?'
    """
    if nearest := get_close_matches(str(key)[:60].lower(), list(known), n=1, cutoff=0.7):
        return PROBLEMS.message("unknown_key.near", key=quoted(key), nearest=nearest[0])
    return PROBLEMS.message("unknown_key", key=quoted(key))


def message_of(error: Exception | str) -> str:
    """Like `str`, but a `Message` that was raised keeps its code."""
    reason = error.args[0] if isinstance(error, Exception) and error.args else error
    return reason if isinstance(reason, Message) else str(error)


def _message(detail: ErrorDetails) -> str:
    kind, context = detail["type"], detail.get("ctx", {})
    key = detail["loc"][-1] if detail["loc"] else ""
    if kind == "missing":
        return PROBLEMS.message("required", key=key)
    if kind in ("extra_forbidden", "invalid_key"):
        return unknown_key_message(key, ())
    if kind in ("enum", "literal_error"):
        given, choices = (text.replace("'", '"') for text in (quoted(detail["input"]), context["expected"]))
        return PROBLEMS.message("unknown_choice", given=given, choices=choices)
    if kind == "value_error":
        return message_of(context["error"])
    if kind in _KEYS_OF_PYDANTIC_ERRORS:
        return PROBLEMS.message(_KEYS_OF_PYDANTIC_ERRORS[kind], **context)
    return detail["msg"].removesuffix(".") + "."


def problems_from(error: ValidationError) -> list[Problem]:
    """Pydantic's errors in an engineer's words."""
    return [Problem(".".join(map(str, detail["loc"])), _message(detail)) for detail in error.errors(include_url=False)]
