from typing import Any

from django import template

from fleet.models import Radio, Status
from programming.models import Memory

register = template.Library()
SHOWN = 30


@register.simple_tag
def past_of(radio: Radio) -> dict[str, Any]:
    return {
        "tasks": radio.tasks.for_display().order_by("-id")[:SHOWN],
        "images": radio.images.all(),
        "memory": Memory.objects.filter(radio=radio).first(),
    }


@register.filter
def status_label(status: str) -> str:
    return Status(status).label


@register.filter
def duration(seconds: int) -> str:
    return f"{seconds} s" if seconds < 90 else f"{round(seconds / 60)} min"
