"""Keeps the machine from going to sleep while any task runs."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

_changed = threading.Condition()
_tasks, _holding = 0, False


@contextmanager
def awake() -> Iterator[None]:
    global _tasks, _holding
    with _changed:
        _tasks += 1
        if not _holding:
            _holding = True
            # In a thread of its own, so that a desktop that is slow to answer holds up no task.
            threading.Thread(target=_hold, name="awake", daemon=True).start()
    try:
        yield
    finally:
        with _changed:
            _tasks -= 1
            _changed.notify()


def _hold() -> None:
    global _holding
    from wakepy import keep  # Slow to import.

    # It fails on a server with no desktop, which does not go to sleep either.
    with keep.running(on_fail="pass"), _changed:
        _changed.wait_for(lambda: not _tasks)
        _holding = False
