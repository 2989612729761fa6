"""What this app registers. docs/hooks.md describes each hook."""

from core.extensions import Link, menu
from core.imports import uploads  # noqa: F401  (declares its job and its sweep)
from core.roles import Role

menu.register(Link("Units", "unit-list", "building-factory-2", "Plant"), order=900)
menu.register(Link("Import", "import-list", "file-import", "Plant", Role.ENGINEER), order=905)
menu.register(Link("Export plant", "plant-export", "file-export", "Plant"), order=906)
menu.register(Link("Members", "member-list", "users", "Plant", Role.ADMINISTRATOR), order=910)
menu.register(Link("Jobs", "job-list", "hourglass", "Plant"), order=920)
menu.register(Link("Audit trail", "trail", "history", "Plant", Role.AUDITOR), order=930)
menu.register(Link("Settings", "plant-settings", "settings", "Plant"), order=990)
