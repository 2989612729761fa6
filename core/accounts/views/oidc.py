"""The pages of single sign-on. Each answers 404 while it is off."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils.decorators import method_decorator
from django.utils.http import url_has_allowed_host_and_scheme
from django.views import View
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from core.accounts.oidc import confirmation, identities
from core.accounts.oidc.provider import Answer, ProviderFailed, receive_answer, send_to_provider
from core.accounts.views.base import refusals_on
from core.accounts.views.own import AccountTab
from core.accounts.views.users import OneUserView
from core.errors import Refused
from core.models import User
from core.pages import Fieldset
from core.pages.forms import reason_field

SIGN_IN, LINK = "sign-in", "link"
SESSION_SECONDS = 12 * 3600  # someone whom the provider has shut out is then out here too


class PasswordCheckForm(forms.Form):
    password = forms.CharField(
        label="Your password", strip=False, widget=forms.PasswordInput({"autocomplete": "current-password"})
    )


class LinkForm(forms.Form):
    fieldsets = [Fieldset("", ["subject", "reason"], columns=1)]

    subject = forms.CharField(
        max_length=identities.MAX_SUBJECT,
        help_text="The provider's id for this person, the claim sub. The page that refused their sign-in shows it.",
    )
    reason = reason_field()


class UnlinkForm(forms.Form):
    fieldsets = [Fieldset("", ["reason"], columns=1)]

    reason = reason_field()


class OidcView(View):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        if not settings.OIDC_ISSUER:
            raise Http404
        try:
            return super().dispatch(request, *args, **kwargs)
        except Refused as refusal:
            status = 502 if isinstance(refusal, ProviderFailed) else 403
            return render(request, "core/accounts/oidc_failed.html", {"refusal": refusal}, status=status)


@method_decorator([login_not_required, never_cache], "dispatch")
class StartView(OidcView):
    def post(self, request: HttpRequest) -> HttpResponseBase:
        wanted = request.POST.get("next", "")
        is_ours = wanted.startswith("/") and url_has_allowed_host_and_scheme(wanted, None)
        return send_to_provider(request, SIGN_IN, next=wanted if is_ours else "home")


@method_decorator([login_not_required, never_cache], "dispatch")
class CallbackView(OidcView):
    def get(self, request: HttpRequest) -> HttpResponseBase:
        answer = receive_answer(request)
        if answer.purpose == SIGN_IN:
            return self._sign_in(answer)
        user = request.user
        if not isinstance(user, User) or user.pk != answer.details["user"]:
            raise Refused("You were signed out meanwhile. Sign in, and start again.")
        if answer.purpose == LINK:
            identities.link(user, answer.claims["sub"], by=user)
            messages.success(request, "Linked. From now on you can use single sign-on.")
        else:
            confirmation.accept(request, user, answer)
        return redirect(answer.details["next"])

    def _sign_in(self, answer: Answer) -> HttpResponseBase:
        user = identities.user_for(answer.claims)
        auth.login(self.request, user, "django.contrib.auth.backends.ModelBackend")
        self.request.session.set_expiry(SESSION_SECONDS)
        # Without a role, the page that they asked for would be "not found". The home page says whom to ask.
        has_roles = user.is_superuser or user.memberships.exists()
        return redirect(answer.details["next"] if has_roles else "home")


@method_decorator(sensitive_post_parameters(), "dispatch")
class OwnLinkView(OidcView, AccountTab):
    template_name = "core/accounts/oidc_own.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        own = {"form": PasswordCheckForm(), "subject": identities.subject_of(self.user), "issuer": settings.OIDC_ISSUER}
        return super().get_context_data(**own | context)

    def post(self, request: HttpRequest) -> HttpResponseBase:
        """The password comes first: a link lets its identity sign as this user, and a browser may be left open."""
        form = PasswordCheckForm(request.POST)
        if form.is_valid():
            if auth.authenticate(request, username=self.user.username, **form.cleaned_data) == self.user:
                return send_to_provider(request, LINK, fresh=True, user=self.user.pk, next="account-oidc")
            form.add_error("password", "That is not your password.")
        return self.show(form=form)


class UserLinkView(OidcView, OneUserView):
    template_name = "core/accounts/oidc_user.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        subject = identities.subject_of(self.record)
        own = {"form": UnlinkForm() if subject else LinkForm(), "subject": subject, "issuer": settings.OIDC_ISSUER}
        return super().get_context_data(**own | context)

    def post(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        unlinking = "unlink" in request.POST
        form = UnlinkForm(request.POST) if unlinking else LinkForm(request.POST)
        if form.is_valid():
            with refusals_on(form):
                if unlinking:
                    identities.unlink(self.record, by=self.user, **form.cleaned_data)
                else:
                    identities.link(self.record, by=self.user, **form.cleaned_data)
                messages.success(request, f"{'Unlinked' if unlinking else 'Linked'} {self.record}.")
                return redirect("user-oidc", pk)
        return self.show(form=form)
