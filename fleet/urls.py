from django.urls import path

from fleet import views
from fleet.life import pages as life
from fleet.planning import views as planning
from fleet.sheets import views as sheets

urlpatterns = [
    path("offers/", views.mode_offers, name="offers"),
    path("models/", views.models, name="models"),
    path("planning/ids/", planning.id_index, name="id-index"),
    path("planning/ids/<int:pk>/", planning.id_index, name="id-index"),
    path("planning/who-hears/", planning.who_hears, name="who-hears"),
    path("exchange/", sheets.exchange, name="exchange"),
    path("exchange/export/", sheets.export, name="export"),
    path("exchange/fleet.yaml", sheets.fleet_file, name="fleet-file"),
    path("service/<int:pk>/", views.service_report, name="service-report"),
    path("planning/srt-outputs/", planning.srt_outputs, name="srt-outputs"),
    path("copy/<int:pk>/", views.copy, name="copy"),
    *life.urlpatterns,
]
