from django.urls import path

from programming.families.esp import api, cloning_views, console_views
from programming.families.esp.layouts import views as layouts

urlpatterns = [
    path("clone/", cloning_views.clone, name="clone"),
    path("console/", console_views.choose, name="console-choose"),
    path("console/<int:pk>/", console_views.session, name="console"),
    path("layouts/<int:pk>/", layouts.samples, name="layout-samples"),
    path("layouts/<int:pk>/export/", layouts.export, name="layout-export"),
    path("layouts/import/", layouts.load, name="layout-import"),
]
ROUTES = {
    "layouts": api.LayoutViewSet,
    "samples": api.SampleViewSet,
    "clone": api.CloneViewSet,
    "consoles": api.ConsoleViewSet,
}
