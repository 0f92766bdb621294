"""What a PC and a Pyramid 2016 say to each other on its P3 port, without I/O."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

import pynmea2


class Signaling(StrEnum):
    DTMF = "dtmf"
    MSK = "msk"


@dataclass(frozen=True)
class Fix:
    latitude: float
    longitude: float
    at: datetime
    knots: float | None


@dataclass(frozen=True)
class Heard:
    vehicle: int
    kind: str  # status, dispatch-request, emergency, ack, nak, ani or gps.
    status: int | None = None
    delay_min: int = 0
    console: int | None = None
    retry: bool = False
    fix: Fix | None = None
    # Of a 2017, which has these in place of a status and a delay.
    inputs: int | None = None
    outputs: int | None = None


@dataclass(frozen=True)
class Noise:
    data: bytes


Event = Heard | Noise
_MERLIN = 0x20  # The flag of a 2017.
_LONGEST = 200  # No message is longer, so more than this with no end is noise.
_DTMF_KINDS = {"A": "ack", "B": "dispatch-request", "C": "status", "D": "emergency"}
_MSK_KINDS = ("status", "emergency", "ack", "nak", "ani", "gps")
# The second form is Alkon's. Noise may stand in front of either.
_DTMF = re.compile(rb"([A-D])([A-D])([0-9]{3})(?:0([0-9])|00([0-9])0)([0-9]{2})$")
# With no $ or > inside it, a sentence that was cut off cannot swallow the next.
_GPS = re.compile(rb"(?:([0-9]{5})>)?(\$GPRMC,[ -#%-=?-~]*?)(?:[\r\n\0]+|(?=[\x80-\xff]))")


class DtmfDecoder:
    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> Iterator[Event]:
        # Lines end in LF CR, CR LF or CR, by the page of the manual.
        *lines, self._rest = re.split(rb"[\r\n]", self._rest + data)
        for line in filter(None, lines):
            match = _DTMF.search(line)
            if noise := line[: match.start() if match else None]:
                yield Noise(noise)
            if match:
                kind, console = _DTMF_KINDS[match[2].decode()], match[1][0] - ord("A") + 1
                yield Heard(int(match[3]), kind, int(match[4] or match[5]), int(match[6]), console)
        if len(self._rest) > _LONGEST:
            yield Noise(self._rest[:-11])
            self._rest = self._rest[-11:]

    def flush(self) -> Iterator[Event]:
        """The line has been quiet for a while."""
        return self.feed(b"\r")


def _word(data: bytes) -> Heard | None:
    """A mobile's address code word. Bit 0 is the most significant."""
    if len(data) < 6:
        return None
    vehicle, (function, status), stamp = (
        int.from_bytes(data[1:3]),
        divmod(data[3], 16),
        data[4:5].hex(),
    )
    console, retry = data[0] & 0x0F, bool(data[0] & 0x40)
    addressed = data[0] & 0x80 and console and 0 < vehicle < 0xFFFF
    if not (addressed and function < 6 and data[5] in (0, 64 * (function == 5))):
        return None
    kind = _MSK_KINDS[function]
    if data[0] & _MERLIN:  # Function 0 is reserved in a 2017.
        own = Heard(vehicle, kind, console=console, retry=retry, inputs=status, outputs=data[4])
        return own if function else None
    sound = status < 10 and stamp.isdigit()
    return Heard(vehicle, kind, status, int(stamp), console, retry) if sound else None


def _fix(sentence: bytes) -> Fix | None:
    """Raises ValueError. A checksum is checked if there is one; the manual's example has none."""
    parsed = pynmea2.parse(sentence.decode().strip())
    if parsed.status != "A":
        return None
    try:
        speed = parsed.spd_over_grnd
        fix = Fix(
            parsed.latitude,
            parsed.longitude,
            parsed.datetime,
            speed if isinstance(speed, float) else None,
        )
    except (TypeError, AttributeError) as problem:
        raise ValueError from problem
    sides = (
        parsed.lat_dir in ("N", "S") and parsed.lon_dir in ("E", "W") and parsed.lat and parsed.lon
    )
    if not sides or abs(fix.latitude) > 90 or abs(fix.longitude) > 180:
        raise ValueError
    return fix


class MskDecoder:
    """Code words have no delimiter and no checksum on this port, so feed it whole bursts."""

    def __init__(self) -> None:
        self._rest = b""
        self._last_gps = 0

    def feed(self, data: bytes, final: bool = False) -> Iterator[Event]:
        data, at, noise = self._rest + data + b"\r" * final, 0, b""
        while at < len(data):
            event, length = self._message(data, at)
            if not length and not final and self._unfinished(data[at:]):
                break
            if not event:
                self._last_gps *= data[at] != ord("$")  # Its sentence has come, and was damaged.
                noise += data[at : at + max(length, 1)]
            else:
                yield from self._noise(noise)
                yield event
                noise = b""
            at += max(length, 1)
        self._rest = data[at:]
        yield from self._noise(noise)

    def flush(self) -> Iterator[Event]:
        """The line has been quiet for a while."""
        return self.feed(b"", final=True)

    @staticmethod
    def _noise(data: bytes) -> list[Event]:
        return [Noise(data)] if data.strip(b"\r\n \0") else []

    @staticmethod
    def _unfinished(rest: bytes) -> bool:
        text = re.fullmatch(rb"[0-9]{1,5}>?|(?:[0-9]{5}>)?\$[ -~]*", rest)
        return (len(rest) < 6 and rest[0] >= 0x80) or (bool(text) and len(rest) < _LONGEST)

    def _message(self, data: bytes, at: int) -> tuple[Heard | None, int]:
        if heard := _word(data[at : at + 6]):
            # Noise and the start of a word can look like a word. The real one ends in step.
            if not _in_step(data, at) and any(
                _word(data[n : n + 6]) and _in_step(data, n) for n in range(at + 1, at + 6)
            ):
                return None, 1
            self._last_gps = heard.vehicle if heard.kind == "gps" else 0
            return heard, 6
        if not (match := _GPS.match(data, at)):
            return None, 0
        vehicle, self._last_gps = int(match[1] or self._last_gps), 0
        try:
            heard = Heard(vehicle, "gps", fix=_fix(match[2])) if 0 < vehicle < 0xFFFF else None
        except ValueError:
            heard = None
        return heard, len(match[0])


