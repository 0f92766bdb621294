from typing import Any

from django import template

from fleet.models import HeldChange

register = template.Library()


@register.inclusion_tag("fleet/held_notices.html")
def held_changes(record: Any = None) -> dict[str, Any]:
    """Those that wait for a record. With none, all that the dashboard has to tell of."""
    every = HeldChange.objects.defer("save_data", "serials", "impact", "words")
    if record is None:
        return {"changes": every.filter(noted=False)}
    own, waiting = [record._meta.label_lower, record.pk], HeldChange.State.WAITING
    return {"changes": [each for each in every.filter(state=waiting) if own in each.about]}
