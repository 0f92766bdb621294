"""Downloads and uploads. One that fails is no error here: the parent judges what came of it."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

from . import link, quirks, registry, rehearsal
from .errors import Refusal, Stop
from .images import Images
from .memory_map import put

_MOST_REHEARSALS = 24


class Transfers:
    def __init__(self, port: Any, progress: Callable[[Any], None]) -> None:
        self._port, self._progress = port, progress
        self._listening = False
        self.watch: link.Watch | None = None
        self._replies: list[bytes] = []  # Those of the last upload that went through.

    def listen(self, kind: Any) -> None:
        """All that the radio sends from now on belongs to the next transfer."""
        if not self._port.is_open:
            self._port.open()
        link.prepare(self._port, kind)
        time.sleep(0.05)  # Radios and adapters send stray bytes at power-up.
        self._port.reset_input_buffer()
        self._listening = True

    def _run(self, kind: Any, limits: dict[str, float], work: Callable[[Any], Any]) -> Any:
        self.watch = watch = link.Watch(**limits)
        done, error = None, ""
        try:
            if not self._listening:
                with watch.minding():
                    self.listen(kind)
            self._listening = False
            self.watch = watch = link.Watch(**limits)
            done = work(link.Pipe(self._port, watch, as_text=kind.NEEDS_COMPAT_SERIAL))
            watch.check()
        except Refusal:
            raise
        except (Exception, Stop) as failure:
            done, error = None, str(failure).strip().rstrip(".") or type(failure).__name__
            if self._is_gone():  # It may have shown while the driver changed the line's settings.
                watch.stopped = link.GONE
        return done, {
            **watch.report(),
            "error": "No response from radio" if watch.stopped else error,
        }

    def _is_gone(self) -> bool:
        try:
            return bool(self._port.is_open and self._port.in_waiting < 0)
        except link.PORT_ERRORS:
            return True

    def download(
        self, kind: Any, limits: dict[str, float], *, mid_write: bool
    ) -> tuple[Any, dict[str, Any]]:
        """CHIRP's object for the radio, or None; and how it went."""
        family = registry.family_of(kind)

        def work(pipe: Any) -> Any:
            rig = (_detected(family, kind, pipe) if family else kind)(pipe)
            rig.status_fn = self._progress
            if mid_write:  # Or a Yaesu whose upload was cut could never be read to mend it.
                rig.check_checksums = lambda: None
            rig.sync_in()
            return rig

        rig, report = self._run(family or kind, limits, work)
        return rig, report

    def upload(self, rig: Any, limits: dict[str, float]) -> dict[str, Any]:
        def work(pipe: Any) -> None:
            rig.set_pipe(pipe)
            rig.status_fn = self._progress
            rig.sync_out()

        report: dict[str, Any] = self._run(type(rig), limits, work)[1]
        self._replies = self.watch.replies if self.watch and not report["error"] else []
        return report

    def unsent(self, images: Images, image: bytes, spans: list[list[int]]) -> list[list[int]]:
        """Those of these ranges that the last upload left out.

        It is rehearsed with other values there. If the same goes out, they were never sent.
        """
        left = _MOST_REHEARSALS
        usual = rehearsal.upload(images.opened(image), self._replies)

        def search(some: list[list[int]]) -> list[list[int]]:
            nonlocal left
            if (left := left - 1) < 0:
                return []
            rig = images.opened(image)
            for at in (at for start, stop in some for at in range(start, stop)):
                put(rig, at, bytes([image[at] ^ 1]))
            if rehearsal.upload(rig, self._replies) == usual:
                return some
            half = len(some) // 2
            return search(some[:half]) + search(some[half:]) if half else []

        return search(spans) if self._replies and usual else []


def _detected(family: Any, kind: Any, pipe: Any) -> Any:
    try:
        found = family.detect_from_serial(pipe)
    except NotImplementedError:
        return kind
    if family is not kind and (found.VENDOR, found.MODEL) != (kind.VENDOR, kind.MODEL):
        raise Refusal(
            f"The radio on the cable is a {registry.name_of(found)}. Connect the right radio, "
            "or give this one another configuration."
        )
    return quirks.mended(found)
