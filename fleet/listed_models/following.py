"""A dealer's model has a name of its own, and its configurations follow it."""

from fleet import catalog
from fleet.models import Configuration, ListedModel
from records.changes import Change
from records.findings import Refused, error
from records.names import folded


def derive(change: Change) -> None:
    for was, now in list(change.edits(ListedModel)):
        if was.get("name") != now["name"] and not change.keeps_errors:
            _refuse_known(ListedModel.objects.filter(pk=now["id"]).first())
        for each in Configuration.objects.filter(model__in=[was.get("name", ""), now["name"]]):
            each.model = now["name"]
            each.save()
        if not was:  # Until now, a name with other spacing or letter case stood for itself.
            for each in Configuration.objects.exclude(model__in=catalog.models()):
                each.save()


def _refuse_known(own: ListedModel | None) -> None:
    for name in (*catalog.BUILT_IN, *catalog.from_programs()) if own else ():
        if own and folded(name) == folded(own.name):
            message = f'Fleetplug knows the "{name}" already. Use that, or give this another name.'
            raise Refused(error("duplicate", own, message, "name"))