def _in_step(data: bytes, at: int) -> bool:
    after = at + 6
    return after == len(data) or bool(_word(data[after : after + 6]) or _GPS.match(data, after))


DECODERS: dict[Signaling, type[DtmfDecoder | MskDecoder]] = {
    Signaling.DTMF: DtmfDecoder,
    Signaling.MSK: MskDecoder,
}

PAGES = {
    "call": "Selective call",
    "horn": "Horn honk",
    "interrogate": "Interrogate",
    "assign": "Assign console",
    "gps": "Poll GPS",
    "text": "Text message",
    "set-output": "Set an output (2017)",
    "clear-output": "Clear an output (2017)",
    "outputs": "Set all outputs (2017)",
    "gps-interval": "Change the GPS interval (2017)",
    "gps-history": "Ask for the GPS history (2017)",
    "stun": "Stun or revive (2017)",
}
FOR_2017 = {"set-output": 5, "clear-output": 6, "outputs": 7}
FOR_2017 |= {"gps-interval": 0xA, "gps-history": 0xB, "stun": 0xC}
TEXT_LENGTH = {Signaling.DTMF: 16, Signaling.MSK: 64}
_MSK_FUNCTIONS = {"interrogate": 2, "call": 3, "horn": 4, "text": 8, "gps": 9}
# "ASCII 1", read as the manual's "ASCII 32" for a space is: as a code, not as the digit.
_MSK_PREFIX = b"\x01"


def is_group(target: str) -> bool:
    return not target.isdigit()


def encode(
    signaling: Signaling,
    kind: str,
    target: str,
    text: str = "",
    console: int = 1,
    *,
    merlin: bool = False,
) -> bytes:
    """`text` is the message, a console's letter, or a 2017's data. Raises ValueError."""
    if kind in FOR_2017 and signaling is Signaling.DTMF:
        raise ValueError("A 2017 is reached only with MSK signaling.")
    if merlin and kind in ("call", "horn"):
        raise ValueError(f"{PAGES[kind]} is for a 2012, and this vehicle has a 2017.")
    if is_group(target) and kind in ("interrogate", "gps", "gps-history", "stun"):
        raise ValueError(f"{PAGES[kind]} is for one vehicle. Give its number.")
    if kind == "text" and not re.fullmatch(rf"[ -~]{{1,{TEXT_LENGTH[signaling]}}}", text):
        raise ValueError(
            f"A message is 1 to {TEXT_LENGTH[signaling]} ASCII characters. This has {len(text)}."
        )
    data = text.ljust(TEXT_LENGTH[signaling]).encode() if kind == "text" else b""
    if signaling is Signaling.DTMF:
        return _dtmf(kind, target, text) + data
    if kind not in _MSK_FUNCTIONS | FOR_2017:
        raise ValueError("Consoles are assigned only with DTMF signaling.")
    if target.upper() != "GROUP" and not (
        re.fullmatch(r"[0-9]{1,5}", target) and 0 < int(target) < 0xFFFF
    ):
        raise ValueError(f'"{target}" is no vehicle. Use 1 to 65534, or GROUP for all.')
    vehicle = 0xFFFF if is_group(target) else int(target)
    value, address = _for_2017(kind, text) if kind in FOR_2017 else (0, 0)
    flags = 0x80 | _MERLIN * (merlin or kind in FOR_2017) | console
    function = (_MSK_FUNCTIONS | FOR_2017)[kind] << 4 | address
    return _MSK_PREFIX + bytes([flags, *vehicle.to_bytes(2), function, value, len(data)]) + data


def _for_2017(kind: str, text: str) -> tuple[int, int]:
    """The output data field and the RS485 address. The manual does not say what the data means."""
    shape = r"([0-9]{1,3})(?:\s*@\s*([0-9]{1,2}))?"
    found = re.fullmatch(shape, text.strip() or "0" * (kind == "gps-history"))
    if not found or int(found[1]) > 255 or int(found[2] or 0) > 15:
        raise ValueError(
            "Give its data as the text: 0 to 255, and for an RS485 address of 0 to 15, as 3@1."
        )
    return int(found[1]), int(found[2] or 0)


def _dtmf(kind: str, target: str, text: str) -> bytes:
    target = "###" if target.upper() == "GROUP" else target
    if not re.fullmatch(r"[0-9]{1,3}|[0-9#]{3}", target):
        raise ValueError(
            f'"{target}" is no vehicle. Use 0 to 999, with # for any digit, as in 15#.'
        )
    if kind == "gps":
        raise ValueError("GPS is polled only with MSK signaling.")
    if kind == "assign" and text.upper() not in list("ABCD"):
        raise ValueError("Give the console, A to D, as the text.")
    ending = {"call": "*#", "horn": "**", "interrogate": "*0", "text": "#0"}.get(
        kind, f"*{text.upper()}"
    )
    return f"0{target:0>3}{ending}".encode()


def billing_line(console: int, vehicle: int, status: int, delay_min: int) -> str:
    """As the modem's P2 port gives it."""
    return f"{console}-{vehicle:03}-{status}-{delay_min:02}\n\r"
