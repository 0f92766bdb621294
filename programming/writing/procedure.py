"""The one way in which any radio is read or written. docs/writing.md lists its promises."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from fleet.personality import Personality
from programming.images.segments import count_differing, is_flat, patched, size_of
from programming.running.states import Action, Question, State
from programming.writing import mending
from programming.writing.driver import (
    Driver,
    HasSerial,
    Journal,
    KnowsFirmware,
    RewritesUnits,
    Unsuitable,
)
from records.findings import counted

_AFTER_A_CUT = (
    " Its last write was cut short, and may have damaged its tuning: if this is certainly the "
    "right radio, restore it exactly before programming it."
)
_ERASED = (
    "Its last write was cut short, and it has been changed since, or another radio is on the "
    "cable. A part of its memory is erased, which may have held keys or settings. If this is "
    "certainly the right radio, restore it exactly, and then program it."
)


@dataclass(frozen=True)
class KnownMemory:
    """What Fleetplug knows of one radio's memory."""

    serial: str
    seen: bytes
    unfinished: bytes | None = None  # What a write that was cut short meant it to hold.
    read_whole: bool = False  # Just before that write.
    header: dict[str, Any] = field(default_factory=dict)  # Of `seen`, as in Driver.

    def explains(self, found: bytes, driver: Driver) -> bool:
        return not driver.differences(found, self.seen) or (
            self.unfinished is not None
            and driver.is_same_radio(found, self.seen, self.unfinished, certain=self.read_whole)
        )


@dataclass(frozen=True)
class Order:
    action: Action
    personality: Personality | None = None
    known: KnownMemory | None = None
    backup: bytes | None = None  # What to restore.
    backup_is_own: bool = False  # No change from elsewhere lies between `backup` and now.
    last_on_port: KnownMemory | None = None  # Another radio.
    exact: bool = False  # Restore every byte, although a change from elsewhere lies between.
    accept_changes: bool = False
    dry_run: bool = False
    backup_header: dict[str, Any] = field(default_factory=dict)
    before_the_cut: bytes | None = None  # What it held before a write that was cut short.
    before_writing: Callable[[], None] | None = None  # It may wait, or raise to stop the task.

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
    untouched: bool = False  # A write was announced, yet the radio holds what it held.
    incomplete: bool = False  # `holds` was read back, but lacks some of the programming.


def run(order: Order, driver: Driver, journal: Journal) -> Outcome:
    """Raises DriverError; whether anything was written by then, the journal knows."""
    # After a cut write, and before a restore, which has to work with no layout at all, the radio is
    # judged by its whole memory instead.
    if order.personality and order.unfinished is None:
        driver.identify()
    found = _read(order, driver, journal)
    question, doubt = _doubt(order, driver, found)
    if question is Question.CHANGED and _would_lose(order, driver, found):
        if not order.dry_run:
            journal.keep(found)
        return Outcome(State.REFUSED, _ERASED)
    if doubt and not order.accept_changes:
        if not order.dry_run:
            journal.keep(found)
        if order.action is Action.VERIFY and question is Question.CHANGED:
            doubt += _in_short(_pending_changes(order, driver, journal, found))
        state = {Action.READ: State.READ, Action.VERIFY: State.DIFFERS}.get(order.action)
        return Outcome(state or State.REFUSED, doubt, question=question)
    if not order.dry_run:
        journal.found(found, foreign=bool(doubt))
    if order.action is Action.READ:
        return Outcome(State.READ, f"Read {counted(size_of(found), 'byte')} and kept a backup.")

    wanted, note = _wanted(order, driver, found, foreign=bool(doubt))
    changes = count_differing(found, wanted)
    # Its user knows the radio as it was before a cut write, not as that has left it.
    earlier = order.before_the_cut if order.personality and not doubt else None
    listed = mending.changes(driver, earlier or found, wanted) if changes else []
    if changes:
        journal.plan(listed or ["bytes outside the programming"])
    if order.action is Action.VERIFY and changes:
        message = f"It differs from its configuration in {counted(changes, 'byte')}. Program it."
        return Outcome(State.DIFFERS, message + _in_short(listed))
    if order.dry_run:
        return Outcome(State.UNCHANGED, f"Dry run: {counted(changes, 'byte')} would change.{note}")
    if not changes:
        state = State.VERIFIED if order.action is Action.VERIFY else State.UNCHANGED
        return Outcome(state, f"Verified: nothing needed writing.{note}", found)

    if order.before_writing:
        order.before_writing()
    return _outcome(order, driver, mending.write(driver, journal, found, wanted), wanted, note)


def _would_lose(order: Order, driver: Driver, found: bytes) -> bool:
    """Taking it as it is would give up the only copy of what a cut write has erased."""
    if order.exact or not (order.seen and order.unfinished and isinstance(driver, RewritesUnits)):
        return False
    return driver.is_still_erased(found, order.before_the_cut or order.seen, order.unfinished)


