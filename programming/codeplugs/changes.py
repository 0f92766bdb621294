"""How two radios' tables differ, in a dealer's words."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from fleet.differences import describe
from programming.codeplugs.tables import Tables
from records.findings import counted


def in_words(old: Tables, new: Tables) -> list[str]:
    moves = _channel_moves(old, new)
    return [
        *_losses(old, new, moves),
        *describe(old.personality(""), new.personality("")),
        *_channels(old, new, moves),
        *_renumbered(old, new, moves),
        *_lists("receive list", "contact", old.receive_lists, new.receive_lists),
        *_lists("scan list", "channel", old.scan_lists, new.scan_lists),
        *_favored(old, new, moves),
    ]


def _channel_moves(old: Tables, new: Tables) -> dict[int, int]:
    """Which records went to another number, even if they were renamed or retuned meanwhile."""
    moves = _moves(*({n: x.signal for n, x in side.channels.items()} for side in (old, new)))
    last = {x for x in old.channels.keys() - new.channels.keys() if x >= len(new.channels)}
    if not last - moves.keys():
        return moves

    def alike(was: int, now: int) -> bool:
        one, other = old.mode(was), new.mode(now)
        return one.name == other.name or replace(one, name=other.name) == other

    # These were gaps, which the last records of a radio that counts them have closed.
    filled = [x for x in sorted(old.channels.keys() & new.channels.keys()) if not alike(x, x)]
    for number in sorted(last - moves.keys()):
        free = (x for x in filled if alike(number, x) and x not in moves.values())
        if (found := next(free, None)) is not None:
            moves[number] = found
    return moves


def _losses(old: Tables, new: Tables, moves: dict[int, int]) -> Iterator[str]:
    kept, filled = new.keyed, set(moves.values())
    for number, was in old.channels.items():
        now = None if number in filled else new.channels.get(moves.get(number, number))
        if was.encrypted and not (now and now.encrypted) and old.identity(number) not in kept:
            yield f'the encrypted channel "{was.signal.name}" is removed, and no other gets its key'
        if old.mode(number).other and not (now and now.signal == was.signal):
            yield f'the channel "{was.signal.name}", which Fleetplug cannot make again, is erased'


def _channels(old: Tables, new: Tables, moves: dict[int, int]) -> Iterator[str]:
    was_zoned, zoned = old.zoned, new.zoned
    origins = {x: x for x in old.channels.keys() & new.channels.keys()}
    for number, origin in sorted((origins | {now: was for was, now in moves.items()}).items()):
        was, now = old.channels[origin], new.channels[number]
        name = now.signal.name
        in_use = was.encrypted and now.encrypted and number in zoned
        if in_use and (old.identity(origin) != new.identity(number) or origin not in was_zoned):
            yield f'"{name}" is encrypted, with a key that the radio had already'
        if was.flaw and now.sent_color_code not in (None, was.sent_color_code):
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


def _renumbered(old: Tables, new: Tables, moves: dict[int, int]) -> Iterator[str]:
    """Keys, alarms and the like name a record by its number, and do not follow it."""
    for number in sorted(old.alarms & old.channels.keys() - new.channels.keys()):
        yield f'"{old.channels[number].signal.name}" is removed, although an alarm may be set to it'
    for was, now in sorted(moves.items()):
        name = new.channels[now].signal.name
        yield f'the channel "{name}" goes from number {was + 1} to {now + 1}'
    for was, now in _moves(old.contacts, new.contacts).items():
        yield f'the contact "{new.contacts[now].name}" goes from number {was + 1} to {now + 1}'
    earlier = {each.name: number for number, each in sorted(old.zones.items(), reverse=True)}
    for name, now in {x.name: n for n, x in sorted(new.zones.items(), reverse=True)}.items():
        if (was := earlier.get(name, now)) != now:
            yield f'the zone "{name}" goes from number {was + 1} to {now + 1}'
    for what, before, after in (
        ("receive", old.receive_lists, new.receive_lists),
        ("scan", old.scan_lists, new.scan_lists),
    ):
        names = [{n: x.name for n, x in side.items()} for side in (before, after)]
        for was, now in _moves(*names).items():
            yield f'the {what} list "{names[1][now]}" goes from number {was + 1} to {now + 1}'


def _moves(before: Mapping[int, Any], after: Mapping[int, Any]) -> dict[int, int]:
    """Of the records that are the same at another number."""
    changed = {own: number for number, own in after.items() if before.get(number) != own}
    vanished = sorted(before.keys() - after.keys())
    return {number: changed[before[number]] for number in vanished if before[number] in changed}


def _lists(what: str, of: str, old: Mapping[int, Any], new: Mapping[int, Any]) -> Iterator[str]:
    before, after = ({x.name: x.members for x in side.values()} for side in (old, new))
    for name, members in after.items():
        if before.get(name) != members:
            verb = "rebuilt" if name in before else "added"
            yield f'{what} "{name}" {verb}, with {counted(len(members), of)}'
    yield from (f'{what} "{name}" removed' for name in before if name not in after)


def _favored(old: Tables, new: Tables, moves: dict[int, int]) -> Iterator[str]:
    named = {each.name: each for each in new.scan_lists.values()}
    for number, own in old.scan_lists.items():
        now = named.get(own.name) or new.scan_lists.get(number)  # It may have been renamed.
        for was, given in zip(own.favored, now.favored if now else (), strict=False):
            if was in old.channels and given != moves.get(was, was):
                successor = new.channels.get(given)
                yield (
                    f'scan list "{own.name}": "{old.channels[was].signal.name}" is no longer its '
                    "priority or transmit channel"
                    + (f', and "{successor.signal.name}" is' if successor else "")
                )
