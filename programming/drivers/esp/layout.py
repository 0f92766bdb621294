"""Where a personality lives in an ESP's memory. SEA published no map, so a layout is data."""

from dataclasses import dataclass
from functools import cached_property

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

    @property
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
class Layout:
    name: str
    size: int
    places: dict[Key, Place]
    # For each model, the bytes that every radio of it has, by address.
    signatures: dict[str, dict[int, int]]
    # Bytes that tell one radio from the next, in ranges too far apart for one stray line to hit.
    fingerprint: tuple[range, ...] = ()
    changed_by_radio: frozenset[int] = frozenset()

    @cached_property
    def owned(self) -> frozenset[int]:
        return frozenset(address for place in self.places.values() for address in place.masks)

    @cached_property
    def identifying(self) -> list[int]:
        return sorted({address for each in self.signatures.values() for address in each})

    def recognize(self, image: bytes, model: str) -> None:
        """Raises Unsuitable unless the identifying bytes are those of the model."""
        fitting = [
            name
            for name, signature in self.signatures.items()
            if len(image) == self.size and all(image[at] == byte for at, byte in signature.items())
        ]
        if model in fitting:
            return
        if fitting:
            raise Unsuitable(
                f"The radio on the cable is an {fitting[0]}, but its configuration is for an "
                f"{model}. Connect the right radio, or give this one another configuration."
            )
        raise Unsuitable(
            f'The layout "{self.name}" does not recognize this radio\'s memory, so nothing was '
            "written. The reference layout fits simulators only; a real radio can be read, but "
            "needs a layout of its own."
        )

    def encode(self, image: bytes, personality: Personality) -> bytes:
        """The image with the personality in it. Raises Unsuitable unless that is exact."""
        values, patched = flatten(personality), bytearray(image)
        for key, place in self.places.items():
            place.put(patched, values.get(key, 0))
        result = bytes(patched)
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
