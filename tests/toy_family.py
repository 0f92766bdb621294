"""A family from outside the tree: a radio with a memory in two far parts, on a port with no URL."""

import json
from contextlib import closing, contextmanager

from fleet.catalog import FamilyName, Feature, RadioModel
from fleet.personality import Personality
from programming.equipment import Family
from programming.images.segments import Addresses, Segments, differing_ranges
from programming.simulators.wire import Device

TUNING, CHANNELS, SIZE = 0x10, 0x2F00000, 400


class ToyRadio(Device):
    """ "?" asks for all of its memory. "!" is followed by new channels."""

    def __init__(self):
        super().__init__(b"TUNE" + b'{"model": "Toy T1"}'.ljust(SIZE))
        self.incoming = None

    def receive(self, byte):
        if self.incoming is None:
            self.incoming = bytearray() if byte == ord("!") else None
            return bytes(self.memory) if byte == ord("?") else b""
        self.incoming.append(byte)
        if len(self.incoming) == SIZE:
            self.store(4, self.incoming)
            self.incoming = None
        return b""


class ToyDriver:
    version, remark, header, bytes_written, read_whole = "toy 1", "", {}, 0, True

    def __init__(self, port):
        self.port = port

    def identify(self, *_):
        pass

    check_radio = identify

    def read(self, *_, **__):
        self.port.write(b"?")
        return Segments([(TUNING, self.port.read(4)), (CHANNELS, self.port.read(SIZE))]).packed()

    read_back = read

    def write(self, held, wanted, progress):
        self.bytes_written += self.port.write(b"!" + Segments.of(wanted).read(CHANNELS, SIZE))

    def decode(self, image):
        return Personality.from_json(json.loads(Segments.of(image).read(CHANNELS, SIZE)))

    def build(self, image, personality):
        channels = json.dumps(personality.to_json()).encode().ljust(SIZE)
        return Segments([*Segments.of(image).parts, (CHANNELS, channels)]).packed()

    def put_back(self, image, backup):
        return self.build(image, self.decode(backup))

    def differences(self, one, other):
        return Addresses(differing_ranges(one, other))

    def is_same_radio(self, found, held, wanted, certain):
        return Segments.of(found).read(TUNING, 4) == Segments.of(held).read(TUNING, 4)


class Toy(Family):
    name = FamilyName("toy")
    models = (RadioModel("Toy T1", name, range(1, 3), 8, frozenset([Feature.NARROW])),)

    @contextmanager
    def connect(self, configuration, model, link):
        with closing(link.line.open()) as port:
            yield ToyDriver(port)

    def decode(self, image):
        return ToyDriver(None).decode(image.data)
