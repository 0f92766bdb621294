"""How two radios' tables differ, in a dealer's words."""

from collections.abc import Iterator, Mapping
from typing import Any

from fleet.differences import describe
from programming.codeplugs.tables import Tables
from records.findings import counted


def in_words(old: Tables, new: Tables) -> list[str]:
    return [
        *_keys(old, new),
        *describe(old.personality(""), new.personality("")),
        *_channels(old, new),
        *_renumbered(old, new),
        *_lists("receive list", "contact", old.receive_lists, new.receive_lists),
        *_lists("scan list", "channel", old.scan_lists, new.scan_lists),
    ]


def _keys(old: Tables, new: Tables) -> Iterator[str]:
    kept = {each.signal for each in new.channels.values() if each.encrypted}
    for number, was in old.channels.items():
        now = new.channels.get(number)
        if was.encrypted and not (now and now.encrypted) and was.signal not in kept:
            yield f'the encrypted channel "{was.signal.name}" is removed, and no other gets its key'


def _channels(old: Tables, new: Tables) -> Iterator[str]:
    for number in sorted(old.channels.keys() & new.channels.keys()):
        was, now = old.channels[number], new.channels[number]
        name = now.signal.name
        if was.signal.name != name:
            continue
        if was.sent_color_code != now.sent_color_code and now.sent_color_code is not None:
            yield f'"{name}": transmit color code set to {now.sent_color_code}'
        elif was.flaw and not now.flaw:
            yield f'"{name}": no longer {was.flaw}'
        for what, before, after in (
            (
                "receive",
                old.receive_lists.get(was.receive_list),
                new.receive_lists.get(now.receive_list),
            ),
            ("scan", old.scan_lists.get(was.scan_list), new.scan_lists.get(now.scan_list)),
        ):
            if (before and before.name) != (after and after.name):
                yield f'"{name}": {what} list set to ' + (f'"{after.name}"' if after else "none")


def _renumbered(old: Tables, new: Tables) -> Iterator[str]:
    """Keys, alarms and the like name a record by its number, and do not follow it."""
    for number in sorted(old.alarms & old.channels.keys() - new.channels.keys()):
        yield f'"{old.channels[number].signal.name}" is removed, although an alarm may be set to it'
    before, after = ({n: x.signal for n, x in side.channels.items()} for side in (old, new))
    yield from _moves("channel", before, after)
    yield from _moves("contact", old.contacts, new.contacts)


def _moves(what: str, before: Mapping[int, Any], after: Mapping[int, Any]) -> Iterator[str]:
    changed = {own: number for number, own in after.items() if before.get(number) != own}
    for number in sorted(before.keys() - after.keys()):
        if (now := changed.get(own := before[number])) is not None:
            yield f'the {what} "{own.name}" goes from number {number + 1} to {now + 1}'


def _lists(what: str, of: str, old: Mapping[int, Any], new: Mapping[int, Any]) -> Iterator[str]:
    before, after = ({x.name: x.members for x in side.values()} for side in (old, new))
    for name, members in after.items():
        if before.get(name) != members:
            verb = "rebuilt" if name in before else "added"
            yield f'{what} "{name}" {verb}, with {counted(len(members), of)}'
    yield from (f'{what} "{name}" removed' for name in before if name not in after)