def _read(order: Order, driver: Driver, journal: Journal) -> bytes:
    routine = order.action is Action.PROGRAM and order.unfinished is None
    progress = partial(journal.progress, "backup")
    found, known = driver.read(order.seen, whole=not routine, progress=progress), None
    # What is read for a write can change what has to be written, and so what has to be read.
    while isinstance(driver, RewritesUnits) and order.action is not Action.READ and found != known:
        known, (_, doubt) = found, _doubt(order, driver, found)
        if order.accept_changes or not doubt:
            with suppress(Unsuitable):  # That is said once the backup is stored.
                wanted, _ = _wanted(order, driver, found, foreign=bool(doubt))
                found = driver.read_units(found, wanted, progress)
    return found


def _pending_changes(order: Order, driver: Driver, journal: Journal, found: bytes) -> list[str]:
    """What programming would change in a radio that was changed elsewhere."""
    assert order.personality
    try:
        listed = mending.changes(driver, found, driver.build(found, order.personality))
    except Unsuitable:
        return []
    journal.plan(listed)
    return listed


def _in_short(changes: list[str]) -> str:
    more = f"; and {len(changes) - 3} more" * (len(changes) > 3)
    return f" What programming would do: {'; '.join(changes[:3])}{more}." * bool(changes)


def _outcome(
    order: Order, driver: Driver, result: mending.Result, wanted: bytes, note: str
) -> Outcome:
    if result.untouched:
        state = State.REFUSED if result.refused else State.FAILED
        return Outcome(state, f"{result.failure} The radio is unchanged.", untouched=True)
    if result.failure:
        return Outcome(State.FAILED, result.failure)
    state = State.PROGRAMMED if order.action is Action.PROGRAM else State.RESTORED
    if not result.unsent:
        return Outcome(state, f"Written and verified.{note}", result.held)
    skipped = (
        f"This driver cannot write {mending.in_ranges(result.unsent)}: its upload leaves those "
        "bytes out, and they stay as they were."
    )
    if order.exact or mending.changes(driver, result.held, wanted):
        message = f"{skipped} All the rest is written and verified. They need the maker's software."
        incomplete = bool(order.personality) or not mending.same_programming(
            driver, result.held, wanted
        )
        return Outcome(State.FAILED, message, result.held, incomplete=incomplete)
    return Outcome(state, f"Written and verified.{note} {skipped}", result.held)


def _doubt(order: Order, driver: Driver, found: bytes) -> tuple[Question | None, str]:
    """Why this may not be the radio that Fleetplug knows, if there is a reason."""
    known = order.known
    firmware = _other_firmware(driver, found, known.seen, known.header) if known else ""
    if known and not firmware and known.explains(found, driver):
        return None, ""
    if order.last_on_port and order.last_on_port.explains(found, driver):
        message = f"The last radio, {order.last_on_port.serial}, seems to be still on the cable."
        return Question.STILL_CONNECTED, message
    if order.seen is None:
        return None, ""
    kept = "" if order.dry_run else " What was found is kept as a backup."
    if isinstance(driver, HasSerial):
        has, had = (driver.serial_in(each) or "none" for each in (found, order.seen))
        if has != had:
            return Question.CHANGED, (
                f"This is another radio: the serial number in its memory is {has}, and Fleetplug "
                f"last saw {had}. Connect the right one, unless its board was replaced.{kept}"
            )
    if firmware:
        return Question.CHANGED, (
            f"Its firmware or model differs from what Fleetplug last saw: {firmware}. Its earlier "
            f"images do not fit it. If it is the right radio, program it as it now is.{kept}"
        )
    changed = counted(len(driver.differences(found, order.seen)), "byte")
    return Question.CHANGED, (
        f"Its memory differs in {changed} from what Fleetplug last saw: it was changed elsewhere, "
        "or another radio is on the cable." + (_AFTER_A_CUT if order.unfinished else "") + kept
    )


def _other_firmware(driver: Driver, found: bytes, stored: bytes, header: dict[str, Any]) -> str:
    if is_flat(found) and is_flat(stored) and len(found) != len(stored):
        return f"its memory has {len(found):,} bytes, not {len(stored):,}"
    return driver.other_firmware(found, stored, header) if isinstance(driver, KnowsFirmware) else ""


def _wanted(order: Order, driver: Driver, found: bytes, foreign: bool) -> tuple[bytes, str]:
    """The image that the radio should hold, and a remark on it."""
    own = found
    if order.unfinished and not foreign:
        # A garbled address may have landed anywhere, so start again from the image that was meant.
        own = patched(found, order.unfinished, driver.differences(found, order.unfinished))
    if order.personality:
        return driver.build(own, order.personality), ""
    assert order.backup is not None
    firmware = _other_firmware(driver, found, order.backup, order.backup_header)
    # A memory that is in blocks lacks the one that a cut write has erased.
    whole = order.unfinished if order.unfinished and not is_flat(found) else found
    if firmware and not (order.exact and size_of(order.backup) in map(size_of, (found, whole))):
        raise Unsuitable(
            f"The radio's firmware or model differs from that image's: {firmware}. An image goes "
            "back only to the firmware that it came from. Program the radio as it now is."
        )
    if order.exact or (order.backup_is_own and not foreign):
        return order.backup, ""
    wanted = driver.put_back(own, order.backup)
    remark = " Only the programming was put back: tuning and other bytes stay as they were found."
    return wanted, remark if wanted != order.backup else ""
