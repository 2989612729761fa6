"""Imports: a file is read, planned, previewed, then applied in one audited transaction or not at all."""

from core.imports.catalogue import importers
from core.imports.plans import CHANGE, CREATE, UNCHANGED, Plan, Step
from core.imports.registry import FileImporter, Importer, Option

__all__ = [
    "CHANGE",
    "CREATE",
    "UNCHANGED",
    "FileImporter",
    "Importer",
    "Option",
    "Plan",
    "Step",
    "importers",
]
