"""Django's management commands as the product offers them: a short list, a migrated database, no tracebacks."""

import os
import sys
from difflib import get_close_matches

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line, get_commands, load_command_class
from django.db import DatabaseError

from core.database import migrate_if_needed

# They still work, but would bury a command's own options in its help.
DJANGO_OPTIONS = "--version --verbosity --settings --pythonpath --traceback --no-color --force-color --skip-checks"


def start_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    try:
        django.setup()
    except (ImproperlyConfigured, OSError) as error:
        sys.exit(f"Sifline cannot start: {error}")


def product_commands() -> dict[str, str]:
    """The app of each command that is ours rather than Django's or a library's."""
    return {name: app for name, app in get_commands().items() if app in settings.PRODUCT_APPS}


def exists(name: str) -> bool:
    return name in get_commands()


def overview(standalone: dict[str, str]) -> str:
    commands = {name: load_command_class(app, name) for name, app in product_commands().items()}
    summaries = standalone | {
        name: command.help.split(". ")[0].rstrip(".") + "."
        for name, command in commands.items()
        if command.__module__.endswith(f".{name}")  # not another name for a listed one
    }
    width = max(map(len, summaries))
    return "\n".join(
        [
            "usage: sifline COMMAND [ARGUMENTS]\n",
            *(f"  {name:{width}}  {summary}" for name, summary in sorted(summaries.items())),
            "\n`sifline COMMAND --help` describes one command.",
            f"Data folder: {settings.DATA_FOLDER} (set SIFLINE_DATA to change it).",
        ]
    )


def unknown(name: str, also: list[str]) -> str:
    close = get_close_matches(name, [*also, *product_commands()], n=1)
    advice = f"Did you mean `{close[0]}`?" if close else "`sifline --help` lists the commands."
    return f"There is no command `{name}`. {advice}"


def run(name: str, arguments: list[str]) -> None:
    """Run a command. One of ours migrates first, unless it sets `uses_database = False`."""
    app = product_commands().get(name)
    if app is None:
        execute_from_command_line([sys.argv[0], name, *arguments])
        return
    command = load_command_class(app, name)
    command.suppressed_base_arguments = set(DJANGO_OPTIONS.split())
    try:
        if getattr(command, "uses_database", True) and not {"-h", "--help"} & set(arguments):
            migrate_if_needed()
        command.run_from_argv(["sifline", name, *arguments])
    except DatabaseError as error:
        if "--traceback" in arguments:
            raise
        sys.exit(f"The database cannot be used: {str(error).strip()}")
