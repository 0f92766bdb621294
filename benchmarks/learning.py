"""How many samples it takes to learn a seeded random layout that the learner cannot see.

python -m benchmarks.learning [LAYOUTS]
"""

import random
import sys
from collections import Counter
from dataclasses import fields
from functools import reduce
from itertools import count
from operator import xor
from statistics import median
from typing import Any

from fleet.personality import EspMode, Personality, Slot
from programming.families.esp.driver import drafting, layoutfile
from programming.families.esp.driver.learning import Sample
from programming.writing.driver import Unsuitable

MODEL, MODES, SIZE = "ESP504", 4, 2048
_BITS = {"area_bit": 1, "home": 5, "scan_resume_delay_s": 4, "scan_revert_weight": 4}
_UNPLACED = (
    "zones",
    "zone_labels",
    "model",
    "number",
    "master",
    "site",
    "modes",
    "channels",
    "repeaters",
)
_UNPLACED += ("settings", "keep", "contacts")


class Maker:
    """Stands for the maker's software. It shares no code with Fleetplug's layouts."""

    def __init__(self, seed: int) -> None:
        self._dice = dice = random.Random(seed)
        self.scale, self.checksum = dice.choice([30, 15, 10]), dice.choice([None, "sum", "xor"])
        self.start, self.step = dice.randrange(64, 400), dice.choice([1, 2])
        self.radio, length = self._pack(Personality)
        self.first_mode = self.start + length + dice.randrange(4)
        self.mode, self.table = self._pack(EspMode)
        self.stride = self.table + 40 + dice.randrange(8)
        self.end = self.first_mode + MODES * self.stride

    def _pack(self, kind: Any) -> tuple[dict[str, tuple[int, int]], int]:
        """The fields in a random order, sharing bytes where they fit: {name: (offset, bit)}."""
        chosen = [each for each in fields(kind) if each.name not in _UNPLACED]
        places, offset, bit = {}, 0, 0
        for each in self._dice.sample(chosen, len(chosen)):
            width = 128 if each.type is str else 1 if each.type is bool else _BITS.get(each.name, 8)
            if bit and (bit + width > 8 or self._dice.random() < 0.3):
                offset, bit = offset + 1, 0
            places[each.name] = (offset, bit)
            offset, bit = divmod(offset * 8 + bit + width, 8)
        return places, offset + 1

    def program(self, unit: int, personality: Personality) -> bytes:
        """One radio's memory, with tuning of its own around the programming."""
        memory = bytearray(random.Random(unit).randbytes(SIZE))
        memory[8:24] = b"SECRET MAKE R2.0"
        memory[self.start : self.end] = bytes(self.end - self.start)
        for name, (offset, bit) in self.radio.items():
            value = getattr(personality, name) // (self.scale if name == "time_out_s" else 1)
            memory[self.start + offset] |= value << bit
        modes = {mode.number: mode for mode in personality.modes}
        for number in range(1, MODES + 1):
            self._mode(
                memory, self.first_mode + (number - 1) * self.stride, modes.get(number, EspMode(0))
            )
        if self.checksum:
            data = memory[self.start : self.end]
            memory[self.end + 3] = sum(data) % 256 if self.checksum == "sum" else reduce(xor, data)
        return bytes(memory)

    def _mode(self, memory: bytearray, base: int, mode: EspMode) -> None:
        for name, (offset, bit) in self.mode.items():
            if name == "name":
                memory[base + offset : base + offset + 16] = mode.name.ljust(16).encode()
            else:
                memory[base + offset] |= getattr(mode, name) << bit
        for slot in mode.repeaters:
            at = base + self.table + (slot.number - 1) * self.step
            memory[at] = slot.channel
            memory[at + (20 if self.step == 1 else 1)] = slot.interconnect << 3


def _random(kind: Any, dice: random.Random, **given: Any) -> Any:
    flags = {each.name: dice.random() < 0.5 for each in fields(kind) if each.type is bool}
    numbers = {each.name: dice.randint(1, 128) for each in fields(kind) if each.type is int}
    return kind(**flags | numbers | given)


def personality(dice: random.Random) -> Personality:
    """With every field drawn anew, which is the most that a sample can tell."""
    modes = [
        _random(
            EspMode,
            dice,
            number=number,
            name=f"Crew {dice.randrange(999)}",
            area_bit=dice.randint(0, 1),
            home=dice.randint(1, 20),
            repeaters=tuple(
                _random(Slot, dice, number=n) for n in sorted(dice.sample(range(1, 21), 5))
            ),
        )
        for number in range(1, MODES + 1)
    ]
    timers = {"scan_resume_delay_s": dice.randint(0, 9), "scan_revert_weight": dice.randint(1, 8)}
    return _random(
        Personality,
        dice,
        model=MODEL,
        modes=tuple(modes),
        time_out_s=30 * dice.randint(1, 16),
        **timers,
    )


def trial(seed: int, most: int = 40) -> tuple[int, str]:
    """Adds samples until a layout passes its proof; then judges it on 50 more, on other radios."""
    maker, dice, samples = Maker(seed), random.Random(seed), list[Sample]()
    for number in count(1):
        held = personality(dice)
        fresh = Sample(str(number), str(number % 2), maker.program(number % 2, held), held)
        try:
            if (
                len(samples) >= 4
                and not (draft := drafting.draft(samples)).advice
                and not draft.unexplained
            ):
                drafting.prove(layout := layoutfile.parse(draft.toml), samples, [fresh])
                break
        except Unsuitable:
            pass
        if number == most:
            return number, "not learned"
        samples.append(fresh)
    for unit in range(2, 52):
        old, new = personality(dice), personality(dice)
        layout.recognize(before := maker.program(unit, old), MODEL)
        if layout.encode(before, new) != maker.program(unit, new):
            return number, "PROVEN, YET WRONG"
    return number, "right"


def main(layouts: int = 100) -> bool:
    results = [trial(seed) for seed in range(layouts)]
    counts = sorted(number for number, _ in results)
    print(dict(Counter(result for _, result in results)))
    print(
        f"Samples, with the proof's: least {counts[0]}, median {median(counts):g}, most "
        f"{counts[-1]}"
    )
    return any(result != "right" for _, result in results)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
