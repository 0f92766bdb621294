from collections.abc import Iterable
from typing import Any

from django import template

from records.findings import ERROR, counted, without_codes

register = template.Library()
register.filter(without_codes)


@register.simple_tag
def by_severity(findings: Iterable[Any]) -> dict[str, Any]:
    """They may be stored, or of a change that was not. Accepted warnings come last."""
    every = list(findings or ())
    warnings = [each for each in every if each.severity != ERROR]
    accepted = [each for each in warnings if getattr(each, "accepted", "")]
    fresh = [each for each in warnings if each not in accepted]
    sizes = ((len(fresh), "warning"), (len(accepted), "accepted warning"))
    return {
        "errors": [each for each in every if each.severity == ERROR],
        "warnings": [*fresh, *accepted],
        "open": bool(fresh),
        "words": " and ".join(counted(*each) for each in sizes if each[0]),
    }
