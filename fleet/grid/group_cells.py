"""The cells that only a DMR channel has."""

from collections.abc import Iterator
from typing import Any

from fleet.models import Channel
from fleet.models.dmr_groups import GroupNames
from fleet.values import dmr
from records import values

KEYS = ("slot", "color_code", "group", "hears", "admit")


def shown(channel: Channel) -> dict[str, str]:
    if not channel.slot:
        return dict.fromkeys(KEYS, "")
    owner = channel.customer_id
    return {
        "slot": str(channel.slot),
        "color_code": str(channel.color_code),
        "group": channel.group.label_for(owner) if channel.group else "",
        "hears": ", ".join(each.label_for(owner) for each in channel.heard),
        "admit": "" if channel.admit == dmr.COLOR_CODE else channel.admit,
    }


def read(texts: dict[str, str], channel: Channel, groups: GroupNames) -> Iterator[tuple[str, str]]:
    """Sets those that are given. Yields each that cannot be read, with the reason."""
    for key, text in texts.items():
        try:
            if key == "group":
                channel.group = groups.one(text) if text else None
            elif key == "hears":
                channel.hearing = groups.several(text)
            else:
                field: Any = Channel._meta.get_field(key)
                setattr(channel, key, values.parse(field, text) if text else field.get_default())
        except ValueError as problem:
            yield key, str(problem)
