"""A radio that CHIRP clones: its whole memory comes down, and its whole memory goes up."""

import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any

from fleet.catalog import RadioModel
from fleet.personality import Personality, printable
from fleet.values.ranges import spans
from programming.cables.port import PortSettings, cannot_open, check_url
from programming.families.chirp import images
from programming.families.chirp.cable import ATTEMPTS, UP, Cable
from programming.families.chirp.process import Child, Chirp, Failed
from programming.writing.driver import (
    LastSeen,
    LineFailure,
    NotBegun,
    Progress,
    Unsuitable,
    differing,
)
from records.findings import counted, listing

MOST_STRAY_BLOCKS = 4
_BLOCK = 256
_MOST_UPLOAD_STARTS = 4
_SAME_RADIO = "writing over all the memory of the radio that was just read. Connect no other"
_OLD = "This CHIRP is years old, and some of its drivers store wrong values. Upgrade it."
# What drivers note beside an image of the radio that it came from. The words between underscores
# count, so that "chirp_version" and a driver's own "image_version" can be told from a radio's.
_VERSION_KEY = re.compile(
    r"(?!(chirp|image)_version$)(.*_)?(variant|firmware|fw|ver|version|rid|subtype)(_.*)?"
)

Greeting = dict[str, str]  # The radio's replies to the questions that open a transfer.


@contextmanager
def connect(
    chirp: Chirp,
    model: RadioModel,
    url: str | PortSettings,
    say: Callable[[str], None],
    *,
    wait: Callable[[str], None] | None = None,
    past: LastSeen | None = None,
) -> Iterator["ChirpDriver"]:
    """`wait` shows instructions, and returns when the technician has followed them."""
    line = PortSettings(url) if isinstance(url, str) else url
    with Child(chirp) as child, ExitStack() as opened:
        about = child.ask("use", driver=model.driver)
        try:
            if line.opener:  # The child cannot open this one, and so works it through us.
                child.line = opened.enter_context(closing(line.open()))
            else:
                check_url(line.url)
            about |= child.ask("open", url="" if line.opener else line.url) | {"url": line.url}
        except (Failed, ValueError) as failure:
            raise LineFailure(
                cannot_open(line.url, str(failure), getattr(failure, "code", None))
            ) from None
        yield ChirpDriver(child, model.name, about, say, wait=wait, past=past)


