"""What this app registers. docs/hooks.md describes each hook."""

from core.extensions import Link, menu, tabs
from core.roles import Role
from reports.regulator import bundle  # noqa: F401  (declares its job)

menu.register(Link("Dashboard", "plant-dashboard", "chart-bar"), order=10)
menu.register(Link("Reports", "plant-reports", "file-type-pdf", "Plant"), order=925)
menu.register(Link("Engine changes", "plant-engine-changes", "history", "Plant"), order=932)
menu.register(Link("Regulator's bundle", "bundle", "file-export", "Plant", Role.AUDITOR), order=935)

tabs["sif"].register(Link("Trace", "sif-trace", section="Specification"), order=530)
tabs["sif"].register(Link("On a date", "sif-as-of", section="Specification"), order=535)
tabs["sif"].register(Link("Reports", "sif-reports", section="Specification"), order=540)
tabs["scenario"].register(Link("Report", "scenario-report"), order=540)
