from django.urls import path

from lopa.event_trees.editor import PreviewView
from lopa.event_trees.pages import DocumentView

BASE = "plants/<str:plant>/event-trees"

urlpatterns = [
    path(f"{BASE}/preview/", PreviewView.as_view(), name="eventtree-preview"),
    path(f"{BASE}/<int:pk>/document/", DocumentView.as_view(), name="eventtree-document"),
]
