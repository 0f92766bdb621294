"""The one way in which any radio is read or written. docs/writing.md lists its promises."""

import time
from dataclasses import dataclass
from functools import partial
from typing import Protocol

from fleet.differences import describe
from fleet.personality import Personality
from programming.drivers import Driver, Unsuitable, differing
from programming.states import Action, Question, State
from records.findings import counted, listing

WRITE_ATTEMPTS = 3
SWAP_S = 0.5  # Nobody changes the radio on a cable in less.
_AFTER_A_CUT = (
    " Its last write was cut short, and may have damaged its tuning: if this is certainly the "
    "right radio, restore it exactly before programming it."
)


@dataclass(frozen=True)
class Known:
    """What Fleetplug knows of one radio's memory."""

    serial: str
    seen: bytes
    unfinished: bytes | None = None  # What a write that was cut short meant it to hold.
    read_whole: bool = False  # Just before that write.

    def explains(self, found: bytes, driver: Driver) -> bool:
        return not driver.differences(found, self.seen) or (
            self.unfinished is not None
            and driver.is_same_radio(found, self.seen, self.unfinished, self.read_whole)
        )


@dataclass(frozen=True)
class Order:
    action: Action
    personality: Personality | None = None
    known: Known | None = None
    backup: bytes | None = None  # What to restore.
    backup_is_own: bool = False  # No change from elsewhere lies between `backup` and now.
    last_on_port: Known | None = None  # Another radio.
    exact: bool = False  # Restore every byte, although a change from elsewhere lies between.
    accept_changes: bool = False
    dry_run: bool = False

    @property
    def seen(self) -> bytes | None:
        return self.known.seen if self.known else None

    @property
    def unfinished(self) -> bytes | None:
        return self.known.unfinished if self.known else None


@dataclass(frozen=True)
class Outcome:
    state: State
    message: str
    holds: bytes | None = None  # Read back, and equal to what the order asked for.
    question: Question | None = None  # Accepting changes would let it go on.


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


def run(order: Order, driver: Driver, journal: Journal) -> Outcome:
    """Raises DriverError; whether anything was written by then, the journal knows."""
    # A cut write may have hit the identifying bytes. Then the rest of the memory identifies it.
    # So it does before a restore, which has to work with no layout at all.
    if order.personality and order.unfinished is None:
        driver.identify()
    routine = order.action is Action.PROGRAM and order.unfinished is None
    found = driver.read(order.seen, not routine, partial(journal.progress, "backup"))

    question, doubt = _doubt(order, driver, found)
    if doubt and not order.accept_changes:
        if not order.dry_run:
            journal.keep(found)
        state = {Action.READ: State.READ, Action.VERIFY: State.DIFFERS}.get(order.action)
        return Outcome(state or State.REFUSED, doubt, question=question)
    if not order.dry_run:
        journal.found(found, foreign=bool(doubt))
    if order.action is Action.READ:
        return Outcome(State.READ, f"Read {counted(len(found), 'byte')} and kept a backup.")

    wanted, note = _wanted(order, driver, found, foreign=bool(doubt))
    changes = len(differing(found, wanted))
    if changes:
        words = describe(driver.decode(found), driver.decode(wanted))
        journal.plan(words or ["bytes outside the programming"])
    if order.action is Action.VERIFY and changes:
        message = f"It differs from its configuration in {counted(changes, 'byte')}. Program it."
        return Outcome(State.DIFFERS, message)
    if order.dry_run:
        return Outcome(State.UNCHANGED, f"Dry run: {counted(changes, 'byte')} would change.{note}")
    if not changes:
        state = State.VERIFIED if order.action is Action.VERIFY else State.UNCHANGED
        return Outcome(state, f"Verified: nothing needed writing.{note}", found)

    held, wrong = _write(driver, journal, found, wanted)
    if wrong:
        addresses = listing(f"${address:04X}" for address in wrong)
        return Outcome(
            State.FAILED,
            f"The memory does not take its value at {addresses}: a cell is worn, or the driver "
            "cannot write there. Restore the radio, and have it checked.",
        )
    state = State.PROGRAMMED if order.action is Action.PROGRAM else State.RESTORED
    return Outcome(state, f"Written and verified.{note}", held)


def _write(driver: Driver, journal: Journal, held: bytes, wanted: bytes) -> tuple[bytes, list[int]]:
    """What the radio holds in the end, and the addresses at which that is wrong."""
    checking = partial(journal.progress, "backup")
    driver.check_radio(held, checking)
    checked_at, certain = time.monotonic(), driver.read_whole
    journal.writing(wanted, certain)
    for attempt in range(WRITE_ATTEMPTS):
        if attempt or time.monotonic() - checked_at > SWAP_S:  # The database may have been away.
            driver.check_radio(held, checking)
        driver.write(held, wanted, partial(journal.progress, "write"))
        before, held = held, driver.read_back(wanted, partial(journal.progress, "verify"))
        if not (wrong := driver.differences(held, wanted)):
            break
        if not driver.is_same_radio(held, before, wanted, certain):
            journal.keep(held)
            raise Unsuitable(
                "What was read back has changes that this write cannot have made: the radio was "
                "retuned since its last backup, or another is on the cable. They were left alone."
            )
        journal.found(held, foreign=False)
        wanted, certain = _patched(held, wanted, wrong), driver.read_whole
    return held, wrong


def _patched(image: bytes, source: bytes, addresses: list[int]) -> bytes:
    patched = bytearray(image)
    for address in addresses:
        patched[address] = source[address]
    return bytes(patched)


def _doubt(order: Order, driver: Driver, found: bytes) -> tuple[Question | None, str]:
    """Why this may not be the radio that Fleetplug knows, if there is a reason."""
    if order.known and order.known.explains(found, driver):
        return None, ""
    if order.last_on_port and order.last_on_port.explains(found, driver):
        message = f"The last radio, {order.last_on_port.serial}, seems to be still on the cable."
        return Question.STILL_CONNECTED, message
    if order.seen is None:
        return None, ""
    changed = counted(len(driver.differences(found, order.seen)), "byte")
    return Question.CHANGED, (
        f"Its memory differs in {changed} from what Fleetplug last saw: it was changed elsewhere, "
        "or another radio is on the cable."
        + (_AFTER_A_CUT if order.unfinished else "")
        + ("" if order.dry_run else " What was found is kept as a backup.")
    )


def _wanted(order: Order, driver: Driver, found: bytes, foreign: bool) -> tuple[bytes, str]:
    """The image that the radio should hold, and a remark on it."""
    own = found
    if order.unfinished and not foreign:
        # A garbled address may have landed anywhere, so start again from the image that was meant.
        own = _patched(found, order.unfinished, driver.differences(found, order.unfinished))
    if order.personality:
        return driver.build(own, order.personality), ""
    assert order.backup is not None
    if len(order.backup) != len(found):
        raise Unsuitable(
            f"That image has {len(order.backup):,} bytes, and this radio's memory {len(found):,}. "
            "Restore one of its own images."
        )
    if order.exact or (order.backup_is_own and not foreign):
        return order.backup, ""
    wanted = driver.put_back(own, order.backup)
    remark = " Only the programming was put back: tuning and other bytes stay as they were found."
    return wanted, remark if wanted != order.backup else ""
