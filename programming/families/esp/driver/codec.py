"""The ESP520's commands and replies (part II of its protocol manual), without I/O."""

import re
from enum import StrEnum
from functools import reduce
from operator import xor

CR = b"\r"
PROMPT = b"\r\n!"
# A line has at most 48 characters, and the manual leaves open whether the CR is one of them.
MOST_WRITTEN = 19
# The count has two digits, and what 00 means is not stated.
MOST_DUMPED = 255

REPORT_START = 0xD9
# A status report's second byte gives its context, and in its low half the number of data bytes.
REPORT_CONTEXTS = {0xAA: "receive", 0xB8: "transmit", 0xC6: "list"}


class Memory(StrEnum):
    EEPROM = "e"
    RAM = "r"


def dump(memory: Memory, address: int, count: int) -> bytes:
    """A dump command, without its CR."""
    return _header("d", memory, address, count, MOST_DUMPED)


def program(memory: Memory, address: int, data: bytes) -> tuple[bytes, bytes]:
    """A program command, without its CR, in two parts: where, and what."""
    return _header("p", memory, address, len(data), MOST_WRITTEN), data.hex().encode()


def _header(verb: str, memory: Memory, address: int, count: int, most: int) -> bytes:
    digits = 4 if memory is Memory.EEPROM else 2
    if not (1 <= count <= most and 0 <= address <= 16**digits - count):
        raise ValueError(f"No command reaches {count} bytes at ${address:X} of {memory.name}.")
    return f"{verb}{memory}{count:02x}{address:0{digits}x}".encode()


def reply_length(count: int) -> int:
    return 3 * count + len(PROMPT)


def parse_reply(reply: bytes, count: int) -> bytes | None:
    """The `count` bytes of a reply that ends in the prompt, or None if it is damaged."""
    if len(reply) == reply_length(count) and re.fullmatch(rb"(?: [0-9A-Fa-f]{2})*\r\n!", reply):
        return bytes.fromhex(reply[: -len(PROMPT)].decode())
    return None


class Splitter:
    """Takes status reports out of what the radio sends, as their bytes can look like a prompt."""

    def __init__(self) -> None:
        self._report = bytearray()

    def feed(self, data: bytes) -> tuple[bytes, list[bytes]]:
        """The text, and the reports that this data completes."""
        if not self._report and REPORT_START not in data:
            return data, []
        text, reports = bytearray(), []
        for byte in data:
            if len(self._report) == 1 and byte not in REPORT_CONTEXTS:
                text += self._report
                self._report.clear()
            if self._report or byte == REPORT_START:
                self._report.append(byte)
            else:
                text.append(byte)
            if len(self._report) > 1 and len(self._report) >= 3 + (self._report[1] & 0x0F):
                report, self._report = bytes(self._report), bytearray()
                # One that lost a byte has swallowed the start of the next.
                starts = (report.find(bytes([REPORT_START, each]), 1) for each in REPORT_CONTEXTS)
                cut = max(*starts, len(report) - 1 if report[-1] == REPORT_START else -1)
                if cut > 0 and not is_intact(report):
                    report, self._report = report[:cut], bytearray(report[cut:])
                reports.append(report)
        return bytes(text), reports


def is_intact(report: bytes) -> bool:
    """The manual leaves open whether zero is tested before or after bit 7 is cleared."""
    total = reduce(xor, report[2:-1], 0)
    allowed = {0x00: [0x80], 0x80: [0x00, 0x80]}.get(total, [total & 0x7F])
    return len(report) == 3 + (report[1] & 0x0F) and report[-1] in allowed
