from typing import Any

from django import template

from fleet import families
from fleet.differences import for_model
from fleet.models import Customer, Radio, Status
from programming.models import Job, Kind, Memory, Task

register = template.Library()
register.filter(for_model, is_safe=True)  # It only swaps a noun.
SHOWN = 30


@register.simple_tag
def past_of(radio: Radio, user: Any = None) -> dict[str, Any]:
    images = list(radio.images.select_related("task"))
    return {
        "latest": [each for each in images if each.kind != Kind.UNCONFIRMED][:2],
        "tasks": radio.tasks.for_display().order_by("-id")[:SHOWN],
        "images": images,
        "attachments": radio.attachments.all(),
        "by_maker": families.by_maker(radio.model),
        "open_models": {
            name for name, x in {x.model: x for x in images}.items() if user and x.is_open_to(user)
        },
        "memory": Memory.objects.filter(radio=radio).first(),
    }


@register.simple_tag
def jobs_of(customer: Customer) -> list[Job]:
    own = Task.objects.filter(radio__configuration__customer=customer).values("job")
    return list(Job.objects.filter(pk__in=own).with_tallies()[:8])


@register.filter
def status_label(status: str) -> str:
    return Status(status).label


@register.filter
def duration(seconds: int) -> str:
    return f"{seconds} s" if seconds < 90 else f"{round(seconds / 60)} min"


@register.filter
def spaced(names: str) -> str:
    return names.replace("_", " ")
