from django.urls import path

from fleet import views
from fleet.planning import views as planning

urlpatterns = [
    path("offers/", views.mode_offers, name="offers"),
    path("models/", views.models, name="models"),
    path("planning/ids/", planning.id_index, name="id-index"),
    path("planning/ids/<int:pk>/", planning.id_index, name="id-index"),
    path("planning/who-hears/", planning.who_hears, name="who-hears"),
    path("copy/<int:pk>/", views.copy, name="copy"),
]
