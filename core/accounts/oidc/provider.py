"""The trip to the identity provider and back: the authorization code flow with PKCE, state and nonce."""

import logging
import secrets
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any
from urllib.parse import urlsplit

import jwt
from allauth.socialaccount.adapter import get_adapter
from allauth.socialaccount.models import SocialApp
from allauth.socialaccount.providers.oauth2.client import OAuth2Error
from allauth.socialaccount.providers.openid_connect.provider import OpenIDConnectProvider
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from requests import RequestException

from core.errors import Refused
from sifcalc.documents import Json

ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512", "EdDSA"]
ENDPOINTS = ("authorization_endpoint", "token_endpoint", "jwks_uri")
CLOCK_SKEW = 60  # seconds
ROUNDING = 2  # the token's times are whole seconds
TOKEN_FAULTS: dict[type[Exception], str] = {
    jwt.ExpiredSignatureError: "it has expired",
    jwt.ImmatureSignatureError: "it is dated in the future, so one of the two clocks is wrong",
    jwt.InvalidAudienceError: "it was made for another application",
    jwt.InvalidIssuerError: "it comes from another issuer",
    jwt.InvalidSignatureError: "its signature is wrong",
}

logger = logging.getLogger(__name__)


class ProviderFailed(Refused):
    """The provider cannot be reached, or does not keep to the protocol."""


@dataclass(frozen=True)
class Answer:
    """Who the provider says is there, and what the trip was for."""

    purpose: str
    details: Json
    claims: Json


class Adapter(OpenIDConnectOAuth2Adapter):
    def get_provider(self) -> "Provider":
        return Provider(self.request)

    def get_callback_url(self, request: HttpRequest, app: SocialApp) -> str:
        return request.build_absolute_uri(reverse("oidc-callback"))

    @cached_property
    def openid_config(self) -> Json:
        config = _fetch(f"{settings.OIDC_ISSUER}/.well-known/openid-configuration")
        if config["issuer"].rstrip("/") != settings.OIDC_ISSUER:
            raise ProviderFailed(f"The provider calls itself {config['issuer']}, which is not SIFLINE_OIDC_ISSUER.")
        for name in (*ENDPOINTS, *config.keys() & {"userinfo_endpoint"}):
            if urlsplit(config[name]).scheme not in ("https", urlsplit(settings.OIDC_ISSUER).scheme):
                raise ProviderFailed(f"The provider's {name} does not use HTTPS.")
        place = urlsplit(config["authorization_endpoint"])
        origin = f"{place.scheme}://{place.netloc.lower()}"
        if origin not in settings.OIDC_ORIGINS:  # the browser would stop there without a word
            raise ProviderFailed(f"The provider signs people in at {origin}. Add that to SIFLINE_OIDC_ORIGINS.")
        return config

    @property
    def basic_auth(self) -> bool:
        # The standard's default, for a provider that does not say.
        return "token_endpoint_auth_methods_supported" not in self.openid_config or super().basic_auth


class Provider(OpenIDConnectProvider):
    oauth2_adapter_class = Adapter
    pkce_enabled_default = True

    def __init__(self, request: HttpRequest) -> None:
        client = {"client_id": settings.OIDC_CLIENT_ID, "secret": settings.OIDC_CLIENT_SECRET}
        super().__init__(request, SocialApp(provider=self.id, provider_id="oidc", **client))


def send_to_provider(request: HttpRequest, purpose: str, *, fresh: bool = False, **details: Any) -> HttpResponse:
    """With `fresh`, a session that the person already has at the provider does not count."""
    nonce = secrets.token_urlsafe(32)
    asked = {"nonce": nonce} | ({"prompt": "login", "max_age": "0"} if fresh else {})
    with _failures_explained():
        return Provider(request).redirect(
            request, purpose, data=details, auth_params=asked, nonce=nonce, fresh=fresh, sent_at=time.time()
        )


