"""For a radio that counts its records, and so can have no gap between them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

from programming.codeplugs.tables import ChannelList, Tables

Record = TypeVar("Record")


def closed(held: Tables, new: Tables) -> Tables:
    """The last records move into the gaps, so that all others keep their numbers."""
    channels, contacts = _moves(held.channels, new.channels), _moves(held.contacts, new.contacts)
    receive = _moves(held.receive_lists, new.receive_lists)
    scan = _moves(held.scan_lists, new.scan_lists)

    def following(lists: Mapping[int, ChannelList]) -> dict[int, ChannelList]:
        return {
            number: replace(own, members=tuple(channels.get(x, x) for x in own.members))
            for number, own in lists.items()
        }

    pointing = {
        number: replace(
            own,
            contact=contacts.get(own.contact, own.contact),
            receive_list=receive.get(own.receive_list, own.receive_list),
            scan_list=scan.get(own.scan_list, own.scan_list),
        )
        for number, own in new.channels.items()
    }
    return replace(
        new,
        channels=_moved(pointing, channels),
        zones=following(new.zones),
        contacts=_moved(new.contacts, contacts),
        receive_lists=_moved(new.receive_lists, receive),
        scan_lists=_moved(following(new.scan_lists), scan),
    )


def _moves(held: Mapping[int, object], new: Mapping[int, object]) -> dict[int, int]:
    if held.keys() == new.keys():
        return {}
    gaps = (number for number in range(len(new)) if number not in new)
    return dict(zip(sorted(x for x in new if x >= len(new)), gaps, strict=True))


def _moved(records: Mapping[int, Record], moves: Mapping[int, int]) -> dict[int, Record]:
    return {moves.get(number, number): own for number, own in records.items()}
