"""The inbox, with the verdict of the SIF that each item is about."""

from dataclasses import dataclass

from core.inbox import Item, waiting_for
from core.models import User
from sif_registry.models import Sif
from sif_registry.verdicts import Verdicts, verdicts_of


@dataclass(frozen=True)
class JudgedItem(Item):
    verdicts: Verdicts | None = None


def waiting_with_verdicts(user: User) -> list[JudgedItem]:
    items = waiting_for(user)
    sifs = Sif.objects.filter(pk__in={item.sif for item in items if item.sif})
    judged = verdicts_of(sifs.select_related("plant").defer("design"))
    return [JudgedItem(**vars(item), verdicts=judged.get(item.sif or 0)) for item in items]
