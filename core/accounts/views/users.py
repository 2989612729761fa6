"""Where site administrators manage users."""

from functools import cached_property
from typing import Any

from django import forms
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponseBase, QueryDict
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache

from core import access
from core.accounts import services
from core.accounts.forms import JoinPlantForm, NewUserForm, UserForm
from core.accounts.views.base import refusals_on, single_sign_on_tab
from core.extensions import Link
from core.models import User
from core.pages import RecordForm
from core.pages.base import SignedInView
from core.pages.editing import FormPage
from core.pages.forms import ConfirmForm
from core.pages.history import events_of, page_of_events
from core.pages.navigation import entries

USERS_PER_PAGE = 50
STATES = {
    "active": Q(is_active=True),
    "deactivated": Q(is_active=False),
    "site administrators": Q(is_superuser=True),
}


class UserFilter(forms.Form):
    q = forms.CharField(label="Search", required=False, max_length=200, widget=forms.SearchInput)
    show = forms.ChoiceField(choices=[("", "All"), *((key, key.capitalize()) for key in STATES)], required=False)

    def matching(self) -> QuerySet[User]:
        if not self.is_valid():
            return User.objects.none()
        users = User.objects.filter(STATES.get(self.cleaned_data["show"], Q()))
        for word in self.cleaned_data["q"].split():
            users = users.filter(Q(username__icontains=word) | Q(full_name__icontains=word) | Q(email__icontains=word))
        return users


@method_decorator(never_cache, "dispatch")
class SiteAdministratorView(SignedInView):
    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        access.require_site_administrator(self.user)
        return super().dispatch(request, *args, **kwargs)

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return {"breadcrumbs": [("Users", reverse("user-list"))]} | super().get_context_data(**context)


class UserListView(SiteAdministratorView):
    template_name = "core/accounts/user_list.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        form = UserFilter(request.GET)
        users = form.matching().prefetch_related("memberships__plant")
        page = Paginator(users, USERS_PER_PAGE).get_page(request.GET.get("page"))
        rows = [(user, services.roles_by_plant(user)) for user in page]
        return self.show(form=form, page=page, rows=rows, breadcrumbs=[])


class NewUserView(SiteAdministratorView):
    template_name = "core/accounts/user_new.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.show(form=NewUserForm())

    def post(self, request: HttpRequest) -> HttpResponseBase:
        form = NewUserForm(request.POST)
        if form.is_valid():
            with refusals_on(form):
                password = services.create_user(form.instance, by=self.user, reason=form.cleaned_data["reason"])
                self.template_name = "core/accounts/user_password.html"
                return self.show(record=form.instance, secret=password)
        return self.show(form=form)


class OneUserView(SiteAdministratorView):
    @cached_property
    def record(self) -> User:
        return get_object_or_404(User.objects.prefetch_related("memberships__plant"), pk=self.kwargs["pk"])

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        links = [Link("Overview", "user"), *single_sign_on_tab("user-oidc"), Link("History", "user-history")]
        tabs = entries(self.request, links, frozenset(), self.record.pk)
        return super().get_context_data(record=self.record, tabs=tabs, **context)


class UserView(OneUserView):
    template_name = "core/accounts/user.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        own = {
            "form": JoinPlantForm(),
            "held": services.roles_by_plant(self.record),
            "tokens": self.record.tokens.all(),
        }
        return super().get_context_data(**own | context)

    def post(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        user, form = self.record, JoinPlantForm(request.POST)
        if form.is_valid():
            asked = form.cleaned_data
            with refusals_on(form):
                services.change_roles(
                    user,
                    asked["plant"],
                    grant=asked["roles"],
                    ends_on=asked["ends_on"],
                    by=self.user,
                    reason=asked["reason"],
                )
                messages.success(request, f"Saved the roles of {user} in plant {asked['plant']}.")
                return redirect(user)
        return self.show(form=form)


class EditUserView(FormPage, OneUserView):
    def get_form(self, data: QueryDict | None = None) -> RecordForm:
        return UserForm(data, instance=User.objects.get(pk=self.record.pk))

    def save(self, form: RecordForm) -> None:
        services.save_user(form.instance, by=self.user, reason=form.cleaned_data["reason"])

    def success_url(self, record: Any) -> str:
        stepped_down = record == self.user and not access.is_site_administrator(record)
        return reverse("home") if stepped_down else super().success_url(record)


class UserHistoryView(OneUserView):
    template_name = "core/accounts/user_history.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(events=page_of_events(self.request, events_of(self.record)), **context)


class ResetPasswordView(OneUserView):
    template_name = "core/accounts/user_password.html"

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        return self.show(form=ConfirmForm(initial={"version": self.record.version}))

    def post(self, request: HttpRequest, pk: int) -> HttpResponseBase:
        user, form = self.record, ConfirmForm(request.POST)
        if form.is_valid():
            with refusals_on(form):
                user.version = form.cleaned_data["version"]  # a reload must not replace a password already passed on
                password = services.reset_password(user, by=self.user, reason=form.cleaned_data["reason"])
                update_session_auth_hash(request, user)
                return self.show(secret=password)
        return self.show(form=form)
