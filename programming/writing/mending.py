"""The last step of the procedure: write, read back and mend, and tell what came of it."""

import time
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from fleet.differences import describe
from fleet.values.ranges import in_words, spans
from programming.images.segments import patched
from programming.writing.driver import (
    Driver,
    DriverError,
    Journal,
    ListsChanges,
    NotBegun,
    Unsuitable,
    Uploader,
)
from records.findings import listing

ATTEMPTS = 3
SWAP_S = 0.5  # Nobody changes the radio on a cable in less.


@dataclass(frozen=True)
class Result:
    held: bytes
    failure: str = ""
    untouched: bool = False
    refused: bool = False
    unsent: list[int] = field(default_factory=list)  # Wrong, as the driver never sends them.


def write(driver: Driver, journal: Journal, found: bytes, wanted: bytes) -> Result:
    """Raises DriverError if the line fails, and what the radio holds is not known."""
    checking = partial(journal.progress, "backup")
    driver.check_radio(found, checking)
    checked_at, read_whole = time.monotonic(), driver.read_whole
    journal.writing(wanted, read_whole)
    held, complaints, program = found, list[str](), getattr(driver, "program", "Its program")
    for attempt in range(ATTEMPTS):
        untouched = held == found and all(complaints)
        try:
            if (
                attempt or time.monotonic() - checked_at > SWAP_S
            ):  # The database may have been away.
                _check(driver, held, journal)
            driver.write(held, wanted, partial(journal.progress, "write"))
        except NotBegun as failure:
            if not untouched:
                raise
            return Result(held, str(failure), untouched=True, refused=failure.refused)
        complaints.append(driver.complaint if isinstance(driver, Uploader) else "")
        before, held = held, driver.read_back(wanted, partial(journal.progress, "verify"))
        if not (wrong := driver.differences(held, wanted)):
            return Result(held)
        unsent = driver.unsent(wanted, list(wrong)) if isinstance(driver, Uploader) else []
        if not driver.is_same_radio(held, before, wanted, certain=read_whole):
            journal.keep(held)
            raise Unsuitable(
                "What was read back has changes that this write cannot have made: the radio was "
                "retuned since its last backup, or another is on the cable. They were left alone."
            )
        if len(unsent) == len(wrong):
            return Result(held, unsent=unsent)
        journal.found(held, foreign=False)
        if held == found and all(complaints) and complaints[-1] in complaints[:-1]:
            words = f"{program} refuses the upload: {complaints[-1]}."
            return Result(held, words, untouched=True, refused=True)
        wanted, read_whole = patched(held, wanted, wrong), driver.read_whole
    if complaints[-1]:
        words = (
            f"The upload breaks off. {program} says: {complaints[-1]}. Check the cable and power."
        )
        return Result(held, words, untouched=held == found and all(complaints))
    addresses = listing(f"${address:04X}" for address in sorted(set(wrong) - set(unsent)))
    return Result(
        held,
        f"The memory does not take its value at {addresses}: a cell is worn, or the driver "
        "cannot write there. Restore the radio, and have it checked.",
    )


def _check(driver: Driver, held: bytes, journal: Journal) -> None:
    try:
        driver.check_radio(held, partial(journal.progress, "backup"))
    except DriverError as failure:
        raise NotBegun(str(failure)) from None


def changes(driver: Driver, old: bytes, new: bytes) -> list[str]:
    """In words. A memory that cannot be decoded can still be restored."""
    try:
        if isinstance(driver, ListsChanges):
            return driver.changes(old, new)
        return describe(driver.decode(old), driver.decode(new))
    except Unsuitable:
        return ["memory that cannot be shown as channels"]


def same_programming(driver: Driver, one: bytes, other: bytes) -> bool:
    with suppress(Unsuitable):
        return driver.decode(one) == driver.decode(other)
    return False


def in_ranges(addresses: list[int]) -> str:
    return listing("$" + in_words([each]).replace("-", "-$") for each in spans(addresses, gap=4))