class ChirpDriver:
    read_whole = True
    program = "CHIRP"

    def __init__(
        self,
        child: Child,
        model: str,
        about: dict[str, Any],
        say: Callable[[str], None],
        *,
        wait: Callable[[str], None] | None = None,
        past: LastSeen | None = None,
    ) -> None:
        self._child, self._model, past = child, model, past or LastSeen()
        self._cable = Cable(child, model, about, say, wait)
        self._greeting: Greeting = past.header.get("greeting", {})
        self._announced = False
        self._uploaded_cleanly = False
        self._garbled: list[str] = []
        self._stamp: dict[int, bytes] = {}
        self.version = about["version"]
        self._old = about["old"]
        self.header: dict[str, Any] = {}
        self.bytes_written = 0
        self.complaint = ""
        self._managed = past.managed
        self._mid_write = past.mid_write  # Of this task, or of one before.

    @property
    def remark(self) -> str:
        stamped = (
            f"CHIRP's driver set {counted(len(self._stamp), 'byte')} of its own as it uploaded."
        )
        remarks = [stamped * bool(self._stamp), self._cable.warning, _OLD * self._old]
        return " ".join(filter(None, remarks))

    def identify(self) -> None:
        """CHIRP's drivers do that themselves, at the start of every transfer."""

    def read(self, seen: bytes | None, whole: bool, progress: Progress) -> bytes:
        return self._agreed(seen, "reading the radio for its backup", progress)

    def _agreed(self, seen: bytes | None, purpose: str, progress: Progress) -> bytes:
        # Few of these protocols have a checksum, and CHIRP does not say which.
        readings = [(seen, self._greeting)]
        for _ in range(ATTEMPTS + 2):
            reading = self._cable.download(purpose, progress, mid_write=self._mid_write)
            image, greeting = bytes.fromhex(reading.image), reading.greeting
            earlier = [each for held, each in readings if held == image]
            changing = min((_unlike(greeting, each) for each in earlier), key=len, default=set())
            if earlier and (not changing or len(earlier) > 1):
                # A reply that is another each time tells nothing of the firmware.
                # One that was not heard this time stays as it was known.
                known = self._greeting | greeting
                self._greeting = {k: v for k, v in known.items() if k not in changing}
                self.header = reading.header | {"greeting": self._greeting}
                return image
            readings.append((image, greeting))
            purpose = "reading it again, to be sure of the last reading"
        raise LineFailure("No two readings of the radio agree. Check the cable and the battery.")

    def other_firmware(self, found: bytes, stored: bytes, header: dict[str, Any]) -> str:
        if _unlike(self._greeting, header.get("greeting", {})) or _unlike(
            _versions(self.header), _versions(header)
        ):
            return "it reports another version"
        if found != stored:
            with suppress(Failed):
                now, then = (self._child.ask("firmware", image=i.hex()) for i in (found, stored))
                for name in sorted(_unlike(now, then)):
                    was, has = (printable(each[name]) for each in (then, now))
                    return f'its version is "{has}", not "{was}"'
        return ""

    def changes(self, old: bytes, new: bytes) -> list[str]:
        return images.changes(self._child, old, new)

    def decode(self, image: bytes) -> Personality:
        return images.decode(self._child, image, self._model)

    def build(self, image: bytes, personality: Personality) -> bytes:
        return images.encode(self._child, image, personality)

    def put_back(self, image: bytes, backup: bytes) -> bytes:
        with images.understood():
            built = self._child.ask("put_back", image=image.hex(), backup=backup.hex())
        held = self.settings_in(backup)["values"] if self._managed else {}
        settings = tuple((key, value) for key, value in held.items() if key in self._managed)
        personality = Personality(self._model, settings=settings)
        return images.configure(self._child, bytes.fromhex(built), personality)

    def settings_in(self, image: bytes) -> dict[str, Any]:
        return images.settings_in(self._child, image)

    def check_radio(self, held: bytes, progress: Progress) -> None:
        if self._cable.by_hand and not self._announced:
            self._cable.announce(_SAME_RADIO, UP)
            self._announced = True
        elif self._cable.is_stale:
            self._check_again(held, progress)

    def _check_again(self, held: bytes, progress: Progress) -> None:
        greeting = self._greeting
        if self.read(held, whole=True, progress=progress) != held or _unlike(
            self._greeting, greeting
        ):
            raise LineFailure("Another radio is on the cable now. Connect the first one again.")

    def write(self, held: bytes, wanted: bytes, progress: Progress) -> None:
        """Never sent twice blindly: after an error, only reading back shows whose memory it is."""
        self._uploaded_cleanly = False
        complaints: list[str] = []
        for start in range(_MOST_UPLOAD_STARTS):
            try:
                self._prepare(held, wanted, start, progress)
            except (LineFailure, Unsuitable) as failure:
                raise NotBegun(str(failure)) from None
            upload = self._cable.upload(progress)
            self.complaint, self._announced = upload.error, False
            if upload.began:
                self._mid_write, self._garbled = True, upload.garbled
                self._cable.check_port(upload)
                break
            try:
                self._cable.check_port(upload)
            except LineFailure as failure:
                raise NotBegun(str(failure)) from None
            objects = not upload.stopped and (upload.answered or not upload.calls)
            if objects and upload.error in complaints:
                raise NotBegun(f"CHIRP refuses the upload: {upload.error}.", refused=True)
            complaints.append(upload.error)
        else:
            raise NotBegun(f"The upload does not start. CHIRP says: {self.complaint}.")
        if not upload.error:
            sent = bytes.fromhex(upload.image)
            if len(sent) == len(wanted):  # Some drivers add the time, or a mark of their own.
                self._refuse_other_channels(wanted, sent)
                self._stamp |= {at: sent[at : at + 1] for at in differing(sent, wanted)}
            self._uploaded_cleanly = True
            self.bytes_written += len(wanted)

    def _refuse_other_channels(self, wanted: bytes, sent: bytes) -> None:
        """The rehearsal ends where a driver first waits for the radio, and so may miss these."""
        if sent != wanted and (more := images.channel_changes(self._child, wanted, sent)):
            raise Unsuitable(f"CHIRP's driver changed more as it uploaded: {listing(more)}.")

    def _prepare(self, held: bytes, wanted: bytes, start: int, progress: Progress) -> None:
        """Up to the moment at which the radio on the cable is known to be the one that was read."""
        with images.understood():
            self._child.ask("load", image=wanted.hex())
        if self._cable.by_hand:
            self.check_radio(held, progress)
            return
        if start or self._cable.is_stale:
            self._check_again(held, progress)
            if start and not self._cable.comes_back.deaf_s:
                # Only a reading that follows another at once shows how long a restart takes.
                self._check_again(held, progress)
        self._cable.announce("writing", UP)

    def read_back(self, wanted: bytes, progress: Progress) -> bytes:
        stamped = b"".join(self._stamp.get(at, wanted[at : at + 1]) for at in range(len(wanted)))
        return self._agreed(stamped, "reading it back, to verify the write", progress)

    def unsent(self, wanted: bytes, addresses: list[int]) -> list[int]:
        parts = [[each.start, each.stop] for each in spans(addresses, len(wanted))]
        with suppress(Failed):
            left_out = self._child.ask("unsent", image=wanted.hex(), spans=parts)
            return [at for start, stop in left_out for at in range(start, stop)]
        return []

    def differences(self, one: bytes, other: bytes) -> list[int]:
        return [at for at in differing(one, other) if one[at : at + 1] != self._stamp.get(at)]

    def is_same_radio(self, found: bytes, held: bytes, wanted: bytes, certain: bool) -> bool:
        if len(found) != len(wanted):
            return False
        strays = sorted(set(differing(found, wanted)) & set(differing(found, held)))
        if self._uploaded_cleanly:  # A swap would have broken the upload.
            return len(spans(strays, _BLOCK, gap=_BLOCK)) <= MOST_STRAY_BLOCKS
        # Two radios may differ in little but a serial number. So only a character that the cable's
        # echo showed garbled, or a block that went to the wrong address, is put down to the write.
        if len(strays) == 1 and self._garbled:
            around = (found[: strays[0] + 1][-4:], found[strays[0] :][:4])
            return any(
                len(here) == 4 and here.hex() == echoed
                for here, echoed in zip(around, self._garbled, strict=True)
            )
        parts = [found[span.start : span.stop] for span in spans(strays, _BLOCK, gap=8)]
        return len(parts) <= 1 and all(len(each) >= 4 and each in wanted for each in parts)


def _unlike(one: dict[str, Any], other: dict[str, Any]) -> set[str]:
    return {key for key in one.keys() & other.keys() if one[key] != other[key]}


def names_firmware(key: str) -> bool:
    return bool(_VERSION_KEY.fullmatch(key.casefold()))


def _versions(header: dict[str, Any]) -> dict[str, Any]:
    versions = {
        k: v
        for k, v in header.get("metadata", {}).items()
        if names_firmware(k) and v not in (None, "", [])
    }
    return versions | ({"module": header["driver"].partition(":")[0]} if header else {})
