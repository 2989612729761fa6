from django.urls import URLPattern, path

from sif_registry.lifecycle import pages
from sif_registry.lifecycle.request_pages import ChangeRequestPages, StepView

TAB = "plants/<str:plant>/sifs/<int:pk>/lifecycle/"
requests = ChangeRequestPages()

urlpatterns: list[URLPattern] = [
    path(TAB, pages.LifecycleView.as_view(), name="sif-lifecycle"),
    path(f"{TAB}phase/", pages.PhaseView.as_view(), name="sif-lifecycle-phase"),
    path(f"{TAB}checks/", pages.ChecksView.as_view(), name="sif-lifecycle-checks"),
    path(f"{TAB}evidence/", pages.AttachView.as_view(), name="sif-lifecycle-evidence"),
    path("plants/<str:plant>/evidence/<int:pk>/download/", pages.DownloadView.as_view(), name="evidence-download"),
    path(
        "plants/<str:plant>/change-requests/<int:pk>/step/",
        StepView.as_view(pages=requests, model=requests.model),
        name="change_request-step",
    ),
]
