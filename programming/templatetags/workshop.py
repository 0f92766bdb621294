import re
from typing import Any

from django import template

from fleet import families
from fleet.differences import for_model
from fleet.models import Customer, Radio, SettingList, Status
from programming.models import Job, Kind, Memory, Task
from records.findings import without_codes

register = template.Library()
SHOWN = 30
# A setting's key, as it stands in front of its change, or of what is wrong with its value.
_SETTING = re.compile(
    r"(?:\bsetting (\S+)|(\S*\w\.\w\S*)|^(\w+(?: \w+){0,2}))(?= changed\b)|^([\w.]+)(?=: | is | "
    r"follows )"
)
_TONE = re.compile(r"\b(receive|transmit) ([0-9]+\.[0-9]+) (?=D?[0-9])")


@register.filter
def plainly(words: str, model: str) -> str:
    """Text that was stored for files and programs too, with no rule code and no setting's key."""

    def label(found: re.Match[str]) -> str:
        key = next(filter(None, found.groups()))
        offer = SettingList.of(model).get(key.replace(" ", "_"))
        return f'the setting "{offer.label}"' if offer else found[0]

    words = _TONE.sub(r"\1 \2 with the tone ", for_model(without_codes(words), model))
    return _SETTING.sub(label, words) if families.of_name(model).named_settings else words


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
    """With the tallies of its own radios alone."""
    own = {"radio__configuration__customer": customer}
    jobs = Job.objects.filter(pk__in=Task.objects.filter(**own).values("job"))
    return list(jobs.with_tallies(**own)[:8])


@register.filter
def status_label(status: str) -> str:
    return Status(status).label


@register.filter
def duration(seconds: int) -> str:
    return f"{seconds} s" if seconds < 90 else f"{round(seconds / 60)} min"


@register.filter
def spaced(names: str) -> str:
    return names.replace("_", " ")
