"""Words for people that keep their meaning for programs. Branch on a message's `code`, never on its text."""

from collections.abc import Mapping
from typing import Self


class Message(str):
    """Text that remembers how it was made, so its code goes wherever it is passed on.

    A key is a code, or "code.variant" where one code has several wordings. Parameters are text, as it is shown.

    >>> message = Message.of("too_slow.step", "{name} takes {seconds} s.", name="XV-1", seconds=12)
    >>> message, message.code, message.variant, message.parameters
    ('XV-1 takes 12 s.', 'too_slow', 'step', {'name': 'XV-1', 'seconds': '12'})
    """

    code: str
    variant: str
    parameters: dict[str, str]

    @classmethod
    def of(cls, key: str, template: str, /, **parameters: object) -> Self:
        shown = {name: str(value) for name, value in parameters.items()}
        message = cls(template.format_map(shown))
        message.code, _, message.variant = key.partition(".")
        message.parameters = shown
        return message

    def after(self, place: str) -> Self:
        """The same message behind words that say where it applies."""
        message = type(self)(place + self)
        message.code, message.variant, message.parameters = self.code, self.variant, self.parameters
        return message


class Catalogue:
    """The templates of one subject, by key. A translation would replace these."""

    def __init__(self, templates: Mapping[str, str]) -> None:
        self.templates = templates
        self.codes = frozenset(key.partition(".")[0] for key in templates)

    def message(self, key: str, /, **parameters: object) -> Message:
        return Message.of(key, self.templates[key], **parameters)
