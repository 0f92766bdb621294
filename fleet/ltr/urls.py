from django.urls import path

from fleet.ltr import service_api
from fleet.ltr.planning import api as planning_api
from fleet.ltr.planning import views as planning
from fleet.ltr.repeaters import api as repeaters_api
from fleet.ltr.repeaters import views as repeaters

urlpatterns = [
    path("planning/ids/", planning.id_index, name="id-index"),
    path("planning/ids/<int:pk>/", planning.id_index, name="id-index"),
    path("planning/who-hears/", planning.who_hears, name="who-hears"),
    *repeaters.urlpatterns,
]
ROUTES = repeaters_api.ROUTES | service_api.ROUTES | planning_api.ROUTES
