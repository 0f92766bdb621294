from django.urls import path

from fleet import systems, views
from fleet.channel_plans import twins
from fleet.grid import views as grid
from fleet.held.views import held_change
from fleet.licenses import views as licenses
from fleet.life import pages as life
from fleet.listed_models import views as listed_models
from fleet.pages import configurations, paper, records, search
from fleet.radios import views as radios
from fleet.settings import urls as settings
from fleet.shared_repeaters import views as shared_repeaters
from fleet.sheets import views as sheets

urlpatterns = [
    path("offers/", views.mode_offers, name="offers"),
    path("models/", views.models, name="models"),
    path("models/new/", listed_models.add, name="new-model"),
    path("radios/<int:pk>/notes/", records.add_note, name="service-note"),
    path("exchange/", sheets.exchange, name="exchange"),
    path("exchange/export/", sheets.export, name="export"),
    path("exchange/fleet.yaml", sheets.fleet_file, name="fleet-file"),
    path("service/<int:pk>/", views.service_report, name="service-report"),
    path("copy/<int:pk>/", views.copy, name="copy"),
    *life.urlpatterns,
    *licenses.urlpatterns,
    *shared_repeaters.urlpatterns,
    *(page for system in systems.registered.values() for page in system.pages()),
    *settings.urlpatterns,
    # These take the place of the admin's redirects to its forms. records.models finds them by name.
    path("fleet/customer/<int:pk>/", records.customer, name="fleet.customer"),
    path("fleet/radio/<int:pk>/", records.radio, name="fleet.radio"),
    path("fleet/channel/<int:pk>/", records.channel, name="fleet.channel"),
    path("fleet/talkgroup/<int:pk>/", records.talk_group, name="fleet.talkgroup"),
    path("fleet/configuration/<int:pk>/", grid.configuration, name="fleet.configuration"),
    path("fleet/channelplan/<int:pk>/", grid.channel_plan, name="fleet.channelplan"),
    path("configurations/new/", grid.new, {"kind": grid.NewConfigurationForm}, "new-configuration"),
    path("channel-plans/new/", grid.new, {"kind": grid.NewPlanForm}, "new-channel-plan"),
    path("configurations/<int:pk>/codeplug/", sheets.codeplug, name="codeplug"),
    path("configurations/<int:pk>/radios/", configurations.radios, name="configuration-radios"),
    path("configurations/<int:pk>/card/", paper.card, name="card"),
    path("customers/<int:pk>/channels/", records.channel_matrix, name="channel-matrix"),
    path("customers/<int:pk>/twins/", twins.twins, name="twins"),
    path("radios/add/", radios.add_radios, name="add-radios"),
    path("radios/count/", radios.count_serials, name="count-serials"),
    path("radios/move/", radios.move_radios, name="move-radios"),
    path("radios/labels/", paper.radio_labels, name="radio-labels"),
    path("held/<int:pk>/", held_change, name="held-change"),
    path("find/", search.find, name="find"),
    path("shop/", records.shop, name="shop"),
]
