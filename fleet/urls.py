from django.urls import path

from fleet import views

urlpatterns = [
    path("offers/", views.mode_offers, name="offers"),
    path("models/", views.models, name="models"),
    path("copy/<int:pk>/", views.copy, name="copy"),
]
