from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerView
from rest_framework.routers import DefaultRouter

import dispatch.api
import fleet.api
import fleet.sheets.api
import programming.api
import programming.webhooks.api
import records.viewsets
import sites.api
from fleet import systems
from fleetplug import shop_equipment
from programming import equipment
from programming.cables import lending
from records.history.accepting import accepting
from records.history.pages import reverting

admin.site.index_title = "Dashboard"

router = DefaultRouter()
router.include_format_suffixes = False
for routes in (
    *(api.ROUTES for api in (sites.api, fleet.api, fleet.sheets.api)),
    *(system.routes() for system in systems.registered.values()),
    *(
        api.ROUTES
        for api in (programming.api, programming.webhooks.api, dispatch.api, records.viewsets)
    ),
    *(family.routes() for family in equipment.every_family()),
):
    for prefix, viewset in routes.items():
        router.register(prefix, viewset, basename=prefix)

urlpatterns = [
    path("cable/", lending.cable, name="cable"),
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("admin/", include("sites.urls")),
    path("admin/", include("fleet.urls")),
    path("admin/", include("programming.urls")),
    path("admin/", include("dispatch.urls")),
    path("admin/equipment/", shop_equipment.choose, name="equipment"),
    path("admin/history/<int:pk>/revert/", reverting, name="revert"),
    path("admin/findings/<int:pk>/accept/", accepting, name="accept-finding"),
    path("admin/", admin.site.urls),
    path("api/v1/schema/", SpectacularAPIView.as_view(), name="schema"),
    path("api/v1/docs/", admin.site.admin_view(SpectacularSwaggerView.as_view()), name="api-docs"),
    path("api/v1/", include(router.urls)),
]
