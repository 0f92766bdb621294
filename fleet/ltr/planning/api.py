from dataclasses import asdict
from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.response import Response

from fleet.api import TalkGroupSerializer
from fleet.ltr.planning import audience, index
from fleet.ltr.planning.forms import FreeIdsForm, TakeIdsForm
from fleet.models import Customer
from records.api_forms import schema, valid
from records.viewsets import ToolViewSet
from sites.models import Site


class IdViewSet(ToolViewSet):
    queryset = Site.objects.all()

    @extend_schema(responses=dict)
    def retrieve(self, request: Any, pk: str) -> Response:
        """The ID index of the site with this key."""
        homes = [
            {
                "repeater": home.repeater.pk,
                "number": home.repeater.number,
                "radios": home.radios,
                "free": home.free,
                "ids": [
                    {"id": number, "state": state, "talk_group": group and group.pk}
                    | {
                        "customer": group and group.customer.name,
                        "interconnect": bool(group and group.interconnect),
                        "shared_with": home.shared.get(number, []),
                        "kept_for": home.kept[number].holder if number in home.kept else None,
                    }
                    for number, state, group in home.cells
                ],
            }
            for home in index.homes(self.get_object())
        ]
        return Response({"homes": homes})

    @extend_schema(methods=["get"], parameters=[schema(FreeIdsForm)], responses=dict)
    @extend_schema(
        methods=["post"],
        request=schema(TakeIdsForm),
        responses={201: TalkGroupSerializer(many=True)},
    )
    @action(detail=True, methods=["get", "post"])
    def next(self, request: Any, pk: str) -> Response:
        """The next free ID or block. GET only looks; POST makes the talk groups."""
        site = self.get_object()
        if request.method == "POST":
            groups = valid(TakeIdsForm, request.data).take(site)
            return Response(TalkGroupSerializer(groups, many=True).data, 201)
        home, block = valid(FreeIdsForm, request.query_params).find(site)
        return Response({"home": home.pk, "home_number": home.number, "ids": list(block)})


class HearingViewSet(ToolViewSet):
    queryset = Customer.objects.all()

    @extend_schema(responses=dict)
    def retrieve(self, request: Any, pk: str) -> Response:
        """Who hears whom among the radios of the customer with this key."""
        found = audience.of(self.get_object())
        return Response(
            {
                "links": [asdict(each) for each in found.links],
                "unheard": [{"talker": name, "talker_mode": mode} for name, mode in found.unheard],
                "overheard": [asdict(each) for each in found.overheard],
                "shared": [asdict(each) for each in found.shared],
                "locking": [asdict(each) for each in found.locking],
                "reserved": found.reserved,
            }
        )


ROUTES = {
    "planning/ids": IdViewSet,
    "planning/who-hears": HearingViewSet,
}
