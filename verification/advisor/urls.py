from django.urls import path

from verification.advisor import views

SIF = "plants/<str:plant>/sifs/<int:pk>/"
ALTERNATIVE = "plants/<str:plant>/alternatives/<int:pk>/"

urlpatterns = [
    path(f"{SIF}advisor/", views.AdvisorTab.as_view(), name="sif-advisor"),
    path(f"{SIF}advisor/apply/", views.ApplyView.as_view(), name="sif-advisor-apply"),
    path(f"{SIF}alternatives/", views.AlternativesTab.as_view(), name="sif-alternatives"),
    path(f"{SIF}alternatives/new/", views.KeepView.as_view(), name="sif-alternatives-new"),
    path(f"{ALTERNATIVE}apply/", views.ApplyAlternativeView.as_view(), name="alternative-apply"),
]
