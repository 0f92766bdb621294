import socket
from types import SimpleNamespace

import pytest

from programming.families.chirp.child.link import Watch, open_port


def test_small_writes_to_a_serial_server_are_not_held_back():
    """It rests on a private attribute of pyserial's."""
    kind = SimpleNamespace(BAUD_RATE=9600, HARDWARE_FLOW=False)
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"socket://127.0.0.1:{server.getsockname()[1]}"
        with open_port(url, kind) as port:
            assert port._socket.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


def test_a_version_that_is_asked_for_after_an_ack_is_part_of_the_greeting():
    """A TK-280 answers an ACK with an ACK, which looks like the cable's echo."""
    watch = Watch(earliest_s=0, latest_s=60, silence_s=60)
    talk = {b"PROGRAM": b"\x06", b"\x02": b"P0280", b"\x06": b"\x06", b"P": b"v2.00"}
    for question, reply in talk.items():
        watch.wrote(question, "9600 baud 8N2")
        watch.read(reply)
    assert watch.greeting == {b"\x02".hex(): b"P0280".hex(), b"P".hex(): b"v2.00".hex()}


@pytest.mark.parametrize(
    ("question", "kept"),
    [("020f", True), ("5520181102ffdc02", True), ("52000040", False)],
    ids=["TK-890", "BTECH", "a block of memory"],
)
def test_an_identity_is_kept_and_memory_is_not(question, kept):
    watch = Watch(earliest_s=0, latest_s=60, silence_s=60)
    watch.wrote(bytes.fromhex(question), "9600 baud 8N1")
    watch.read(b"\x06M0890")
    assert list(watch.greeting) == [question] * kept
