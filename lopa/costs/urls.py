from django.urls import path

from lopa.costs.pages import DocumentView

urlpatterns = [
    path("plants/<str:plant>/cost-studies/<int:pk>/document.json", DocumentView.as_view(), name="coststudy-document"),
]
