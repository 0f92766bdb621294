"""Where a personality lives in an ESP's memory. SEA published no map, so a layout is data."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from fleet.catalog import RadioModel
from fleet.ltr.master import Master
from fleet.personality import Personality
from programming.families.esp.driver.arranging import Arrangement, situations
from programming.families.esp.driver.fields import fields_of, flatten
from programming.families.esp.maps.checksums import Checksum
from programming.families.esp.maps.memory_map import Habits, MemoryMap
from programming.families.esp.maps.places import Key, Number, Place, Value
from programming.writing.driver import Unsuitable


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
    habits: Habits = field(default_factory=Habits)
    arrangement: Arrangement = field(default_factory=Arrangement)
    untried: frozenset[str] = frozenset()  # Of arranging.SITUATIONS.

    @cached_property
    def memory_map(self) -> MemoryMap:
        return MemoryMap(self.places, self.checksums, self.habits)

    @property
    def owned(self) -> frozenset[int]:
        return self.memory_map.owned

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

    def lacks(self, model: RadioModel) -> list[str]:
        """In words, what that model has and this layout can neither see nor set."""
        known = {key.field for key in self.places}.union(*(x.fields for x in self.habits.ties))
        # Sites can be stored in several ways, and a layout that lacks one refuses every mode.
        own = (x for x in fields_of(model) if not x.startswith(("repeater.", "mode.area_bit")))
        names = sorted(
            (x for x in own if x not in known), key=lambda x: (x.count("_"), "." not in x)
        )
        count = self.habits.groups.counts.get("mode") or max(key.mode for key in self.places)
        modes = [f"modes above {count}"] * (count < model.modes[-1])
        return modes + [each.removeprefix("mode.").replace("_", " ") for each in names]

    def sealed(self, old: bytes, new: bytearray) -> bytes:
        for each in self.checksums:
            if each.held(old) != each.of(old):
                raise Unsuitable(
                    f'The checksum at ${each.address:04X} is not what the layout "{self.name}" '
                    "expects of this radio. Restore the radio, or correct the layout."
                )
        return self.memory_map.seal(new)

    @cached_property
    def _mask(self) -> int:
        return int.from_bytes(bytes(255 * (at in self.watched) for at in range(self.size)))

    def _watched_part(self, image: bytes) -> bytes:
        """The radios of a fleet are alike in it, so each result is worked out once for them all."""
        if len(image) != self.size:
            return image
        return (int.from_bytes(image) & self._mask).to_bytes(self.size)

    @cached_property
    def _encoded(self) -> Callable[[bytes, Personality], bytes]:
        return lru_cache(16)(self._encode)

    @cached_property
    def _decoded(self) -> Callable[[bytes], dict[Key, Value]]:
        return lru_cache(16)(self.memory_map.read)

    def encode(self, image: bytes, personality: Personality) -> bytes:
        """The image with the personality in it. Raises Unsuitable unless that is exact."""
        before = self._watched_part(bytes(image))
        change = int.from_bytes(before) ^ int.from_bytes(self._encoded(before, personality))
        return (int.from_bytes(image) ^ change).to_bytes(len(image))

    def _encode(self, image: bytes, personality: Personality) -> bytes:
        modes = self.habits.groups.counts.get("mode", 0)
        if new := sorted(self.untried.intersection(situations(personality, modes))):
            raise Unsuitable(
                f'No sample of the layout "{self.name}" had {new[0]}, so it cannot tell how that '
                "is stored. Add such a sample, and learn it again. [cannot-store]"
            )
        arranged, values = self.arrangement.values(personality), flatten(personality)
        result = self.sealed(image, self.memory_map.write(image, arranged))
        stored = self.memory_map.read(result)
        held = flatten(self.arrangement.personality(personality.model, stored))
        wrong = [
            key for key in sorted(values.keys() | held.keys()) if values.get(key) != held.get(key)
        ]
        for key in (*wrong, *self.memory_map.misfits(stored, arranged)):
            tied = next((x.fields for x in self.habits.ties if key.field in x.fields), ())
            why = "cannot hold" if tied or key in self.places else "has no place for"
            apart = f" No sample told {' from '.join(tied)} that way." * bool(tied)
            raise Unsuitable(
                f'The layout "{self.name}" {why} {key} = {(arranged | values).get(key, 0)}.{apart} '
                "Change the configuration, or the layout. [cannot-store]"
            )
        return result

    def decode(self, image: bytes, model: str) -> Personality:
        return self.arrangement.personality(model, self._decoded(self._watched_part(bytes(image))))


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

    def lacks(self, model: RadioModel) -> list[str]:
        return []

    def encode(self, image: bytes, personality: Personality) -> bytes:
        wanted = Master.parse(personality.master).copy
        return bytes(wanted.get(address, byte) for address, byte in enumerate(image))

    def decode(self, image: bytes, model: str) -> Personality:
        held = replace(self.master, copy={address: image[address] for address in self.master.copy})
        return Personality(model, master=str(held))
