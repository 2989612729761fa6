"""A SIF's Revisions tab, a revision's pages, the comparison and the inbox."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import redirect
from django.urls import reverse

from core.accounts.oidc import confirmation, identities
from core.errors import Refused, Stale
from core.pages import HistoryView, RecordView
from core.pages.base import Crumb, SignedInView
from core.pages.navigation import optional_url
from core.roles import Role
from sif_registry.inbox import waiting_with_verdicts
from sif_registry.models import Sif
from sif_registry.models.revisions import Revision
from sif_registry.revisions import basis, independence, services
from sif_registry.revisions.differences import Difference
from sif_registry.revisions.forms import ApprovalForm, CommentForm, DraftForm
from sif_registry.revisions.signing import LockedOut, act_of, sign
from sif_registry.revisions.summary import in_one_sentence
from sif_registry.revisions.verdict import verdict_in
from sif_registry.verdicts import verdict_of

State = Revision.State
REPORTS = {"SRS": "revision-srs-pdf", "Verification report": "revision-verification-pdf"}


@contextmanager
def refusals_on(form: forms.Form) -> Iterator[None]:
    """Show a refusal on the form, which keeps what was typed."""
    try:
        yield
    except ValidationError as error:
        form.add_error(None, error)
    except (Refused, LockedOut) as refusal:
        form.add_error(None, str(refusal))


def by_section(changes: list[Difference]) -> list[tuple[str, list[Difference]]]:
    return [(section, list(lines)) for section, lines in groupby(changes, lambda line: line["section"])]


class TabView(RecordView):
    model, template_name = Sif, "sif_registry/revisions/tab.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        revisions = list(self.record.revisions.select_related("plant", "author", "approver"))
        approved = next((each for each in revisions if each.state == State.APPROVED), None)
        is_open = any(each.state in Revision.OPEN for each in revisions)
        own = {
            "revisions": revisions,
            "approved": approved,
            "changes": basis.changes_since(approved) if approved else [],
            "can_start": self.can(Role.ENGINEER) and not is_open and not self.record.archived,
            "form": DraftForm(),
        }
        return super().get_context_data(**own | context)

    def required_role(self) -> Role | None:
        return Role.ENGINEER if self.request.method == "POST" else None

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        form = DraftForm(request.POST)
        if form.is_valid():
            with refusals_on(form):
                return redirect(services.start_revision(self.record, by=self.user, **form.cleaned_data))
        return self.show(form=form, can_start=True)


class CompareView(RecordView):
    """`before` and `after` are revision numbers. Without `after`, it is the present."""

    model, template_name = Sif, "sif_registry/revisions/compare.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        revisions = {str(each.number): each for each in self.record.revisions.all()}
        before, after = self.request.GET.get("before", next(iter(revisions), "")), self.request.GET.get("after", "")
        context |= {"revisions": revisions, "before": before, "after": after}
        if before in revisions and (not after or after in revisions):
            newer = basis.comparable(revisions[after]) if after else basis.freeze(self.record, brief=True)
            changes = basis.compare(basis.comparable(revisions[before]), newer)
            context |= {"compared": True, "summary": in_one_sentence(changes), "sections": by_section(changes)}
        return super().get_context_data(**context)


class RevisionPage(RecordView):
    model = Revision

    def get_queryset(self) -> QuerySet[Any]:
        return super().get_queryset().select_related("sif__plant", "author", "submitter", "approver")

    def breadcrumbs(self) -> list[Crumb]:
        code, sif = self.plant.code, self.record.sif
        above = [("SIFs", optional_url("sif-list", code)), (sif.tag, sif.get_absolute_url())]
        return [super().breadcrumbs()[0], *above, ("Revisions", reverse("sif-revisions", args=[code, sif.pk]))]


class RevisionHistoryView(RevisionPage, HistoryView):
    pass


class RevisionView(RevisionPage):
    template_name = "sif_registry/revisions/revision.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        revision = self.record
        present = basis.freeze(revision.sif, brief=True)
        content = basis.comparable(revision) if revision.frozen_id else present
        in_review, own_work = revision.state == State.IN_REVIEW, self.user in (revision.author, revision.submitter)
        reviews = in_review and self.can(Role.APPROVER) and not own_work
        objection = independence.objection(self.user, revision) if reviews else ""
        changes = basis.compare(content, present) if revision.state != State.SUPERSEDED else []
        previous = revision.sif.revisions.filter(number=revision.number - 1).first()
        texts = {"summary": revision.summary, "deviation": revision.deviation}
        typed = confirmation.typed_before(self.request, act_of(revision))
        reports = {label: optional_url(route, self.plant.code, revision.pk) for label, route in REPORTS.items()}
        own = {
            "signed": revision.title_block,
            "parts": basis.describe(content),
            "shortfalls": services.shortfalls_of(revision, present) if in_review else basis.shortfalls(content),
            "as_designed": verdict_in(content),
            "changes": changes,
            "summary_of_changes": in_one_sentence(changes),
            "previous": previous,
            "sections": by_section(basis.compare(basis.comparable(previous), content)) if previous else [],
            "reports": {label: url for label, url in reports.items() if url},
            "can_edit": revision.state == State.DRAFT and self.can(Role.ENGINEER),
            "can_withdraw": in_review and self.can(Role.ENGINEER),
            "can_reject": in_review and self.can(Role.APPROVER),
            "can_approve": reviews and not objection and not changes,
            "objection": objection,
            "as_operated": verdict_of(revision.sif).as_operated if in_review else None,
            "involvement": independence.involvement(self.user, revision) if reviews and not objection else None,
            "can_comment": not revision.is_signed and (self.can(Role.TECHNICIAN) or self.can(Role.APPROVER)),
            "own_work": own_work,
            "draft_form": DraftForm(initial=texts),
            "comment_form": CommentForm(),
            "approval_form": ApprovalForm(initial=texts | typed | {"content_hash": revision.content_hash}),
            "has_single_sign_on": in_review and bool(identities.subject_of(self.user)),
            "is_confirmed": confirmation.is_confirmed(self.request, act_of(revision)),
        }
        return super().get_context_data(**own | context)


class StepView(RevisionView):
    """One form on the revision's page. If it is refused, the page comes back with what was typed."""

    http_method_names = ["post"]
    form_class: type[forms.Form] = CommentForm
    form_name = "comment_form"
    checks_version = True

    def act(self, **values: Any) -> str:
        """Call the service, and say what was done."""
        raise NotImplementedError

    def redirect_first(self, **values: Any) -> HttpResponseBase | None:
        """Where the user must go before the step can be taken."""
        return None

    def post(self, request: HttpRequest, **_: Any) -> HttpResponseBase:
        form = self.form_class(request.POST.copy())
        if form.is_valid():
            with refusals_on(form):
                if self.checks_version and request.POST.get("version") != str(self.record.version):
                    raise Stale(self.record)
                if elsewhere := self.redirect_first(**form.cleaned_data):
                    return elsewhere
                messages.success(request, self.act(**form.cleaned_data))
                return redirect(self.record)
        self.prepare()
        for problem in form.errors.pop(NON_FIELD_ERRORS, []):  # the form may no longer be on the page
            messages.error(request, str(problem))
        form.data["content_hash"] = self.record.content_hash  # type: ignore[index]  # of what is shown now
        shown: dict[str, Any] = {self.form_name: form}
        return self.show(**shown)


