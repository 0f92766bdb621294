"""Every example string and code word in the Pyramid 2016's manual."""

from datetime import UTC, datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dispatch import codec
from dispatch.codec import DtmfDecoder, Heard, MskDecoder, Noise, Signaling
from dispatch.simulator import Modem

GPS = b"00512>$GPRMC,172926.00,A,3344.59095,N,11802.32305,W,000.1,000.0,210799,013.8\r\n"
WORDS = {
    "81 02 00 02 00 00": Heard(512, "status", 2, 0, 1),
    "81 02 00 05 00 00": Heard(512, "status", 5, 0, 1),
    "8C 03 E8 03 15 00": Heard(1000, "status", 3, 15, 12),
    "C1 02 00 12 00 00": Heard(512, "emergency", 2, 0, 1, retry=True),
    "83 30 39 59 00 40": Heard(12345, "gps", 9, 0, 3),
    "83 30 39 21 00 00": Heard(12345, "ack", 1, 0, 3),
}


@pytest.mark.parametrize("end", [b"\n\r", b"\r\n", b"\r"])
@pytest.mark.parametrize(
    ("line", "heard"),
    [
        (b"AC1590200", Heard(159, "status", 2, 0, 1)),
        (b"AA1590600", Heard(159, "ack", 6, 0, 1)),
        (b"AA159006000", Heard(159, "ack", 6, 0, 1)),
        (b"DD0070315", Heard(7, "emergency", 3, 15, 4)),
        (b"BB1590100", Heard(159, "dispatch-request", 1, 0, 2)),
    ],
)
def test_dtmf_lines(line, end, heard):
    decoder = DtmfDecoder()
    assert [event for byte in line + end for event in decoder.feed(bytes([byte]))] == [heard]


@pytest.mark.parametrize(("word", "heard"), WORDS.items())
def test_msk_code_words(word, heard):
    decoder = MskDecoder()
    assert [event for byte in bytes.fromhex(word) for event in decoder.feed(bytes([byte]))] == [
        heard
    ]


def test_the_gps_example_has_no_checksum_and_is_read():
    decoder = MskDecoder()
    (heard,) = [event for byte in GPS for event in decoder.feed(bytes([byte]))]
    assert (heard.vehicle, heard.fix.at) == (512, datetime(1999, 7, 21, 17, 29, 26, tzinfo=UTC))
    assert (heard.fix.latitude, heard.fix.longitude) == pytest.approx(
        (33 + 44.59095 / 60, -118 - 2.32305 / 60)
    )
    assert next(decoder.feed(GPS.replace(b",A,", b",V,"))).fix is None
    for old, new in [(b"8\r", b"8*00\r"), (b"3344", b"9944"), (b",N,", b",,"), (b"210799", b"x")]:
        assert [type(each) for each in decoder.feed(GPS.replace(old, new))] == [Noise]


@pytest.mark.parametrize(
    ("page", "sent"),
    [
        (("dtmf", "interrogate", "159"), b"0159*0"),
        (("dtmf", "text", "159", "Call Shop <5 PM"), b"0159#0Call Shop <5 PM "),
        (("dtmf", "call", "15#"), b"015#*#"),
        (("dtmf", "horn", "1##"), b"01##**"),
        (("dtmf", "assign", "###", "b"), b"0###*B"),
        (("msk", "gps", "12345", "", 3), bytes.fromhex("01 83 30 39 90 00 00")),
        (
            ("msk", "text", "12345", "Hi", 3),
            bytes.fromhex("01 83 30 39 80 00 40") + b"Hi".ljust(64),
        ),
        (("msk", "call", "GROUP"), bytes.fromhex("01 81 FF FF 30 00 00")),
    ],
)
def test_pages(page, sent):
    assert codec.encode(Signaling(page[0]), *page[1:]) == sent


@pytest.mark.parametrize(
    "page",
    [
        *[("dtmf", "call", "1###"), ("dtmf", "gps", "159"), ("dtmf", "text", "159", "x" * 17)],
        *[("msk", "call", "65535"), ("msk", "assign", "1", "A"), ("msk", "interrogate", "GROUP")],
        ("msk", "text", "1", "é"),
    ],
)
def test_a_page_that_the_modem_cannot_send_is_refused(page):
    with pytest.raises(ValueError, match=r"\w+"):
        codec.encode(Signaling(page[0]), *page[1:])


def test_the_billing_line():
    assert codec.billing_line(1, 159, 6, 0) == "1-159-6-00\n\r"


def test_the_simulator_turns_the_air_examples_into_the_pcs():
    modem = Modem("dtmf", range(159, 160))
    modem.hear("AC1594")
    modem.hear("AA1596")
    assert modem.idle() == b"AC1590400\n\rAA1590600\n\r"
    modem.statuses[159] = 6
    list(map(modem.receive, b"0159*0" + b"0159#0Call Shop <5 PM "))
    assert (modem.idle(), modem.displays[159]) == (b"AA1590600\n\r" * 2, "Call Shop <5 PM ")
    text = "0159#0 43 61 6C 6C 20 53 68 6# 70 20 3C 35 20 50 4D 20"
    assert modem.aired == ["0159*4", "0159*0", text]


@pytest.mark.parametrize(
    ("word", "response"),
    [
        ("81 02 00 05 00 00", "81 02 00 00 00 00"),
        ("8C 03 E8 03 15 00", "8C 03 E8 00 00 00"),
        ("C1 02 00 12 00 00", "81 02 00 00 00 00"),
    ],
)
def test_the_modem_answers_a_code_word_by_itself_on_the_air(word, response):
    modem = Modem("msk")
    modem.hear(word)
    assert (modem.aired, list(MskDecoder().feed(modem.idle()))) == ([response], [WORDS[word]])


def test_a_sentence_that_is_cut_off_does_not_swallow_the_next():
    for cut in range(1, len(GPS) - 1):
        *noise, heard = MskDecoder().feed(GPS[:cut] + GPS.replace(b"00512", b"00777"))
        assert (noise, heard.vehicle, bool(heard.fix)) == ([Noise(GPS[:cut])], 777, True)


@given(st.binary(max_size=300))
def test_the_call_after_noise_is_still_read(noise):
    assert list(DtmfDecoder().feed(noise + b"AC1590200\n\r"))[-1] == Heard(159, "status", 2, 0, 1)
    assert (
        list(MskDecoder().feed(noise + bytes.fromhex("8C 03 E8 03 15 00")))[-1]
        == WORDS["8C 03 E8 03 15 00"]
    )


def test_a_noise_byte_does_not_make_a_call_of_the_next_words_start():
    events = list(MskDecoder().feed(bytes.fromhex("81 81 02 00 05 00 00")))
    assert events == [Noise(b"\x81"), WORDS["81 02 00 05 00 00"]]
