"""The TK-760G family, which shows only the channels that its index lists.

CHIRP's setter spoils a channel's group and place, so that it drops out of the index, and its getter
hides that. Its upload signs the image, renumbers the groups' channels and wipes their DTMF IDs.
Here the index changes only when a channel comes, goes or moves, and an upload sends the image as
it is.
"""

from __future__ import annotations

import sys
from typing import Any

from chirp import chirp_common

from .kenwood import Mending, bytes_in, put, store_inverted

_COUNTS = 0x0E  # Of groups, then of channels.
_INDEX = 0x300  # For each channel: its group, its place in it, the group's entry, and its slot.
_GROUPS = 0x1000  # 16 bytes for each: its number and its count of channels.
_IDS = 0x7000  # 5 bytes for each channel. That they go by slot is inferred.
_NO_ID = b"\x00\xf0\xff\xff\xff"
_PLACING = ("bank", "bnumb")

Groups = dict[int, list[tuple[int, int]]]  # For each group, its channels' places and slots.


class Tk760g(Mending):
    def _prep_data(self) -> None:
        pass

    def _fill(self, offset: int, data: Any) -> None:
        pass

    def sync_out(self) -> None:
        if self.NEEDS_COMPAT_SERIAL:  # The 2022 release joins bytes to text, and cannot upload.
            vars(sys.modules[self.__module__])["_make_frame"] = _frame_as_text
        super().sync_out()

    def _groups(self) -> Groups:
        groups: Groups = {}
        index = bytes_in(self, _INDEX, 4 * min(bytes_in(self, _COUNTS + 1, 1)[0], self._upper))
        for at in range(0, len(index), 4):
            group, place, _, slot = index[at : at + 4]
            if slot < self._upper:
                groups.setdefault(group, []).append((place, slot))
        return groups

    def _group_of(self, slot: int) -> int | None:
        listing = (g for g, entries in self._groups().items() if slot in dict(entries).values())
        return next(listing, None)

    def get_memory(self, number: int) -> Any:
        if self._group_of(number - 1) is None:
            return chirp_common.Memory(number, empty=True)
        stored = self._memobj.memory[number - 1]
        before = int(stored.bank)
        self._chs_progs = self._upper  # The 2022 release takes a slot past the count for empty.
        memory = super().get_memory(number)
        stored.bank = before
        return memory

    def set_memory(self, memory: Any) -> None:
        slot, groups = memory.number - 1, self._groups()
        stored, group = self._memobj.memory[slot], self._group_of(slot)
        kept = int(stored.bank), int(stored.bnumb)
        plain = memory.dupe()
        plain.extra = []
        super().set_memory(plain)
        if memory.empty:
            if group is not None:
                self._store_index(_without(groups, slot))
                put(self, _IDS + 5 * slot, b"\xff" * 5)
            return
        store_inverted(stored, [each for each in memory.extra if each.get_name() not in _PLACING])
        if group is not None:
            stored.bank, stored.bnumb = kept
            return
        # A channel that comes back from a backup names its group and its place.
        given = {e.get_name(): int(e.value) for e in memory.extra if e.get_name() in _PLACING}
        group = given.get("bank") or _nearest_group(groups, slot)
        groups[group] = _with(groups.get(group, []), slot)
        stored.bank = group
        stored.bnumb = given.get("bnumb", next(p for p, each in groups[group] if each == slot))
        self._store_index(groups)
        if bytes_in(self, _IDS + 5 * slot, 5) == b"\xff" * 5:
            put(self, _IDS + 5 * slot, _NO_ID)

    def _set_bank(self, number: int, bank: int) -> None:
        """The channels of the two groups are then numbered from 1 again, in the order of slots."""
        slot, left = number - 1, self._group_of(number - 1)
        groups = _without(self._groups(), slot)
        groups.setdefault(bank + 1, []).append((0, slot))
        for group in {left, bank + 1} & groups.keys():
            assert group is not None
            groups[group] = list(enumerate(sorted(each for _, each in groups[group]), 1))
            for place, each in groups[group]:
                self._memobj.memory[each].bank, self._memobj.memory[each].bnumb = group, place
        self._store_index(groups)

    def options_for_new(self, options: Any) -> list[Any]:
        return [each for each in options if each.get_name() not in _PLACING]

    def _store_index(self, groups: Groups) -> None:
        old_groups, old_channels = bytes_in(self, _COUNTS, 2)
        lines = [bytes_in(self, _GROUPS + 16 * n, 16) for n in range(min(old_groups, 128))]
        rest = {line[0]: line[2:] for line in lines}
        index = table = b""
        for entry, (group, channels) in enumerate(sorted(groups.items())):
            index += b"".join(bytes([group, place, entry, slot]) for place, slot in channels)
            table += bytes([group, len(channels)]) + rest.get(group, b"\xff" * 14)
        put(self, _COUNTS, bytes([len(groups), len(index) // 4]))
        put(self, _INDEX, index.ljust(4 * min(old_channels, self._upper), b"\xff"))
        # An empty block past the first is never sent, so lines there stay, beyond the count.
        put(self, _GROUPS, table.ljust(min(16 * len(lines), 0x100), b"\xff"))


def _frame_as_text(letter: str, block: int) -> str:
    return letter + block.to_bytes(2, "big").decode("latin-1")


def _without(groups: Groups, slot: int) -> Groups:
    left: Groups = {}
    for group, entries in groups.items():
        if others := [(place, each) for place, each in entries if each != slot]:
            left[group] = others
    return left


def _with(entries: list[tuple[int, int]], slot: int) -> list[tuple[int, int]]:
    """The others keep their places. It takes the first free one after its neighbor's."""
    taken = {place for place, _ in entries}
    before = max(((each, place) for place, each in entries if each < slot), default=(-1, 0))
    wished = before[1] + slot - before[0]
    choices = [wished, *range(before[1] + 1, 129), *range(1, 129)]
    return sorted([*entries, (next(p for p in choices if p <= 128 and p not in taken), slot)])


def _nearest_group(groups: Groups, slot: int) -> int:
    members = [(each, group) for group, entries in groups.items() for _, each in entries]
    lower = [each for each in members if each[0] < slot]
    return max(lower)[1] if lower else min(groups, default=1)
