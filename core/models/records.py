"""The base of every table whose changes are audited."""

import json
from collections.abc import Mapping
from copy import deepcopy
from datetime import date
from typing import Any, ClassVar, Self

from django.db import models

from core.changes import Change, Saved, current_change
from core.differences import differences, flatten, label_of, readable_value, without_bookkeeping
from core.errors import Stale
from core.json_text import JSONTextField
from core.models.audit import INSTALLATION_CHAIN, append_to_chain
from core.models.base import GuardedManager

HIDDEN = "(hidden)"


class Record(models.Model):
    """Saved only inside `change`, only from its latest version, and always with an audit event."""

    version = models.PositiveIntegerField(default=0, editable=False)
    updated_at = models.DateTimeField("last changed", auto_now=True)

    objects: ClassVar[models.Manager[Self]] = GuardedManager()

    record_type: ClassVar[str]  # names the record in the trail and in routes; stored, so it never changes
    secret_fields: ClassVar[tuple[str, ...]] = ()  # the trail says that they changed, not to what
    usage_fields: ClassVar[tuple[str, ...]] = ()  # such as "last used": not audited
    inert_fields: ClassVar[tuple[str, ...]] = ()  # audited, but nothing rests on them, so nothing reacts

    class Meta:
        abstract = True
        base_manager_name = "objects"

    def save(self, *args: Any, **options: Any) -> None:
        only = options.pop("update_fields", None)
        if only and set(only) <= set(self.usage_fields):
            super().save(update_fields=only)
            return
        change = current_change()
        stored = None if self._state.adding else self._latest()
        before, after = stored.snapshot() if stored else {}, self.snapshot()
        changed = frozenset(name for name in after if stored is None or before[name] != after[name])
        if not changed:
            return
        self.version += 1
        super().save(*args, **options)
        verb = "updated" if stored else "created"
        if stored and "archived" in changed:
            verb = "archived" if after["archived"] else "restored"
        change.log(self, verb, self._detail(stored, self, changed))
        if changed - set(self.inert_fields):
            change.saved.append(Saved(self, changed, before, created=stored is None))

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        change = current_change()
        stored = self._latest()
        before = stored.snapshot()
        change.log(stored, "deleted", self._detail(stored, None, frozenset(before)))
        change.saved.append(Saved(stored, frozenset(before), before))
        return super().delete(*args, **options)

    def append_event(self, change: Change, action: str, detail: Mapping[str, Any]) -> None:
        """Called by `Change.log`."""
        event = {
            "actor": change.by.username,
            "action": action,
            "record_type": self.record_type,
            "record_id": self.pk,
            "record_label": str(self),
            "reason": change.reason,
            "detail": json.loads(json.dumps(detail)),  # hash what will be read back
        }
        append_to_chain(self.owning_plant_id or INSTALLATION_CHAIN, event)

    @property
    def owning_plant_id(self) -> int | None:
        """Whose trail this record's events join; None for the installation's."""
        return None

    @classmethod
    def audited_fields(cls) -> list["models.Field[Any, Any]"]:
        skipped = {"id", "version", "updated_at", *cls.usage_fields}
        return [field for field in cls._meta.fields if field.name not in skipped]

    def snapshot(self) -> dict[str, Any]:
        """The stored values, as JSON."""
        values = {field.name: field.value_from_object(self) for field in self.audited_fields()}
        return {name: item.isoformat() if isinstance(item, date) else deepcopy(item) for name, item in values.items()}

    def readable(self) -> dict[str, str]:
        """The values as people read them, by label."""
        lines: dict[str, str] = {}
        for field in self.audited_fields():
            if field.name not in self.secret_fields:
                lines |= self.readable_field(field)
        return lines

    def readable_field(self, field: "models.Field[Any, Any]") -> dict[str, str]:
        """Override to word a structured field better than its raw keys do."""
        if isinstance(field, JSONTextField):
            return flatten(field.value_from_object(self), label_of(field))
        return {label_of(field): readable_value(self, field)}

    def _latest(self) -> Self:
        stored = type(self)._base_manager.get(pk=self.pk)
        if stored.version != self.version:
            raise Stale(stored)
        return stored

    def _detail(self, old: "Record | None", new: "Record | None", changed: frozenset[str]) -> dict[str, Any]:
        def values(record: Record | None) -> dict[str, Any]:
            snapshot = record.snapshot() if record else {}
            return {
                name: HIDDEN if name in self.secret_fields else snapshot[name] for name in snapshot if name in changed
            }

        lines = differences(old.readable() if old else {}, new.readable() if new else {})
        if old and new:
            secrets = [field for field in self.audited_fields() if field.name in changed & set(self.secret_fields)]
            lines += [{"label": label_of(field), "before": HIDDEN, "after": "(changed)"} for field in secrets]
        else:
            lines = without_bookkeeping(lines, self)
        return {"before": values(old), "after": values(new), "differences": lines}
