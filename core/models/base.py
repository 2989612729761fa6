"""What keeps writes on the audited path, and the base of rows that never change."""

from typing import Any, ClassVar, NoReturn, Self, TypeVar

from django.db import models

from core.changes import current_change
from core.errors import UnauditedWrite

M = TypeVar("M", bound=models.Model)


class GuardedQuerySet(models.QuerySet[M]):
    """Bulk writes would pass the audit trail by."""

    def _refuse(self) -> NoReturn:
        raise UnauditedWrite(f"Save each {self.model.__name__} inside `with change(by): ...`.")

    def update(self, **_: Any) -> NoReturn:
        self._refuse()

    def bulk_create(self, *_: Any, **__: Any) -> NoReturn:
        self._refuse()

    def bulk_update(self, *_: Any, **__: Any) -> NoReturn:
        self._refuse()

    def delete(self) -> NoReturn:
        self._refuse()

    delete.queryset_only = True  # type: ignore[attr-defined]


GuardedManager = models.Manager.from_queryset(GuardedQuerySet)


class AppendOnly(models.Model):
    """Rows are added and never touched again. `core.audit.triggers` makes the database hold to that too."""

    objects: ClassVar[models.Manager[Self]] = GuardedManager()

    class Meta:
        abstract = True
        base_manager_name = "objects"

    def save(self, *args: Any, **options: Any) -> None:
        current_change()
        if not self._state.adding:
            raise UnauditedWrite(f"A stored {type(self).__name__} never changes.")
        super().save(*args, **options)

    def delete(self, *_: Any, **__: Any) -> NoReturn:
        raise UnauditedWrite(f"A stored {type(self).__name__} is never removed.")
