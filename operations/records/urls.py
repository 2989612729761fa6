from django.urls import path

from operations.records.pages import schedule

urlpatterns = [
    path("plants/<str:plant>/test-schedule/", schedule.Schedule.as_view(), name="test-schedule"),
    path("plants/<str:plant>/test-schedule/calendar.ics", schedule.Calendar.as_view(), name="test-calendar"),
    path("plants/<str:plant>/sifs/<int:pk>/operation/", schedule.OperationTab.as_view(), name="sif-operation"),
]
