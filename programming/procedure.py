"""The one way in which any radio is read or written. docs/writing.md lists its promises."""

from dataclasses import dataclass
from functools import partial
from typing import Protocol

from fleet.differences import describe
from fleet.personality import Personality
from programming.drivers import Driver, Unsuitable, differing
from programming.states import Action, Question, State
from records.findings import counted, listing

WRITE_ATTEMPTS = 3
_AFTER_A_CUT = (
    " Its last write was cut short, and may have damaged its tuning: if this is certainly the "
    "right radio, restore it exactly before programming it."
)


@dataclass(frozen=True)
class Order:
    action: Action
    personality: Personality | None = None
    seen: bytes | None = None  # What Fleetplug last saw in this radio.
    unfinished: bytes | None = None  # What a write that was cut short meant it to hold.
    backup: bytes | None = None  # What to restore.
    backup_is_own: bool = False  # No change from elsewhere lies between `backup` and `seen`.
    last_on_port: tuple[str, bytes] | None = None  # Another radio's serial, and its memory.
    exact: bool = False  # Restore every byte, although a change from elsewhere lies between.
    accept_changes: bool = False
    dry_run: bool = False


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

    def writing(self, wanted: bytes) -> None:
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
        journal.plan(describe(driver.decode(found), driver.decode(wanted)))
    if order.action is Action.VERIFY and changes:
        message = f"It differs from its configuration in {counted(changes, 'byte')}. Program it."
        return Outcome(State.DIFFERS, message)
    if order.dry_run:
        return Outcome(State.UNCHANGED, f"Dry run: {counted(changes, 'byte')} would change.{note}")
    if not changes:
        state = State.VERIFIED if order.action is Action.VERIFY else State.UNCHANGED
        return Outcome(state, f"Verified: nothing needed writing.{note}", found)

    held = found
    for attempt in range(WRITE_ATTEMPTS):
        driver.check_radio(held, partial(journal.progress, "backup"))
        if not attempt:
            journal.writing(wanted)
        driver.write(held, wanted, partial(journal.progress, "write"))
        held = driver.read_back(wanted, partial(journal.progress, "verify"))
        if not (wrong := driver.differences(held, wanted)):
            state = State.PROGRAMMED if order.action is Action.PROGRAM else State.RESTORED
            return Outcome(state, f"Written and verified.{note}", held)
        if not driver.is_same_radio(held, found, wanted, watched=True):
            journal.keep(held)
            raise Unsuitable("What was read back looks like another radio. Check the cable.")
        journal.found(held, foreign=False)
    addresses = listing(f"${address:04X}" for address in wrong)
    message = f"The memory does not take its value at {addresses}. The radio needs repair."
    return Outcome(State.FAILED, message)


def _doubt(order: Order, driver: Driver, found: bytes) -> tuple[Question | None, str]:
    """Why this may not be the radio that Fleetplug knows, if there is a reason."""
    if order.seen is not None:
        if not driver.differences(found, order.seen):
            return None, ""
        if order.unfinished and driver.is_same_radio(found, order.seen, order.unfinished, False):
            return None, ""
    if order.last_on_port and not driver.differences(found, order.last_on_port[1]):
        message = f"The last radio, {order.last_on_port[0]}, seems to be still on the cable."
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
        mended = bytearray(found)
        for address in driver.differences(found, order.unfinished):
            mended[address] = order.unfinished[address]
        own = bytes(mended)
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
