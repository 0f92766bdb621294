"""What a job does, and the states of its tasks.

A task is one radio in one job. The database is its record and every move is a conditional update,
so a lost or doubled Celery message changes nothing. Only the moves in this table are made.
"""

from enum import StrEnum


class Action(StrEnum):
    PROGRAM = "program"
    VERIFY = "verify"
    READ = "read"
    RESTORE = "restore"
    TEST = "test"  # Of a port.
    CONSOLE = "console"
    ADOPT = "adopt"  # Read a radio that is not in the database, and make its records.


# The actions that go through the write procedure, with the words for them.
RADIO_ACTIONS = {
    Action.PROGRAM: "Program",
    Action.VERIFY: "Verify",
    Action.READ: "Back up",
    Action.RESTORE: "Restore",
}


class Question(StrEnum):
    """Why a task stopped for someone to confirm."""

    CHANGED = "changed"
    STILL_CONNECTED = "still-connected"


class State(StrEnum):
    WAITING = "waiting"  # For a technician to connect the radio to a port.
    QUEUED = "queued"  # For the bench's worker.
    RUNNING = "running"
    PROGRAMMED = "programmed"
    UNCHANGED = "unchanged"
    VERIFIED = "verified"
    READ = "read"
    RESTORED = "restored"
    DIFFERS = "differs"
    REFUSED = "refused"  # Nothing was written, on purpose.
    INTERRUPTED = "interrupted"  # A write was cut short.
    FAILED = "failed"
    CANCELLED = "cancelled"


# These hold their port and their radio. The database allows one such task for each.
LIVE = (State.QUEUED, State.RUNNING)
OPEN = (State.WAITING, *LIVE)
SUCCESSES = (State.PROGRAMMED, State.UNCHANGED, State.VERIFIED, State.READ, State.RESTORED)
FAILURES = (State.DIFFERS, State.REFUSED, State.INTERRUPTED, State.FAILED)

MOVES: dict[State, tuple[State, ...]] = {
    # Straight to PROGRAMMED by a sign-off, for equipment that its maker's software programs.
    State.WAITING: (State.QUEUED, State.PROGRAMMED, State.REFUSED, State.FAILED, State.CANCELLED),
    State.QUEUED: (State.RUNNING, State.CANCELLED),
    State.RUNNING: (*SUCCESSES, *FAILURES, State.CANCELLED),
}


def sources(state: State) -> list[State]:
    return [source for source, targets in MOVES.items() if state in targets]
