from django.urls import path

from sif_registry.models import Sif
from simulation.models import PetriNet
from simulation.nets.pages import DrawingView, ExportView, ImportView, PreviewView, TraceView

NETS, SIF_NET = "plants/<str:plant>/nets/", "plants/<str:plant>/sifs/<int:pk>/net/"

urlpatterns = [
    path(f"{NETS}import/", ImportView.as_view(), name="net-import"),
    path(f"{NETS}preview/", PreviewView.as_view(), name="net-preview"),
    path(f"{NETS}<int:pk>/export/", ExportView.as_view(model=PetriNet), name="net-export"),
    path(f"{NETS}<int:pk>/trace/", TraceView.as_view(model=PetriNet), name="net-trace"),
    path(SIF_NET, DrawingView.as_view(model=Sif, template_name="simulation/nets/sif.html"), name="sif-net"),
    path(f"{SIF_NET}export/", ExportView.as_view(model=Sif), name="sif-net-export"),
    path(f"{SIF_NET}trace/", TraceView.as_view(model=Sif), name="sif-net-trace"),
]