class DraftView(StepView):
    role, form_class, form_name = Role.ENGINEER, DraftForm, "draft_form"

    def act(self, **values: Any) -> str:
        services.edit_revision(self.record, by=self.user, **values)
        if "submit" not in self.request.POST:
            return "Saved the draft."
        services.submit_revision(self.record, by=self.user)
        return f"Submitted {self.record} for review."


class CommentView(StepView):
    checks_version = False

    def required_role(self) -> Role:
        return services.commenting_role(self.roles)

    def act(self, **values: Any) -> str:
        services.comment_on_revision(self.record, by=self.user, **values)
        return "Added your comment."


class RejectView(StepView):
    role = Role.APPROVER

    def act(self, **values: Any) -> str:
        services.reject_revision(self.record, by=self.user, **values)
        return f"Rejected {self.record}. It is a draft again."


class WithdrawView(StepView):
    role = Role.ENGINEER

    def act(self, **values: Any) -> str:
        services.withdraw_revision(self.record, by=self.user, **values)
        return f"Withdrew {self.record}. It is a draft again."


class ApproveView(StepView):
    role, form_class, form_name = Role.APPROVER, ApprovalForm, "approval_form"

    def redirect_first(self, **values: Any) -> HttpResponseBase | None:
        act = act_of(self.record)
        if values["password"] or confirmation.is_confirmed(self.request, act) or not identities.subject_of(self.user):
            return None
        services.require_approver(self.user, self.record)
        typed = {name: values[name] for name in ("deviation", "comment")}
        return confirmation.ask(self.request, act, back_to=f"{self.record.get_absolute_url()}#approval", typed=typed)

    def act(self, **values: Any) -> str:
        sign(self.request, self.record, by=self.user, **values)
        return f"Approved {self.record}."


class InboxView(SignedInView):
    template_name = "sif_registry/revisions/inbox.html"

    def get_context_data(self, **context: Any) -> dict[str, Any]:
        return super().get_context_data(items=waiting_with_verdicts(self.user), **context)
