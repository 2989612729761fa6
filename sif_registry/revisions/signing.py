"""An approval by a person at a browser or behind a token: their password, or a fresh single sign-on, comes first."""

from django.conf import settings
from django.contrib.auth import authenticate
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from core.accounts.oidc import confirmation, identities
from core.models import User
from sif_registry.models.revisions import Revision
from sif_registry.revisions import services


class LockedOut(Exception):
    def __init__(self) -> None:
        self.seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
        super().__init__(f"Too many wrong passwords. Try again in {self.seconds // 60} minutes.")


def act_of(revision: Revision) -> str:
    """What a fresh single sign-on confirms. It is good for nothing else."""
    return f"approve revision {revision.pk} with the content {revision.content_hash}"


def require_password_holder(by: User, revision: Revision) -> None:
    if by.has_usable_password():
        return
    why = "You have no password, and a signature needs proof that you are present, which a token or a session is not."
    if identities.subject_of(by):
        advice = f"Approve in the browser, by single sign-on: open {revision.get_absolute_url()} and confirm there."
    else:
        advice = "Ask a site administrator to give you a password or to link you to single sign-on."
    raise ValidationError({"password": f"{why} {advice}"})


def sign(request: HttpRequest, revision: Revision, *, by: User, password: str, **signed: str) -> Revision:
    """Wrong passwords count with those at sign-in. Call it outside a transaction, which would undo the count."""
    services.require_approver(by, revision)
    if not password:
        if not confirmation.is_confirmed(request, act_of(revision)):
            raise ValidationError({"password": "Give your password."})
        services.approve_revision(revision, by=by, **signed)
        confirmation.forget_confirmation(request)
        return revision
    require_password_holder(by, revision)
    confirmed = authenticate(request, username=by.username, password=password)
    if getattr(request, "axes_locked_out", False):
        request.axes_locked_out = False  # type: ignore[attr-defined]  # or the sign-in's page would replace our answer
        raise LockedOut
    if confirmed != by:
        raise ValidationError({"password": "That is not your password."})
    return services.approve_revision(revision, by=by, **signed)
