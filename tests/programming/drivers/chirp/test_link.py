from programming.drivers.chirp.child.link import Watch


def test_a_version_that_is_asked_for_after_an_ack_is_part_of_the_greeting():
    """A TK-280 answers an ACK with an ACK, which looks like the cable's echo."""
    watch = Watch(earliest_s=0, latest_s=60, silence_s=60)
    talk = {b"PROGRAM": b"\x06", b"\x02": b"P0280", b"\x06": b"\x06", b"P": b"v2.00"}
    for question, reply in talk.items():
        watch.wrote(question, "9600 baud 8N2")
        watch.read(reply)
    assert watch.greeting == {b"\x02".hex(): b"P0280".hex(), b"P".hex(): b"v2.00".hex()}