def receive_answer(request: HttpRequest) -> Answer:
    """Raises Refused unless the provider vouches for someone, to this browser, for the first time."""
    provider = Provider(request)
    try:
        state = provider.unstash_redirect_state(request, request.GET.get("state", ""))
    except PermissionDenied:
        raise Refused(
            "This sign-in was not started in this browser, was used already or took over 10 minutes. Start again."
        ) from None
    if "error" in request.GET or not request.GET.get("code"):
        said = ": ".join(filter(None, [request.GET.get("error"), request.GET.get("error_description")]))
        raise Refused(f"The provider did not sign you in. It said: {said[:300] or 'nothing'}")
    with _failures_explained():
        adapter = provider.get_oauth2_adapter(request)
        client = adapter.get_client(request, provider.app)
        tokens = adapter.get_access_token_data(request, provider.app, client, state["pkce_code_verifier"])
        claims = _verified_claims(tokens["id_token"], adapter.openid_config, state["nonce"])
        if state["fresh"]:
            _require_fresh_sign_in(claims, state["sent_at"])
        elif not claims.get("preferred_username") and (address := adapter.openid_config.get("userinfo_endpoint")):
            profile = _fetch(address, Authorization=f"Bearer {tokens['access_token']}")
            claims = profile | claims if profile.get("sub") == claims["sub"] else claims
    return Answer(state["process"], state["data"], claims)


def _verified_claims(token: str, config: Json, nonce: str) -> Json:
    """django-allauth would check neither the signature nor the nonce of a token that it fetched itself."""
    try:
        key_id = jwt.get_unverified_header(token).get("kid")
        keys = jwt.PyJWKSet.from_dict(_fetch(config["jwks_uri"])).keys
        keys = [key for key in keys if key.public_key_use != "enc" and key_id in (None, key.key_id)]
        if not keys:
            raise jwt.InvalidSignatureError
        claims = jwt.decode(
            token,
            keys[0].key,
            ALGORITHMS,
            audience=settings.OIDC_CLIENT_ID,
            issuer=config["issuer"],
            leeway=CLOCK_SKEW,
            options={"require": ["exp", "iat", "sub"]},
        )
        if claims.get("azp", settings.OIDC_CLIENT_ID) != settings.OIDC_CLIENT_ID:
            raise jwt.InvalidAudienceError
    except jwt.PyJWTError as error:
        logger.warning("Refused an ID token: %r", error)
        fault = TOKEN_FAULTS.get(type(error), "it is not a complete, signed token")
        raise Refused(f"The provider's ID token was refused: {fault}.") from None
    if claims.get("nonce") != nonce:
        raise Refused("The provider's ID token was refused: it belongs to another sign-in.")
    return claims


def _require_fresh_sign_in(claims: Json, sent_at: float) -> None:
    """Two durations, each by one clock, so that it does not matter whether the clocks agree."""
    signed_in_at = claims.get("auth_time")
    if not isinstance(signed_in_at, int | float):
        raise Refused("The provider did not say when you signed in (auth_time), so it cannot confirm who you are.")
    if not claims["iat"] - signed_in_at <= time.time() - sent_at + ROUNDING:
        raise Refused("The provider did not ask you to sign in again, so it has not confirmed who you are.")


def _fetch(address: str, **headers: str) -> Json:
    with get_adapter().get_requests_session() as session:
        response = session.get(address, headers=headers)
    response.raise_for_status()
    return response.json()


@contextmanager
def _failures_explained() -> Iterator[None]:
    try:
        yield
    except OAuth2Error as error:
        logger.warning("The identity provider gave no token: %.300s", error)
        raise ProviderFailed(
            "The provider gave no token. If that happens again, have Sifline's client id and secret checked."
        ) from None
    except (KeyError, ValueError, TypeError, AttributeError) as error:  # JSON of any shape may come
        logger.warning("The identity provider's answer was not understood: %r", error)
        raise ProviderFailed("The provider's answer is not OpenID Connect. The server's log has the details.") from None
    except RequestException as error:
        logger.warning("The identity provider cannot be reached: %s", error)
        raise ProviderFailed("The provider cannot be reached. Try again later, or sign in with a password.") from None
