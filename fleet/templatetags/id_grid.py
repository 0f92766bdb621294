from typing import Any

from django import template
from django.utils.html import escape
from django.utils.safestring import mark_safe

register = template.Library()


@register.simple_tag
def grid(home: Any, add_url: str, list_url: str) -> str:
    """Not a template, because a site has up to 5,000 cells. `add_url` may be empty."""
    cells = []
    for number, state, group in home.cells:
        if group:
            holder, mark = f"{escape(group.customer.name)}", " T" * group.interconnect
            if others := escape(", ".join(home.shared.get(number, ()))):
                holder, mark = f"{holder}, shared with {others}", f"{mark} S"
            link = f'href="{list_url}{group.pk}/" title="{holder}: {escape(group.name)}"'
            cells.append(f'<a class="held" {link}><b>{number}{mark}</b> {holder}</a>')
        elif state == "kept":
            holder = escape(home.kept[number].holder)
            cells.append(f'<span class="kept" title="Kept for {holder}">{number} {holder}</span>')
        elif state == "reserved":
            cells.append(f'<span class="reserved" title="Reserved">{number}</span>')
        elif state == "in-radio":
            cells.append(f'<span class="in-radio" title="Still in a radio">{number} R</span>')
        else:
            link = (
                f'href="{add_url}?home={home.repeater.pk}&amp;group_id={number}"' if add_url else ""
            )
            cells.append(f'<a class="{state}" {link}>{number}{" I" * (number in home.locks)}</a>')
    return mark_safe("".join(cells))
