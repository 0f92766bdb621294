"""The DM-32UV, as the write procedure needs it."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from fleet.personality import Personality
from programming.cables.port import PortSettings
from programming.codeplugs import building, restoring
from programming.families.dm32.driver import decoding, images
from programming.families.dm32.driver import memory_map as where
from programming.families.dm32.driver.blocks import SIZE, Blocks
from programming.families.dm32.driver.link import PASSWORD, Link
from programming.families.dm32.driver.pages import Pages
from programming.images.segments import Addresses
from programming.writing.driver import PLACES, LastSeen, LineFailure, NotBegun, Progress, Unsuitable

MOST_LINE_ERRORS = 3  # While reading. With more, no write is risked.


@contextmanager
def connect(
    model: str, line: PortSettings, say: Callable[[str], None], past: LastSeen
) -> Iterator["Dm32Driver"]:
    link = Link(line, say)
    try:
        yield Dm32Driver(link, past)
    finally:
        link.leave()


class Dm32Driver:
    def __init__(self, link: Link, past: LastSeen) -> None:
        self._link, self._pages, self._past = link, Pages(link), past
        self._fresh: set[int] = set()  # The blocks that were read just now.
        self._lost: set[int] = set()  # Those that a cut write has left erased.
        self._written: tuple[Blocks, list[int]] = (Blocks(), [])  # What it has, and which are new.
        self._built: tuple[bytes, Personality, bytes] | None = None
        self.version = "Fleetplug's DM-32UV driver 1"
        self.header: dict[str, Any] = {}
        self.bytes_written = 0
        self.read_whole = False

    @property
    def remark(self) -> str:
        return self._pages.went_astray * (
            "One block had to be sent again, and the first may have landed outside the codeplug. "
            "Check the radio's display and voice prompts, and the cable."
        )

    def identify(self) -> None:
        """Each session does that as it begins."""

    def _enter(self, expected: Blocks, progress: Progress) -> None:
        firmware = self._link.enter(progress)
        self._pages.survey(expected, progress)
        found = dict(self._pages.of)
        for block, page in self._past.header.get(PLACES, ()) if self._past.mid_write else ():
            self._pages.reclaim(block, page)
        self.header = {"firmware": firmware, PLACES: sorted(map(list, self._pages.of.items()))}
        self._lost = self._pages.of.keys() - found.keys()

    def _take_in(self, blocks: Blocks, numbers: set[int], progress: Progress) -> bytes:
        self._pages.take_in(blocks, numbers - self._fresh - self._lost, progress)
        self._fresh |= numbers
        self.read_whole = self._fresh >= self._pages.of.keys()
        return blocks.packed()

    def read(self, seen: bytes | None, whole: bool, progress: Progress) -> bytes:
        self._enter(known := Blocks.of(seen), progress)
        present = self._pages.of.keys() - self._lost
        blocks = Blocks((block, data) for block, data in known.items() if block in present)
        self._take_in(blocks, {where.SETTINGS}, progress)
        if where.Settings.ON in blocks.get(where.SETTINGS, b"")[where.Settings.passwords]:
            raise Unsuitable(PASSWORD)
        if seen and not whole:
            due = decoding.blocks_in_use(known) | (present - known.keys())
            if not self.differences(found := self._take_in(blocks, due, progress), seen):
                return found
        return self._take_in(blocks, set(self._pages.of), progress)

    def _changed(self, held: Blocks, wanted: Blocks) -> list[int]:
        return sorted(x for x in wanted.keys() & where.CODEPLUG if held.get(x) != wanted[x])

    def read_units(self, found: bytes, wanted: bytes, progress: Progress) -> bytes:
        blocks = Blocks.of(found)
        due = self._pages.at_risk(self._changed(blocks, Blocks.of(wanted)))
        if not self.differences(fuller := self._take_in(blocks, due, progress), found):
            return fuller
        return self._take_in(blocks, set(self._pages.of), progress)

    def is_still_erased(self, found: bytes, held: bytes, wanted: bytes) -> bool:
        now, old = Blocks.of(found), Blocks.of(held)
        return bool(self._lost) and now.get(where.TUNING) == old.get(where.TUNING)

    def other_firmware(self, found: bytes, stored: bytes, header: dict[str, Any]) -> str:
        now, was = self.header.get("firmware"), header.get("firmware")
        return f"it has {now}, not {was}" if now and was and now != was else ""

    def decode(self, image: bytes) -> Personality:
        return images.decode(image)

    def changes(self, old: bytes, new: bytes) -> list[str]:
        return images.in_words(old, new)

    def settings_in(self, image: bytes) -> dict[str, Any]:
        return images.settings_in(image)

    def build(self, image: bytes, personality: Personality) -> bytes:
        if not self._built or self._built[:2] != (image, personality):
            before = building.still_given(self._past, image, self.decode)
            built = images.build(image, personality, before)
            self._built = (image, personality, built)
        return self._built[2]

    def put_back(self, image: bytes, backup: bytes) -> bytes:
        built = self.build(image, restoring.programming(self.decode(backup), self._past.managed))
        restoring.refuse_losses(*(decoding.read(Blocks.of(each)) for each in (backup, built)))
        return built

    def check_radio(self, held: bytes, progress: Progress) -> None:
        blocks = Blocks.of(held)
        with suppress(LineFailure):
            self._pages.take_in(blocks, [where.TUNING], progress)
            if blocks.packed() == held:
                return  # A radio that came onto the cable since would not answer.
        # It has left its session, and may have been used since.
        self._enter(blocks, progress)
        self._fresh, self._link.errors = set(), 0
        if self.differences(self._take_in(blocks, set(self._pages.of), progress), held):
            raise LineFailure("Another radio is on the cable now, or it was changed. Start again.")

    def write(self, held: bytes, wanted: bytes, progress: Progress) -> None:
        blocks, new = Blocks.of(held), Blocks.of(wanted)
        due = self._changed(blocks, new)
        if blocks[where.TUNING] != new.get(where.TUNING):
            words = "That image does not have this radio's tuning. Restore it without --exact."
            raise NotBegun(words, refused=True)
        if missing := [each for each in due if each not in self._pages.of]:
            raise NotBegun(
                f"The radio has no page for its block {missing[0]:02X}, and Fleetplug adds none. "
                "Write it once with the maker's software.",
                refused=True,
            )
        if not self._fresh.issuperset(due):
            raise NotBegun("A part of its memory that would be erased has not been read.")
        if self._link.errors > MOST_LINE_ERRORS and not self.bytes_written:
            raise NotBegun(
                f"The line garbled {self._link.errors} readings, and this radio cannot tell a "
                "garbled write from a good one. Use another cable or port."
            )
        self._written, self._link.errors = (blocks, due), 0
        for done, block in enumerate(due):
            progress(done, len(due))
            self.bytes_written += SIZE
            self._pages.write(blocks, block, new[block])
            self._lost.discard(block)

    def read_back(self, wanted: bytes, progress: Progress) -> bytes:
        (blocks, written), faulty = self._written, self._link.errors
        if faulty:
            self._pages.survey(blocks, progress)
            blocks = Blocks((x, data) for x, data in blocks.items() if x in self._pages.of)
        self._fresh = set() if faulty else self._fresh - set(written)
        return self._take_in(blocks, set(self._pages.of if faulty else written), progress)

    def differences(self, one: bytes, other: bytes) -> Addresses:
        return images.differences(one, other, knobs=bool(self.bytes_written))

    def is_same_radio(self, found: bytes, held: bytes, wanted: bytes, certain: bool) -> bool:
        """It has its tuning, and each other byte is as it was, as it was to be, or erased."""
        now, old = Blocks.of(found), Blocks.of(held)
        if now.get(where.TUNING) != old.get(where.TUNING):
            return False
        for at in self.differences(found, wanted):
            block, offset = divmod(at, SIZE)
            if block in now and now[block][offset] not in (0xFF, *old.get(block, b"")[offset:][:1]):
                return False
        return True
