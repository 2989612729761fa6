"""What the commands that need no database share."""

import re
from typing import TextIO

REFUSED = 2
_CONTROL_CHARACTERS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def print_safely(text: str, stream: TextIO) -> None:
    """Print users' text without letting it steer the terminal, whatever the terminal's encoding."""
    encoding = stream.encoding or "utf-8"
    print(_CONTROL_CHARACTERS.sub(" ", text).encode(encoding, "replace").decode(encoding), file=stream, flush=True)
