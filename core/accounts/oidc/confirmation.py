"""A fresh sign-in at the provider, in place of the password that a signature asks for. It is good for one act."""

import time
from typing import Any

from django.http import HttpRequest, HttpResponse

from core.accounts.oidc.identities import subject_of
from core.accounts.oidc.provider import Answer, send_to_provider
from core.changes import change
from core.errors import Refused
from core.models import User

PURPOSE = "confirm"
SESSION_KEY = "oidc_confirmation"
GOOD_FOR = 300  # seconds


def ask(request: HttpRequest, act: str, *, back_to: str, typed: dict[str, str]) -> HttpResponse:
    """`act` names exactly what is to be signed. `typed` is kept, to fill the form again on the way back."""
    return send_to_provider(request, PURPOSE, fresh=True, user=request.user.pk, act=act, next=back_to, typed=typed)


def accept(request: HttpRequest, user: User, answer: Answer) -> None:
    if answer.claims["sub"] != subject_of(user):
        raise Refused(f"You signed in at the provider as someone other than {user}. Nothing was signed.")
    act = answer.details["act"]
    with change(user, reason=f"Signed in again at the identity provider, to {act}.") as own:
        own.log(user, "confirmed", {"before": {}, "after": {"subject": answer.claims["sub"]}, "differences": []})
    request.session[SESSION_KEY] = {"act": act, "at": time.time(), "typed": answer.details["typed"]}


def _held(request: HttpRequest, act: str) -> dict[str, Any]:
    held = request.session.get(SESSION_KEY, {})
    return held if held.get("act") == act else {}


def is_confirmed(request: HttpRequest, act: str) -> bool:
    return time.time() - _held(request, act).get("at", 0) <= GOOD_FOR


def typed_before(request: HttpRequest, act: str) -> dict[str, str]:
    return _held(request, act).get("typed", {})


def forget_confirmation(request: HttpRequest) -> None:
    request.session.pop(SESSION_KEY, None)
