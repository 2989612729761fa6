"""Where change requests show outside their own pages."""

from collections.abc import Iterator

from django.http import HttpRequest

from core.access import visible
from core.inbox import Item
from core.models import User
from core.panels import Notice
from core.roles import Role
from sif_registry.models import Sif
from sif_registry.models.lifecycle import ChangeRequest


def requests_touching(sif: Sif) -> list[ChangeRequest]:
    """The open requests that concern the SIF or affect it."""
    rows = ChangeRequest.objects.filter(plant=sif.plant_id, status__in=ChangeRequest.OPEN).select_related("plant")
    return [
        request
        for request in rows
        if request.sif_id == sif.pk
        or any((row["record_type"], row["id"]) == (sif.record_type, sif.pk) for row in request.impact["rows"])
    ]


def open_requests(_: HttpRequest, sif: Sif) -> Iterator[Notice]:
    for request in requests_touching(sif):
        text = f"Change request {request} is {request.get_status_display().lower()}: {request.title}."
        yield Notice(text, "info", request.get_absolute_url())


def waiting_requests(user: User) -> Iterator[Item]:
    rows, status = ChangeRequest.objects.select_related("plant"), ChangeRequest.Status
    to_decide = visible(user, rows, Role.APPROVER).filter(status=status.WAITING).exclude(requested_by=user)
    own = visible(user, rows, Role.ENGINEER).filter(requested_by=user, status__in=[status.APPROVED, status.APPLIED])
    tasks = {"waiting": "decide", "approved": "apply", "applied": "close"}
    for request in [*to_decide, *own]:
        kind = f"Change request to {tasks[request.status]}"
        title, url = f"{request}: {request.title}", request.get_absolute_url()
        yield Item(title, url, request.plant, kind, request.updated_at, request.sif_id)
