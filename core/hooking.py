"""The one way in which a higher app plugs into a lower one without being imported by it. See docs/hooks.md.

A hook is declared beside the code that reads it, and each app registers with it in its own `hooks.py`.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from importlib.util import find_spec
from typing import Generic, TypeVar

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

K = TypeVar("K")
T = TypeVar("T")


@dataclass
class Registration(Generic[T]):
    load: Callable[[], Iterable[T]]
    order: int

    @cached_property
    def items(self) -> tuple[T, ...]:
        return tuple(self.load())


class Hook(Generic[T]):
    """Iterate over it for what the apps have registered, the lowest order first.

    Where the order has an effect the hook is `ordered`, and each registration must give one of its own.
    """

    def __init__(self, *, ordered: bool = False) -> None:
        self.ordered = ordered
        self.registrations: list[Registration[T]] = []

    def register(self, *items: T, order: int | None = None) -> None:
        """The items of one call stay in the order given."""
        self.register_lazily(order=order)(lambda: items)

    def register_lazily(self, *, order: int | None = None) -> Callable[[Callable[[], Iterable[T]]], None]:
        """Decorates a function that imports and returns the items. It is called when the hook is first read."""
        taken = [each.order for each in self.registrations]
        if self.ordered and (order is None or order in taken):
            raise ImproperlyConfigured(f"This hook needs an order for each registration. Taken: {taken}.")

        def keep(load: Callable[[], Iterable[T]]) -> None:
            added = Registration(load, order or 0)
            self.registrations = sorted([*self.registrations, added], key=lambda each: each.order)

        return keep

    def __iter__(self) -> Iterator[T]:
        return (item for each in self.registrations for item in each.items)


class Hooks(dict[K, Hook[T]]):
    """A hook for each key, such as a type of record: `tabs["sif"].register(...)`."""

    def __init__(self, *, ordered: bool = False) -> None:
        self.ordered = ordered

    def __missing__(self, key: K) -> Hook[T]:
        return self.setdefault(key, Hook(ordered=self.ordered))


def load_hooks() -> None:
    """Only the product's own apps: some libraries have a module of this name too."""
    for app in settings.PRODUCT_APPS:
        if find_spec(f"{app}.hooks"):
            import_module(f"{app}.hooks")
