"""What each person does with their own account."""

from contextlib import suppress
from typing import Any

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from core.accounts import services, tokens
from core.accounts.forms import PasswordForm, ProfileForm, TokenForm
from core.accounts.views.base import refusals_on, single_sign_on_tab
from core.errors import Stale
from core.extensions import Link
from core.models import User
from core.pages import RecordForm
from core.pages.base import SignedInView
from core.pages.editing import FormPage
from core.pages.navigation import entries

TABS = [Link("Profile", "account"), Link("Password", "account-password"), Link("API tokens", "tokens")]


class AccountTab(SignedInView):
    def get_context_data(self, **context: Any) -> dict[str, Any]:
        tabs = entries(self.request, TABS + single_sign_on_tab("account-oidc"), frozenset())
        return super().get_context_data(tabs=tabs, **context)


class ProfileView(FormPage, AccountTab):
    template_name = "core/accounts/profile.html"

    def get_form(self, data: QueryDict | None = None) -> RecordForm:
        return ProfileForm(data, instance=User.objects.get(pk=self.user.pk))

    def save(self, form: RecordForm) -> None:
        services.save_user(form.instance, by=self.user)

    def success_url(self, record: Any) -> str:
        return reverse("account")

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(held=services.roles_by_plant(self.user), **context)


@method_decorator(sensitive_post_parameters(), "dispatch")
class PasswordView(AccountTab):
    template_name = "core/accounts/password.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.show(form=PasswordForm(self.user))

    def post(self, request: HttpRequest) -> HttpResponseBase:
        form = PasswordForm(self.user, request.POST)
        if form.is_valid():
            with refusals_on(form):
                services.set_password(self.user, form.cleaned_data["new_password1"], by=self.user)
                update_session_auth_hash(request, self.user)
                messages.success(request, "Your password is changed, and your other sessions are signed out.")
                return redirect("account")
        return self.show(form=form)


@method_decorator(never_cache, "dispatch")
class TokensView(AccountTab):
    template_name = "core/accounts/tokens.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.show(form=TokenForm(), tokens=self.user.tokens.all())

    def post(self, request: HttpRequest) -> HttpResponseBase:
        form, secret = TokenForm(request.POST), ""
        if form.is_valid():
            asked = form.cleaned_data
            expires_at = tokens.expiry_after(asked.pop("days"))
            secret = tokens.create_token(self.user, by=self.user, expires_at=expires_at, **asked)[1]
            form = TokenForm()
        # No redirect: the secret would have to wait in the session, which is stored in the clear.
        return self.show(form=form, tokens=self.user.tokens.all(), secret=secret)


class RevokeTokenView(SignedInView):
    http_method_names = ["post"]

    def post(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        token = get_object_or_404(tokens.visible_tokens(self.user), pk=pk)
        with suppress(Stale):  # a double click: revoking is the only change that a token has
            tokens.revoke_token(token, by=self.user)
        messages.success(request, f"Revoked the token {token}.")
        return redirect("tokens" if token.user == self.user else token.user)
