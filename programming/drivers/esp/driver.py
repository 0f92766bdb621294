"""An ESP radio's memory, read and written through a line and understood through a layout."""

from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from typing import Any

from fleet.personality import Personality
from programming.drivers import LineFailure, Progress, differing, runs
from programming.drivers.esp import codec
from programming.drivers.esp.codec import Memory
from programming.drivers.esp.layout import Layout
from programming.drivers.esp.line import ATTEMPTS, Garbled, Line
from programming.drivers.port import PortSettings, open_port

# Reading through a gap this small costs less than a new command.
_CHEAP_GAP = 6
# More damage than this many misdirected lines could do means another radio, not a bad write.
MOST_STRAY_LINES = 4


@contextmanager
def connect(settings: PortSettings, model: str, layout: Layout) -> Iterator["EspDriver"]:
    with closing(open_port(settings)) as port:
        line = Line(port, settings)
        line.greet()
        yield EspDriver(line, model, layout)


class EspDriver:
    def __init__(self, line: Line, model: str, layout: Layout) -> None:
        self._line, self._model, self._layout = line, model, layout
        self._written: set[int] = set()
        self._fingerprint = [address for span in layout.fingerprint for address in span]
        self.version = f"ESP, layout {layout.name}"
        self.remark = ""
        self.header: dict[str, Any] = {}
        self.bytes_written = 0

    def identify(self) -> None:
        image = self._agreed(self._layout.identifying, None)
        self._layout.recognize(image, self._model)

    def read(self, seen: bytes | None, whole: bool, progress: Progress) -> bytes:
        if seen is not None and len(seen) != self._layout.size:
            seen = None
        if seen is None or whole:
            return self._agreed(range(self._layout.size), seen, progress)
        return self._confirm([self._layout.owned, self._fingerprint], seen, progress)

    def decode(self, image: bytes) -> Personality:
        return self._layout.decode(image, self._model)

    def check_radio(self, held: bytes, progress: Progress) -> None:
        self._check_fingerprint(held, held)

    def build(self, image: bytes, personality: Personality) -> bytes:
        self._layout.recognize(image, self._model)
        return self._layout.encode(image, personality)

    def put_back(self, image: bytes, backup: bytes) -> bytes:
        self._layout.recognize(image, self._model)
        self._layout.recognize(backup, self._model)
        if self._only_strays(self._outside_layout(image, backup)):
            return backup
        owned = self._layout.owned
        return bytes(backup[at] if at in owned else byte for at, byte in enumerate(image))

    def write(self, held: bytes, wanted: bytes, progress: Progress) -> None:
        addresses = differing(held, wanted)
        done = 0
        for span in runs(addresses, codec.MOST_WRITTEN):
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
        return self._confirm([self._written, self._fingerprint], wanted, progress)

    def differences(self, one: bytes, other: bytes) -> list[int]:
        own_doing = self._layout.changed_by_radio - self._written
        return [address for address in differing(one, other) if address not in own_doing]

    def is_same_radio(self, found: bytes, held: bytes, wanted: bytes, watched: bool) -> bool:
        strays = set(self._outside_layout(found, wanted)) & set(self._outside_layout(found, held))
        return len(found) == len(wanted) and self._only_strays(sorted(strays))

    def _outside_layout(self, one: bytes, other: bytes) -> list[int]:
        return [at for at in self.differences(one, other) if at not in self._layout.owned]

    def _only_strays(self, addresses: list[int]) -> bool:
        lines = runs(addresses, codec.MOST_WRITTEN, gap=codec.MOST_WRITTEN)
        return len(lines) <= MOST_STRAY_LINES and not self._other_fingerprint(addresses)

    def _other_fingerprint(self, addresses: list[int]) -> bool:
        spans = self._layout.fingerprint
        return bool(spans) and all(any(at in span for at in addresses) for span in spans)

    def _check_fingerprint(self, held: bytes, wanted: bytes) -> None:
        """Before the first line, and after each line error, since a swap can look like one."""
        found = self._agreed(self._fingerprint, held)
        if self._other_fingerprint(
            [at for at in differing(found, held) if found[at] != wanted[at]]
        ):
            raise LineFailure("Another radio is on the cable now. Connect the first one again.")

    def _confirm(self, parts: list[Iterable[int]], expected: bytes, progress: Progress) -> bytes:
        """The memory, read only in these parts if they are as expected and the line is clean."""
        found = expected
        for addresses in parts:
            if not self._line.errors:
                found = self._agreed(addresses, found, progress)
        if self._line.errors or self.differences(found, expected):
            return self._agreed(range(self._layout.size), expected, progress)
        return found

    def _agreed(
        self, addresses: Iterable[int], seen: bytes | None, progress: Progress | None = None
    ) -> bytes:
        """`seen` with these addresses read. With no checksum, two readings must agree."""
        image = bytearray(seen or self._layout.size)
        spans = runs(sorted(addresses), codec.MOST_DUMPED, _CHEAP_GAP)
        for done, span in enumerate(spans):
            if progress:
                progress(done, len(spans))
            expected = seen[span.start : span.stop] if seen else None
            readings: list[bytes] = []
            while True:
                data = self._line.dump(Memory.EEPROM, span.start, len(span))
                if data == expected or data in readings:
                    break
                readings.append(data)
                if len(readings) > ATTEMPTS:
                    raise self._line.too_noisy()
            # A reading that no other bore out was garbled, which is a line error too.
            self._line.errors += any(reading != data for reading in readings)
            image[span.start : span.stop] = data
        return bytes(image)
