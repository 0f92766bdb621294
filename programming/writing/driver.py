"""What the write procedure needs from a radio family's driver."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from fleet.personality import Personality
from programming.images.segments import Addresses, differing_ranges

# Called with (done, total). It raises to stop the work, so call it only where stopping is safe.
Progress = Callable[[int, int], None]
# The key in a header for where a radio has its parts just now. They move while its image stays.
PLACES = "places"


class DriverError(Exception):
    """Its text is for the technician: the cause, and the way out."""


class LineFailure(DriverError):
    """The port or the radio does not answer, or not intelligibly."""


class Unsuitable(DriverError):
    """The radio answers, but this must not be written to it."""


class NotBegun(LineFailure):
    """A write ended before anything that could change the radio was sent."""

    def __init__(self, words: str, *, refused: bool = False) -> None:
        super().__init__(words)
        self.refused = refused  # By the driver. Trying again would not help.


@dataclass(frozen=True)
class LastSeen:
    """What earlier tasks tell of the radio that is about to be reached."""

    seen: bytes | None = None
    header: dict[str, Any] = field(default_factory=dict)  # Of `seen`.
    managed: Collection[str] = ()  # The settings that count as its programming.
    mid_write: bool = False  # One has begun, and is not verified.
    personality: Personality | None = None  # What it was last given, or was taken on as.
    has_drifted: bool = False  # It was found to differ from that since.


class Driver(Protocol):
    """One radio on one open port. An image is the radio's memory, as `Segments` packs it."""

    version: str  # Recorded with each write.
    header: dict[str, Any]  # What a file of its image needs beside the bytes.
    bytes_written: int
    read_whole: bool  # Every byte has been read since the port was opened.

    @property
    def remark(self) -> str:
        """Shown with each result."""

    def identify(self) -> None:
        """Raise Unsuitable if this is plainly not the expected model."""

    def read(self, seen: bytes | None, whole: bool, progress: Progress) -> bytes:
        """The memory, by two readings that agree; `seen` may stand for one of them.

        Unless `whole`, bytes that the driver never writes may be taken from `seen` unread.
        """

    def decode(self, image: bytes) -> Personality: ...

    def build(self, image: bytes, personality: Personality) -> bytes:
        """`image` patched, and decoded again to prove that it holds exactly the personality."""

    def put_back(self, image: bytes, backup: bytes) -> bytes:
        """`image` with the programming of `backup`, but with its own tuning."""

    def check_radio(self, held: bytes, progress: Progress) -> None:
        """Just before a write: raise LineFailure if another radio has come onto the cable."""

    def write(self, held: bytes, wanted: bytes, progress: Progress) -> None: ...

    def read_back(self, wanted: bytes, progress: Progress) -> bytes:
        """The memory after a write; all of it, if anything went wrong on the line."""

    def differences(self, one: bytes, other: bytes) -> Collection[int]:
        """The addresses that differ, apart from those that the radio changes by itself.

        For a large memory, give `Addresses`, which holds them as ranges.
        """

    def is_same_radio(self, found: bytes, held: bytes, wanted: bytes, certain: bool) -> bool:
        """Whether a faulty write from `held` to `wanted` explains `found`.

        If so, every byte of it may be overwritten, tuning too. Unless `certain`, parts of
        `held` were taken from an older image, and may have been retuned since.
        """


@runtime_checkable
class KnowsFirmware(Protocol):
    """A driver that can tell versions apart by more than the memory's size."""

    def other_firmware(self, found: bytes, stored: bytes, header: dict[str, Any]) -> str:
        """How the radio that was just read differs in firmware from a stored image, if it does."""


@runtime_checkable
class HasSettings(Protocol):
    """A driver whose images offer settings by name."""

    def settings_in(self, image: bytes) -> dict[str, Any]:
        """`entries` for an Offers, and the `values` that the image has."""


@runtime_checkable
class HasSerial(Protocol):
    """A driver whose radios have a serial number in their memory."""

    def serial_in(self, image: bytes) -> str:
        """Empty, if the factory left it so."""


@runtime_checkable
class RewritesUnits(Protocol):
    """A driver for flash, where a write erases all that is around it (promise 14)."""

    def read_units(self, found: bytes, wanted: bytes, progress: Progress) -> bytes:
        """`found`, after reading whatever a write of `wanted` would erase."""

    def is_still_erased(self, found: bytes, held: bytes, wanted: bytes) -> bool:
        """Whether it is the radio that had `held`, and lacks a part that `wanted` had too."""


@runtime_checkable
class ListsChanges(Protocol):
    """A driver that sees more of an image than its personality."""

    def changes(self, old: bytes, new: bytes) -> list[str]:
        """All that it shows differently, in words."""


@runtime_checkable
class Uploader(ListsChanges, Protocol):
    """A driver that hands a whole image to another program, which sends what it sees fit.

    Its attribute `program` names that one.
    """

    complaint: str  # That program's words, if the last write broke off.

    def unsent(self, wanted: bytes, addresses: list[int]) -> list[int]:
        """Those of the addresses that the last write left out."""


def differing(one: bytes, other: bytes) -> list[int]:
    return list(Addresses(differing_ranges(one, other)))


@dataclass(frozen=True)
class ReadImage:
    """An image with all that its driver makes of it."""

    image: bytes
    header: dict[str, Any]
    personality: Personality
    settings: dict[str, Any] = field(default_factory=dict)  # As from HasSettings.


class Journal(Protocol):
    """The database's side. What a call stores is committed when it returns."""

    def progress(self, phase: str, done: int, total: int) -> None: ...

    def found(self, image: bytes, foreign: bool) -> None:
        """This is what the radio holds; `foreign`, if through a change from elsewhere."""

    def keep(self, image: bytes) -> None:
        """This was on the cable, but may not be this radio."""

    def plan(self, changes: list[str]) -> None:
        """This is what the write would change, in words."""

    def writing(self, wanted: bytes, read_whole: bool) -> None:
        """The first byte is about to be written."""
