"""The hooks of `core` that must be importable without the pages, the API or the models that read them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.urls import URLPattern

from core.hooking import Hook, Hooks
from core.roles import Role

if TYPE_CHECKING:
    from rest_framework.viewsets import ViewSetMixin

    from core.changes import Change, Saved
    from core.models import PlantRecord
    from core.pages.records import RecordPages


@dataclass(frozen=True)
class Link:
    """A menu entry, whose route takes the plant's code, or a tab, whose route takes the record's id too."""

    label: str
    route: str
    icon: str = ""
    section: str = ""
    role: Role | None = None


@dataclass(frozen=True)
class ListImport:
    """How the list of `model` is exported so that it imports back."""

    model: Any
    key: str  # of the importer
    role: Role | None  # who may import; None if rows are only compared with the stored records
    flat: bool  # whether each row is one record
    # From the plant, the records and the list's columns to a header and rows.
    table: Callable[[Any, Iterable[Any], Sequence[Any]], tuple[list[str], Iterator[list[Any]]]]


Reaction = Callable[["Change", list["Saved"]], None]
ApiRoute = URLPattern | tuple[str, type["ViewSetMixin"]]  # a view, or a view set with its prefix

record_pages: Hook["RecordPages"] = Hook(ordered=True)
list_imports: Hook[ListImport] = Hook()
api_routes: Hook[ApiRoute] = Hook()
menu: Hook[Link] = Hook(ordered=True)
tabs: Hooks[str, Link] = Hooks(ordered=True)  # by record type
# Each is called inside the transaction of every change, with the records that it saved.
reactions: Hook[Reaction] = Hook(ordered=True)
# By record type. Each gives the live records that name this one inside a document, where no foreign key shows it.
referrers: Hooks[str, Callable[[Any], Iterable["PlantRecord"]]] = Hooks()
audit_checks: Hook[Callable[[], Iterable[str]]] = Hook()  # each yields the faults that `sifline audit` reports
