"""The examples in part II of the ESP520 protocol manual, against the driver and the simulator."""

from contextlib import closing

import pytest

from programming.cables.port import PortSettings, open_port
from programming.families.esp.driver import codec
from programming.families.esp.driver.codec import Memory
from programming.families.esp.driver.line import Line
from programming.families.esp.simulators import EspRadio, factory_image
from programming.simulators.wire import PtyWire, TcpWire

BARKER = bytes.fromhex("38 38 38 38 38 38 38 38 41 52 4B 45 52 20 20 1A")
EXAMPLES = [b"dr04bb", b"pr02d00427", b"de0b1245", b"pe100400383838383838383841524b455220201a"]


@pytest.fixture
def radio():
    radio = EspRadio(factory_image("ESP520"))
    radio.ram[0xBB:0xBF] = b"\x12\x0e\x9f\x53"
    return radio


def answer(radio, text):
    return b"".join(map(radio.receive, text))


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize("kind", [TcpWire, PtyWire])
def test_the_driver_sends_the_manuals_four_commands_byte_for_byte(cables, radio, kind, fast):
    heard, receive = bytearray(), radio.receive
    radio.receive = lambda byte: heard.append(byte) or receive(byte)
    settings = PortSettings(cables.cable(radio, kind=kind).url, fast=fast)
    with closing(open_port(settings)) as port:
        line = Line(port, settings)
        assert line.dump(Memory.RAM, 0xBB, 4) == b"\x12\x0e\x9f\x53"
        line.program(Memory.RAM, 0xD0, b"\x04\x27")
        assert line.dump(Memory.EEPROM, 0x1245, 11) == radio.memory[0x1245:0x1250]
        line.program(Memory.EEPROM, 0x400, BARKER)
    assert heard == b"\r".join(EXAMPLES) + b"\r"
    assert (radio.ram[0xD0:0xD2], radio.memory[0x400:0x410]) == (b"\x04\x27", BARKER)


def test_the_simulator_echoes_lower_case_but_not_the_cr(radio):
    assert answer(radio, b"dr04bb\r") == b"dr04bb 12 0E 9F 53\r\n!"
    assert answer(radio, b"DR04\nBB\r") == b" 12 0E 9F 53\r\n!"


@pytest.mark.parametrize("line", [b"pe140400" + b"00" * 20, b"pe01 040000", b"pe02040000"])
def test_the_simulator_does_nothing_for_a_line_that_is_too_long_or_not_exact(radio, line):
    radio.memory[0x400] = 1
    answer(radio, line + b"\r")
    assert (radio.memory[0x400], radio.rejected) == (1, [line])


def test_no_line_has_more_than_48_characters_with_its_cr():
    assert len(b"".join(codec.program(Memory.EEPROM, 0, bytes(19)))) + 1 <= 48
    with pytest.raises(ValueError, match="No command"):
        codec.program(Memory.EEPROM, 0, bytes(20))


def test_a_status_report_that_looks_like_a_prompt_is_taken_out():
    report = b"\xd9\xc6\r\n!\x01\x02\x03\x26"
    splitter = codec.Splitter()
    parts = [splitter.feed(bytes([byte])) for byte in b"de" + report + b"01"]
    assert b"".join(text for text, _ in parts) == b"de01"
    assert [each for _, reports in parts for each in reports] == [report]


def test_the_simulator_is_paced_at_the_baud_rate(radio, monkeypatch):
    clock = [0.0]
    monkeypatch.setattr(
        "programming.simulators.wire.time",
        type(
            "Clock",
            (),
            {
                "monotonic": lambda: clock[0],
                "sleep": lambda seconds: clock.__setitem__(0, clock[0] + seconds),
            },
        ),
    )
    with TcpWire(radio, 9600) as wire:
        wire._answer(b"DEFF0000\r", lambda data: None)
    assert clock[0] == pytest.approx((9 + 3 * 255 + 3) * 10 / 9600)
