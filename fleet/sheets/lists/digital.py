"""What a row of a channel list says of DMR."""

import re
from collections.abc import Callable

from fleet.models import Channel, DmrGroup
from fleet.models.dmr_groups import GroupNames
from fleet.personality import Contact
from fleet.sheets.lists import formats
from fleet.sheets.lists.cells import Cells
from fleet.sheets.result import Skipped
from fleet.values import dmr

Groups = Callable[[], GroupNames]  # The customer's, which are fetched only if a row needs them.
_NOTHING = ("", "none", "off")


def is_dmr(cells: Cells) -> bool:
    if cells["mode"]:
        return formats.value("mode", cells["mode"]) == "dmr"
    return bool(cells["slot"] and (cells["color_code"] or cells.format.name == "Fleetplug"))


def clear(cells: Cells, channel: Channel) -> None:
    """For an analog row. If the file has no way to say DMR, a DMR channel stays one."""
    if channel.slot and (cells["mode"] or "slot" in cells):
        channel.slot = channel.color_code = channel.group = None
        channel.hearing, channel.admit = [], dmr.COLOR_CODE


def read(cells: Cells, channel: Channel, groups: Groups | None) -> None:
    """With no `groups`, it is going into an analog model. Raises Refused or Skipped."""
    ours = cells.format.name == "Fleetplug"
    if not groups:
        raise Skipped(f'"{channel}" is {cells["mode"][:30] or "DMR"}, and this model is analog.')
    if not (ours or (cells["slot"] and cells["color_code"])):
        raise Skipped(f'"{channel}" is digital, and has no slot and color code for DMR.')
    contact = cells.linked.contact
    if "private" in cells["call_type"].casefold() or (contact and contact.private):
        raise Skipped(f'"{channel}" calls one unit, and Fleetplug has only calls to a talk group.')
    channel.slot = cells.parsed("slot", _number)
    channel.color_code = cells.parsed("color_code", _number) if cells["color_code"] else None
    channel.rx_tone = channel.tx_tone = ""
    channel.bandwidth = "narrow"
    _read_group(cells, channel, groups(), ours=ours)
    if (heard := cells.linked.heard) is not None:
        listed = cells.parsed("receive_list", lambda _: [_known(groups(), x) for x in heard])
        channel.hearing = list({id(x): x for x in listed if x is not channel.group}.values())
    elif "hears" in cells:
        channel.hearing = cells.parsed("hears", groups().several)
    elif cells["receive_list"].casefold() not in _NOTHING:
        cells.guesses.append(
            "Its receive list is not in this file, so it hears only its own group."
        )
    if heard is not None and channel.receive_only and channel.stored.get("group_id", 1) is None:
        # One that only listens has no group on record, but the makers' software gives it one.
        every = filter(None, [channel.group, *(channel.hearing or ())])
        channel.group, channel.hearing = None, [x for x in every if x.group_id != dmr.ALL_CALL]
    if "admit" in cells:
        channel.admit = formats.value("admit", cells["admit"]) or dmr.COLOR_CODE
        if not formats.value("admit", cells["admit"]):
            given, column = cells["admit"][:30], cells.heading("admit")
            cells.guesses.append(
                f'"{given}" in the column "{column}" was taken to mean that a radio may transmit '
                "when its color code is free."
            )


def _number(text: str) -> int:
    if found := re.fullmatch(r"(?i)(?:(?:time ?)?slot|ts|cc)? ?([0-9]{1,3})(?:\.0)?", text):
        return int(found[1])
    raise ValueError(f'"{text[:40]}" is no number. Correct it.')


def _known(groups: GroupNames, contact: Contact) -> DmrGroup:
    return groups.of(contact.name, dmr.checked_id(contact.number, group=True))


def _read_group(cells: Cells, channel: Channel, groups: GroupNames, *, ours: bool) -> None:
    name = "" if cells["talk_group"].casefold() in _NOTHING else cells["talk_group"]
    if cells["group_id"]:
        number = cells.parsed("group_id", lambda text: dmr.parse_id(text, group=True))
        named = "talk_group" if name else "group_id"
        channel.group = cells.parsed(named, lambda _: groups.of(name, number))
    elif contact := cells.linked.contact:
        channel.group = cells.parsed("talk_group", lambda _: _known(groups, contact))
    elif ours or cells.format.name == "hand-made":
        if "talk_group" in cells:
            channel.group = cells.parsed("talk_group", groups.one) if name else None
    else:  # A maker's contact may be called "Contact 7" and have another ID.
        channel.group = groups.named(name)
    if not (ours or channel.group or (channel.receive_only and not name)):
        what = f'no ID for its talk group "{name[:40]}"' if name else "no talk group"
        raise Skipped(f'"{channel}" is DMR, and the file has {what}.')
