"""An ESP radio's memory, read and written through a line and understood through a layout."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from typing import Any

from fleet.catalog import BUILT_IN
from fleet.personality import Personality
from fleet.values.ranges import LARGEST, spans
from programming.cables.port import PortSettings, open_port
from programming.families.esp.driver import codec
from programming.families.esp.driver.codec import Memory
from programming.families.esp.driver.layout import Layout, unknown
from programming.families.esp.driver.line import ATTEMPTS, Garbled, Line
from programming.writing.driver import LineFailure, Progress, Unsuitable, differing
from records.findings import listing

# Reading through a gap this small costs less than a new command.
_CHEAP_GAP = 6
_SMALLEST, _PROBE = 256, 16
# More damage than this many misdirected lines could do means another radio, not a bad write.
MOST_STRAY_LINES = 4
_SWAPPED = "Another radio is on the cable now. Connect the first one again."


@contextmanager
def connect(
    settings: PortSettings, model: str, layouts: Sequence[Layout], seen: bytes | None, size: int = 0
) -> Iterator["EspDriver"]:
    """With the first layout that recognizes the radio. `size` is of its memory, if known."""
    with closing(open_port(settings)) as port:
        line = Line(port, settings)
        line.greet()
        known = [each for each in layouts if seen and each.fitting(seen)]

        def driver(layout: Layout | None) -> EspDriver:
            return EspDriver(line, model, layout, size, layouts=layouts, seen=seen)

        tried = map(driver, [*known, *(each for each in layouts if each not in known)])
        # If none fits now, the one that used to fit shows that the identifying bytes have changed.
        yield next((each for each in tried if each.fits), None) or driver(next(iter(known), None))


def _lies_in(image: bytes, address: int, lines: list[bytes]) -> bool:
    """Whether the byte at `address` is part of a copy of one of these lines."""
    return any(
        line in image[max(address - len(line) + 1, 0) : address + len(line)] for line in lines
    )


class EspDriver:
    def __init__(
        self,
        line: Line,
        model: str,
        layout: Layout | None,
        size: int = 0,
        *,
        layouts: Sequence[Layout] = (),
        seen: bytes | None = None,
    ) -> None:
        self._line, self._model = line, model
        self._layout = layout or unknown(size or len(seen or b""))
        self._identity = b""
        self._layouts = layouts or [self._layout]
        self._size_is_assumed = bool(seen) and not (layout or size)
        self._used_to_fit = bool(seen and self._layout.fitting(seen))
        self._written: set[int] = set()
        self._errors_checked = 0
        self._fingerprint = [address for span in self._layout.fingerprint for address in span]
        self.version = f"ESP, layout {self._layout.name}"
        self.remark = ""
        self.header: dict[str, Any] = {}
        self.bytes_written = 0
        self.read_whole = False

    def identity(self) -> bytes:
        """An image with only the identifying bytes read."""
        return self._agreed(self._layout.identifying, None)

    @property
    def _first_identity(self) -> bytes:
        # Python 3.11's cached_property has one lock, and would let one radio be read at a time.
        self._identity = self._identity or self.identity()
        return self._identity

    @property
    def fits(self) -> bool:
        return bool(self._layout.fitting(self._first_identity))

    def identify(self) -> None:
        # A known radio that no longer fits is read first, so that the result can say why.
        if self.fits or not self._used_to_fit:
            self._layout.recognize(self._first_identity, self._model)

    def other_firmware(self, found: bytes, stored: bytes, header: dict[str, Any]) -> str:
        differs = any(each.fitting(found) != each.fitting(stored) for each in self._layouts)
        return "its identifying bytes are other ones" if differs else ""

    def read(self, seen: bytes | None, whole: bool, progress: Progress) -> bytes:
        if not self._layout.size:
            self._layout = unknown(self._measure(progress))
        if seen is not None and len(seen) != self._layout.size:
            seen = None
        # With no fingerprint, only the whole memory tells a radio from its twin.
        routine = seen and self._fingerprint and self._layout.fitting(seen) and self.fits
        if seen is None or whole or not routine:
            found = self._whole(seen, progress)
        else:
            found = self._confirm([self._layout.watched, self._fingerprint], seen, progress)
        if self._size_is_assumed and found != seen:
            self._size_is_assumed = False
            with suppress(Unsuitable):
                if (size := self._measure(progress)) != len(found):
                    self._layout = unknown(size)
                    found = self._whole(None, progress)
        if self._layout.fitting(found):  # Unknown memory can be backed up; another model's cannot.
            self._layout.recognize(found, self._model)
        return found

    def _measure(self, progress: Progress) -> int:
        """Halve the address space for as long as its upper half only mirrors the lower."""
        size, values = LARGEST, set[int]()
        while size > _SMALLEST:
            progress(0, 1)
            half = size // 2
            # Spread unevenly, so that they differ in their low address bits too.
            starts = [0, *((half - _PROBE) * n // 7 for n in range(1, 8))]
            lower = b"".join(self._dump(at, _PROBE) for at in starts)
            values.update(lower)
            if lower != b"".join(self._dump(at + half, _PROBE) for at in starts):
                break
            size = half
        if size == LARGEST or len(values) < 4:
            raise Unsuitable(
                "The size of this memory cannot be told: its addresses do not wrap, or it is "
                "blank. Give the size in bytes (--size), which the EEPROM's part number tells."
            )
        return size

    def decode(self, image: bytes) -> Personality:
        return self._layout.decode(image, self._model)

    def check_radio(self, held: bytes, progress: Progress) -> None:
        self._check_fingerprint(held, held)

    def build(self, image: bytes, personality: Personality) -> bytes:
        self._layout.recognize(image, self._model)
        built = self._layout.encode(image, personality)
        if (model := BUILT_IN.get(self._model)) and (lacking := self._layout.lacks(model)):
            self.remark = (
                f"The layout has no place for {listing(lacking, 6)}. In a used radio, check those "
                "with SEA's software."
            )
        return built

    def put_back(self, image: bytes, backup: bytes) -> bytes:
        if not self._layout.places:
            raise Unsuitable(
                "With no layout, that image's programming cannot be told from its tuning. If it "
                "is certainly of this very radio, restore it exactly (--exact)."
            )
        for each in (image, backup):
            self._layout.recognize(each, self._model)
        owned = self._layout.owned
        merged = bytearray(backup[at] if at in owned else byte for at, byte in enumerate(image))
        return self._layout.sealed(backup, merged)

    def write(self, held: bytes, wanted: bytes, progress: Progress) -> None:
        addresses = differing(held, wanted)
        done = 0
        for span in spans(addresses, codec.MOST_WRITTEN):
            progress(done, len(addresses))
            self._written.update(span)
            for _ in range(ATTEMPTS):
                try:
                    self._line.program(Memory.EEPROM, span.start, wanted[span.start : span.stop])
                    break
                except Garbled:
                    self._check_fingerprint(held, wanted)
            else:
                raise self._line.too_noisy()
            done += len(span)
            self.bytes_written += len(span)

    def read_back(self, wanted: bytes, progress: Progress) -> bytes:
        # The fingerprint comes last, to show that the bytes before it came from this radio.
        last = self._fingerprint or range(self._layout.size)
        return self._confirm([self._written, last], wanted, progress)

    def differences(self, one: bytes, other: bytes) -> list[int]:
        own_doing = self._layout.changed_by_radio - self._written
        return [address for address in differing(one, other) if address not in own_doing]

    def is_same_radio(self, found: bytes, held: bytes, wanted: bytes, certain: bool) -> bool:
        if len(found) != len(wanted):
            return False
        # A garbled character may have spoiled any byte that was being written.
        changed = differing(held, wanted)
        meant = self._layout.owned.union(changed)
        strays = set(self.differences(found, wanted)) & set(self.differences(found, held))
        lines = spans(outside := strays - meant, codec.MOST_WRITTEN, gap=codec.MOST_WRITTEN)
        if self._fingerprint:
            sent = [wanted[each.start : each.stop] for each in spans(changed, codec.MOST_WRITTEN)]
            return (
                len(lines) <= MOST_STRAY_LINES
                and not self._other_fingerprint(strays)
                and (certain or all(_lies_in(found, at, sent) for at in outside))
            )
        written = bytes(wanted[at] for at in sorted(meant))
        misplaced = all(
            len(each) > 1 and found[each.start : each.stop] in written for each in lines
        )
        return (
            len(lines) <= 1
            and misplaced
            and len(spans(strays, codec.MOST_WRITTEN)) <= MOST_STRAY_LINES
        )

    def _other_fingerprint(self, addresses: Collection[int]) -> bool:
        parts = self._layout.fingerprint
        return bool(parts) and all(any(at in span for at in addresses) for span in parts)

    def _check_fingerprint(self, held: bytes, wanted: bytes) -> None:
        """Before the first line, and after each line error, since a swap can look like one."""
        if not self._fingerprint and self._line.errors > self._errors_checked:
            found = self.read(held, whole=True, progress=lambda *_: None)
            swapped = not self.is_same_radio(found, held, wanted, certain=True)
            self._errors_checked = self._line.errors
        else:
            found = self._agreed(self._fingerprint, held)
            swapped = self._other_fingerprint(
                [at for at in differing(found, held) if found[at] != wanted[at]]
            )
        if swapped:
            raise LineFailure(_SWAPPED)

    def _confirm(self, parts: list[Iterable[int]], expected: bytes, progress: Progress) -> bytes:
        """The memory, read only in these parts if they are as expected and the line is clean."""
        found = expected
        for addresses in parts:
            if not self._line.errors:
                found = self._agreed(addresses, found, progress)
        if self._line.errors or self.differences(found, expected):
            return self._whole(expected, progress)
        return found

    def _whole(self, expected: bytes | None, progress: Progress) -> bytes:
        everything, errors = range(self._layout.size), self._line.errors
        found = self._agreed(everything, expected, progress)
        # The line error may have been a swap, which leaves an image that is half of each radio.
        doubtful = self._line.errors > errors and (
            not expected or self.differences(found, expected)
        )
        if doubtful and self.differences(self._agreed(everything, found, progress), found):
            raise LineFailure(_SWAPPED)
        self.read_whole = True
        return found

    def _agreed(
        self, addresses: Iterable[int], seen: bytes | None, progress: Progress | None = None
    ) -> bytes:
        """`seen` with these addresses read."""
        image = bytearray(seen or self._layout.size)
        pieces = spans(addresses, codec.MOST_DUMPED, _CHEAP_GAP)
        for done, span in enumerate(pieces):
            if progress:
                progress(done, len(pieces))
            expected = seen[span.start : span.stop] if seen else None
            image[span.start : span.stop] = self._dump(span.start, len(span), expected)
        return bytes(image)

    def _dump(self, address: int, count: int, expected: bytes | None = None) -> bytes:
        return self._line.agreed(Memory.EEPROM, address, count, expected)
