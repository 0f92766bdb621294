from collections.abc import Sequence
from typing import Any

from django import template

register = template.Library()
MOST_BUTTONS = 3


@register.simple_tag
def by_weight(links: Sequence[Any]) -> dict[str, Sequence[Any]]:
    """A few are all shown. Of more, the unlikely ones go into a menu."""
    if len(links) <= MOST_BUTTONS:
        return {"shown": links, "rest": []}
    shown = [each for each in links if each.primary or each.shown]
    return {"shown": shown, "rest": [each for each in links if each not in shown]}
