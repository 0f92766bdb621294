"""Which page has which block just now, and writing one so that a line fault is undone."""

from collections.abc import Collection, Iterable

from programming.families.dm32.driver import memory_map as where
from programming.families.dm32.driver.blocks import SIZE, Blocks
from programming.families.dm32.driver.link import ATTEMPTS, Link
from programming.writing.driver import LineFailure, Progress, Unsuitable

_ERASED = b"\xff" * SIZE


class Pages:
    """It holds for one session: the radio moves its blocks while it runs."""

    def __init__(self, link: Link) -> None:
        self._link, self._tags = link, dict[int, int]()
        self.of: dict[int, int] = {}  # By block.
        self.went_astray = False  # A page was sent, and is nowhere to be found.

    def survey(self, expected: Collection[int], progress: Progress) -> None:
        """Finding just the `expected` blocks stands for a second reading."""
        for done, page in enumerate(where.PAGES):
            progress(done, len(where.PAGES))
            self._tags[page] = self._link.read(page + SIZE - 1, 1)[0]
        for page in where.PAGES if self._blocks() != sorted(expected) else ():
            self._tags[page] = self._tag(page)
        self.of = {tag: page for page, tag in self._tags.items() if tag not in where.NO_BLOCK}
        if len(self.of) != len(self._blocks()) or where.TUNING not in self.of:
            raise Unsuitable(
                "Its memory has no tuning, or has one block twice. Turn it off and on. If that "
                "does not help, write it once with the maker's software, and have it checked."
            )
        self._link.tuning_at = self.of[where.TUNING]

    def _blocks(self) -> list[int]:
        return sorted(tag for tag in self._tags.values() if tag not in where.NO_BLOCK)

    def _tag(self, page: int) -> int:
        return self._link.read_surely(page + SIZE - 1, 1, bytes([self._tags[page]]))[0]

    def take_in(self, blocks: Blocks, numbers: Iterable[int], progress: Progress) -> None:
        due = sorted(self.of.keys() & set(numbers))
        for done, block in enumerate(due):
            progress(done, len(due))
            known = blocks.get(block) or bytes(SIZE - 1) + bytes([block])
            blocks[block] = self._link.read_surely(self.of[block], SIZE, known)

    def reclaim(self, block: int, page: int | None) -> None:
        """A write that was cut has left the block's page erased. It gets that back, if free."""
        if block not in self.of and page is not None and self._tags.get(page) in where.NO_BLOCK:
            self.of[block] = page

    def _near(self, page: int) -> list[int]:
        """Those that a write to this one reaches if one bit of its address is garbled."""
        reached = [page + SIZE, *(page ^ SIZE << bit for bit in range(8))]
        return [each for each in dict.fromkeys(reached) if each in where.PAGES]

    def at_risk(self, blocks: Iterable[int]) -> set[int]:
        """Those blocks, and all others that writing them could hit."""
        pages = [self.of[each] for each in blocks if each in self.of]
        return {self._tags[x] for page in pages for x in (page, *self._near(page))} & self.of.keys()

    def write(self, held: Blocks, block: int, data: bytes) -> None:
        """`held` follows what the radio has."""
        page, before = self.of[block], held.get(block)
        for _ in range(ATTEMPTS):
            self._link.write(page, data)
            held[block] = self._link.read_surely(page, SIZE, data)
            self._tags[page] = held[block][-1]
            if held[block] == data:
                return
            self._link.errors += 1
            mended = [self._mend(held, each) for each in self._near(page)]
            self.went_astray |= held[block] == before and not any(mended)
            before = held[block]

    def _mend(self, held: Blocks, page: int) -> bool:
        """Puts back what a neighbor had, and says whether that was needed."""
        if (tag := self._tags[page]) in where.NO_BLOCK or tag not in held:
            if self._tag(page) == tag:
                return False
        elif self._link.read_surely(page, SIZE, held[tag]) == held[tag]:
            return False
        if tag == where.TUNING:
            raise Unsuitable(
                "A fault on the line sent a block onto the radio's tuning, which Fleetplug never "
                "writes. Do not transmit with it. Its backup has the tuning, as block 02, for "
                "whoever repairs it. Replace the cable."
            )
        for _ in range(ATTEMPTS):
            self._link.write(page, data := held.get(tag, _ERASED))
            if self._link.read_surely(page, SIZE, data) == data:
                self._tags[page] = data[-1]
                return True
        raise LineFailure("The radio does not take what is sent. Check its battery and the cable.")
