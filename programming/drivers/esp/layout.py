"""Where a personality lives in an ESP's memory. SEA published no map, so a layout is data."""

from dataclasses import dataclass, replace
from functools import cached_property, reduce
from operator import xor

from fleet.master import Master
from fleet.personality import Personality
from programming.drivers import Unsuitable
from programming.drivers.esp.fields import Key, Value, assemble, flatten


@dataclass(frozen=True)
class Number:
    """Some bits of one byte, which hold the value divided by `scale`."""

    address: int
    bit: int = 0
    bits: int = 8
    scale: int = 1

    @cached_property
    def masks(self) -> dict[int, int]:
        return {self.address: (2**self.bits - 1) << self.bit}

    def get(self, image: bytes) -> Value:
        return ((image[self.address] & self.masks[self.address]) >> self.bit) * self.scale

    def put(self, image: bytearray, value: Value) -> None:
        mask = self.masks[self.address]
        stored = (int(value or 0) // self.scale) << self.bit
        image[self.address] = image[self.address] & ~mask | stored & mask


@dataclass(frozen=True)
class Text:
    """ASCII, padded with spaces."""

    address: int
    length: int

    @property
    def masks(self) -> dict[int, int]:
        return dict.fromkeys(range(self.address, self.address + self.length), 0xFF)

    def get(self, image: bytes) -> Value:
        return image[self.address : self.address + self.length].decode("latin-1").rstrip(" ")

    def put(self, image: bytearray, value: Value) -> None:
        text = str(value or "").encode("ascii", "replace")[: self.length]
        image[self.address : self.address + self.length] = text.ljust(self.length)


Place = Number | Text


@dataclass(frozen=True)
class Checksum:
    address: int
    kind: str  # "sum" or "xor".
    covered: range

    def of(self, image: bytes | bytearray) -> int:
        data = image[self.covered.start : self.covered.stop]
        return sum(data) % 256 if self.kind == "sum" else reduce(xor, data, 0)


@dataclass(frozen=True)
class Layout:
    name: str
    size: int
    places: dict[Key, Place]
    # For each model, the bytes that every radio of it has, by address.
    signatures: dict[str, dict[int, int]]
    # Bytes that tell one radio from the next, in ranges too far apart for one stray line to hit.
    fingerprint: tuple[range, ...] = ()
    changed_by_radio: frozenset[int] = frozenset()
    checksums: tuple[Checksum, ...] = ()

    @cached_property
    def owned(self) -> frozenset[int]:
        placed = {address for place in self.places.values() for address in place.masks}
        return frozenset(placed | {each.address for each in self.checksums})

    @cached_property
    def watched(self) -> frozenset[int]:
        """What a new image depends on."""
        return self.owned.union(*(each.covered for each in self.checksums))

    @cached_property
    def identifying(self) -> list[int]:
        return sorted({address for each in self.signatures.values() for address in each})

    def fitting(self, image: bytes) -> list[str]:
        """The models whose identifying bytes the image has."""
        return [
            name
            for name, signature in self.signatures.items()
            if len(image) == self.size and all(image[at] == byte for at, byte in signature.items())
        ]

    def recognize(self, image: bytes, model: str) -> None:
        """Raises Unsuitable unless the identifying bytes are those of the model."""
        fitting = self.fitting(image)
        if model in fitting:
            return
        if fitting:
            raise Unsuitable(
                f"The radio on the cable is an {fitting[0]}, but its configuration is for an "
                f"{model}. Connect the right radio, or give this one another configuration."
            )
        raise Unsuitable(
            "Fleetplug does not recognize this radio's memory, so nothing was written. The "
            "reference layout fits simulators only. A real radio can be backed up, restored and "
            "cloned, or programmed through a layout that you have proven."
        )

    def sealed(self, old: bytes, new: bytearray) -> bytes:
        for each in self.checksums:
            if old[each.address] != each.of(old):
                raise Unsuitable(
                    f'The checksum at ${each.address:04X} is not what the layout "{self.name}" '
                    "expects of this radio. Restore the radio, or correct the layout."
                )
            new[each.address] = each.of(new)
        return bytes(new)

    def encode(self, image: bytes, personality: Personality) -> bytes:
        """The image with the personality in it. Raises Unsuitable unless that is exact."""
        values, patched = flatten(personality), bytearray(image)
        for key, place in self.places.items():
            place.put(patched, values.get(key, 0))
        result = self.sealed(image, patched)
        held = flatten(self.decode(result, personality.model))
        for key in sorted(values.keys() | held.keys()):
            if values.get(key) != held.get(key):
                why = "has no place for" if key not in self.places else "cannot hold"
                raise Unsuitable(
                    f'The layout "{self.name}" {why} {key} = {values.get(key, 0)}. '
                    "Change the configuration, or the layout. [cannot-store]"
                )
        return result

    def decode(self, image: bytes, model: str) -> Personality:
        return assemble(model, {key: place.get(image) for key, place in self.places.items()})


def unknown(size: int) -> Layout:
    """For memory that no layout recognizes. It can be read, and put back whole."""
    return Layout("none", size, {}, {})


class Cloning(Layout):
    """Owns the ranges that are copied from a master."""

    master: Master

    def __init__(self, master: Master, model: str) -> None:
        places: dict[Key, Place] = {
            Key("copy", address): Number(address) for address in master.copy
        }
        super().__init__(
            "of the master", master.size, places, {model: master.identify}, (), master.volatile
        )
        vars(self)["master"] = master

    def encode(self, image: bytes, personality: Personality) -> bytes:
        wanted = Master.parse(personality.master).copy
        return bytes(wanted.get(address, byte) for address, byte in enumerate(image))

    def decode(self, image: bytes, model: str) -> Personality:
        held = replace(self.master, copy={address: image[address] for address in self.master.copy})
        return Personality(model, master=str(held))
