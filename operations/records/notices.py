"""Where the records of operation show outside their own pages."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.http import HttpRequest
from django.utils import timezone

from core.access import visible
from core.inbox import Item
from core.models import Plant, User
from core.roles import Role
from operations.models import Bypass, Deferral, DueTest
from operations.records import schedule

IN_PANEL = 5


def active_bypasses(*plants: Plant) -> QuerySet[Bypass]:
    """The nearest time limit first."""
    rows = Bypass.objects.current().filter(plant__in=plants, ended_at=None)
    return rows.select_related("sif", "plant").order_by("expires_at", "pk")


def bypass_panel(_: HttpRequest, plant: Plant) -> dict[str, Any] | None:
    active = active_bypasses(plant)
    tally = active.aggregate(count=Count("pk"), overdue=Count("pk", filter=Q(expires_at__lt=timezone.now())))
    return {"bypasses": active[:IN_PANEL], **tally} if tally["count"] else None


def tests_panel(_: HttpRequest, plant: Plant) -> dict[str, Any] | None:
    counts = schedule.counts(plant, "overdue", "unknown")
    if not (counts["overdue"] or counts["unknown"]):
        return None
    worst = DueTest.State.OVERDUE if counts["overdue"] else DueTest.State.UNKNOWN
    rows = schedule.due_tests(plant, worst).order_by("deadline", "sif_id", "kind", "interval")  # the index's order
    return {"counts": counts, "worst": worst, "rows": rows[:IN_PANEL]}


def waiting_deferrals(user: User) -> Iterator[Item]:
    rows = visible(user, Deferral.objects.select_related("plant", "sif"), Role.APPROVER)
    for deferral in rows.filter(status=Deferral.Status.WAITING).exclude(requested_by=user):
        url = deferral.get_absolute_url()
        yield Item(str(deferral), url, deferral.plant, "Deferral to decide", deferral.requested_at, deferral.sif_id)
