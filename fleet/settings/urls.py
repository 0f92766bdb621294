from django.urls import path

from fleet.settings.table import own_values
from fleet.settings.views import settings

urlpatterns = [
    path("configurations/<int:pk>/settings/", settings, name="settings"),
    path("configurations/<int:pk>/own-values/", own_values, name="own-values"),
    path("radios/<int:pk>/settings/", settings, {"own": True}, name="radio-settings"),
]
