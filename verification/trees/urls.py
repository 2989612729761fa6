from django.urls import path

from sif_registry.models import Sif
from verification.models import FaultTree
from verification.trees.pages import ExportView, ImportView, PreviewView, SifTreeView, SolveView
from verification.trees.retrofit_pages import StudyActionView

TREES, SIF_TREE = "plants/<str:plant>/fault-trees/", "plants/<str:plant>/sifs/<int:pk>/fault-tree/"

urlpatterns = [
    path(f"{TREES}import/", ImportView.as_view(), name="tree-import"),
    path(f"{TREES}preview/", PreviewView.as_view(), name="tree-preview"),
    path(f"{TREES}<int:pk>/solve/", SolveView.as_view(), name="tree-solve"),
    path(f"{TREES}<int:pk>/export/", ExportView.as_view(model=FaultTree), name="tree-export"),
    path(SIF_TREE, SifTreeView.as_view(), name="sif-tree"),
    path(f"{SIF_TREE}export/", ExportView.as_view(model=Sif), name="sif-tree-export"),
    path(f"{TREES}retrofits/<int:pk>/steps/", StudyActionView.as_view(), name="retrofit-steps"),
]
