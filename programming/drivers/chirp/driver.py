"""A radio that CHIRP clones: its whole memory comes down, and its whole memory goes up."""

import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from fleet.catalog import RadioModel
from fleet.master import spans
from fleet.personality import Personality
from programming.drivers import LineFailure, Progress, Unsuitable, differing
from programming.drivers.chirp import images
from programming.drivers.chirp.process import Child, Chirp, Failed
from programming.drivers.port import cannot_open, check_url
from records.findings import counted

ATTEMPTS = 3
RESTART_S = 1.0  # Many radios restart after a transfer.
# An upload sends this radio's tuning. Past this long after a reading, the radio could be another.
FRESH_S = 1.5
BUTTONS_S = 30  # For the technician to put a radio into clone mode by hand.
MOST_STRAY_BLOCKS = 4
_BLOCK = 256
_OLD = "This CHIRP is years old, and some of its drivers store wrong values. Upgrade it."


@contextmanager
def connect(
    chirp: Chirp, model: RadioModel, url: str, say: Callable[[str], None]
) -> Iterator["ChirpDriver"]:
    with Child(chirp) as child:
        about = child.ask("use", driver=model.driver)
        try:
            check_url(url)
            child.ask("open", url=url)
        except (Failed, ValueError) as failure:
            raise LineFailure(
                cannot_open(url, str(failure), getattr(failure, "code", None))
            ) from None
        yield ChirpDriver(child, model.name, about, say)


class ChirpDriver:
    read_whole = True

    def __init__(
        self, child: Child, model: str, about: dict[str, Any], say: Callable[[str], None]
    ) -> None:
        self._child, self._model, self._say = child, model, say
        self._prompts = about["prompts"]
        self._by_hand = bool(re.search(r"(?i)\bhold|clone mode", self._prompts["pre_upload"]))
        self._read_at = 0.0
        self._uploaded_cleanly = False
        self._stamp: dict[int, bytes] = {}
        self.version = about["version"]
        self._old = about["old"]
        self.header: dict[str, Any] = {}
        self.bytes_written = 0

    @property
    def remark(self) -> str:
        stamped = (
            f"CHIRP's driver set {counted(len(self._stamp), 'byte')} of its own as it uploaded."
        )
        return " ".join([stamped] * bool(self._stamp) + [_OLD] * self._old)

    def identify(self) -> None:
        """CHIRP's drivers do that themselves, at the start of every transfer."""

    def read(self, seen: bytes | None, whole: bool, progress: Progress) -> bytes:
        # Few of these protocols have a checksum, and CHIRP does not say which.
        readings = [seen]
        for _ in range(ATTEMPTS + 2):
            if (image := self._download(progress)) in readings:
                return image
            readings.append(image)
        raise LineFailure("No two readings of the radio agree. Check the cable and the battery.")

    def _download(self, progress: Progress) -> bytes:
        self._prompt("pre_download")
        problems = []
        for attempt in range(ATTEMPTS):
            time.sleep(RESTART_S * attempt)
            progress(0, 1)
            try:
                answer = self._child.ask("download", progress)
            except Failed as failure:
                problems.append(str(failure))
                continue
            self.header, self._read_at = answer["header"], time.monotonic()
            return bytes.fromhex(answer["image"])
        if len(set(problems)) == 1 and re.search(r"(?i)model|ident|wrong radio", problems[0]):
            raise Unsuitable(
                f"The radio on the cable is no {self._model}. CHIRP says: {problems[0]}. "
                "Connect the right radio, or give this one another configuration."
            )
        advice = f" {self._prompts['pre_download']}" if self._prompts["pre_download"] else ""
        raise LineFailure(
            f"The radio does not answer as a {self._model} should. CHIRP says: {problems[-1]}. "
            f"Check its model, its power and the cable.{advice}"
        )

    def _prompt(self, name: str) -> None:
        text = " ".join(filter(None, [self._prompts[name], self._prompts["experimental"]]))
        if self._by_hand:
            text = f"Do this within {BUTTONS_S} s; there is no OK to press. {text}"
        self._say(text)
        if self._by_hand and name == "pre_upload":
            time.sleep(BUTTONS_S)

    def decode(self, image: bytes) -> Personality:
        return images.decode(self._child, image, self._model)

    def build(self, image: bytes, personality: Personality) -> bytes:
        return images.encode(self._child, image, personality)

    def put_back(self, image: bytes, backup: bytes) -> bytes:
        with images.understood():
            return bytes.fromhex(
                self._child.ask("put_back", image=image.hex(), backup=backup.hex())
            )

    def check_radio(self, held: bytes, progress: Progress) -> None:
        stale = time.monotonic() - self._read_at > FRESH_S
        if stale and not self._by_hand and self.read(held, True, progress) != held:
            raise LineFailure("Another radio is on the cable now. Connect the first one again.")

    def write(self, held: bytes, wanted: bytes, progress: Progress) -> None:
        self._prompt("pre_upload")
        self._uploaded_cleanly = False
        # Never sent twice blindly: after an error, only reading back shows whose memory is there.
        with suppress(Failed):
            sent = bytes.fromhex(self._child.ask("upload", progress, image=wanted.hex()))
            if len(sent) == len(wanted):  # Some drivers add the time, or a mark of their own.
                self._stamp |= {at: sent[at : at + 1] for at in differing(sent, wanted)}
            self._uploaded_cleanly = True
            self.bytes_written += len(wanted)

    def read_back(self, wanted: bytes, progress: Progress) -> bytes:
        return self.read(wanted, True, progress)

    def differences(self, one: bytes, other: bytes) -> list[int]:
        return [at for at in differing(one, other) if one[at : at + 1] != self._stamp.get(at)]

    def is_same_radio(self, found: bytes, held: bytes, wanted: bytes, certain: bool) -> bool:
        if len(found) != len(wanted):
            return False
        strays = sorted(set(differing(found, wanted)) & set(differing(found, held)))
        if self._uploaded_cleanly:  # A swap would have broken the upload.
            return len(spans(strays, _BLOCK, gap=_BLOCK)) <= MOST_STRAY_BLOCKS
        # Two radios may differ in little but a serial number, so only a block that was sent to the
        # wrong address is put down to the write.
        parts = [found[span.start : span.stop] for span in spans(strays, _BLOCK, gap=8)]
        return len(parts) <= 1 and all(len(each) >= 4 and each in wanted for each in parts)
