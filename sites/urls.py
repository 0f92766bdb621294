from django.urls import path

from sites import views

urlpatterns = [
    path("planning/new-site/", views.new_site, name="new-site"),
    path("planning/sites/<int:pk>/", views.plan, name="site-plan"),
    path("planning/antenna/", views.antenna, name="antenna"),
    path("planning/sites.geojson", views.geojson, name="geojson"),
]
