"""How many proposed samples it takes to learn a secret layout with the habits of real radios.

python -m benchmarks.habits [LAYOUTS]
"""

import binascii
import random
import string
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import fields
from statistics import median
from typing import Any

from fleet import catalog
from fleet.personality import EspMode, Personality, Slot
from programming.families.esp.driver import drafting, layoutfile, proposing
from programming.families.esp.driver.learning import Sample
from programming.writing.driver import Unsuitable

HABITS = ["filler", "count", "bitmap", "inverted", "from zero", "BCD", "synthesizer", "table"]
HABITS += ["flag bitmap", "letters", "copy", "packed", "systems", "negated sum", "wide sum", "CRC"]
MODEL, MODES, SIZE, WRONG = "ESP504", 4, 2048, "PROVEN, YET WRONG"
_LETTERS = string.digits + string.ascii_uppercase + " " + string.ascii_lowercase
_FLAGS = [each.name for each in fields(EspMode) if each.type is bool] + ["area_bit"]
_NUMBERS = [x.name for x in fields(EspMode) if x.type is int and x.name not in (*_FLAGS, "number")]
_SWITCHES = [each.name for each in fields(Personality) if each.type is bool]
_TIMERS = [each.name for each in fields(Personality) if each.type is int]


class Maker:
    """Stands for the maker's software. It shares no code with Fleetplug's layouts."""

    def __init__(self, seed: int, habits: list[str] | None = None) -> None:
        dice = random.Random(seed)
        self.has = set(habits or dice.sample(HABITS, 6))
        self.flags, self.numbers, self.switches = (
            dice.sample(x, len(x)) for x in (_FLAGS, _NUMBERS, _SWITCHES)
        )
        self.inverted = set(dice.sample(_FLAGS + _SWITCHES, 12 * ("inverted" in self.has)))
        self.time_outs = dice.sample(range(16), 16) if "table" in self.has else range(1, 17)
        self.filler = bytes([dice.choice([0xFF, 0xA5]) * ("filler" in self.has)])
        self.order: Any = dice.choice(["big", "little"])
        self.start = dice.randrange(64, 200)

    def _bits(self, record: Any, names: list[str], size: int) -> bytes:
        bits = (bool(getattr(record, x)) != (x in self.inverted) for x in names)
        return sum(bit << at for at, bit in enumerate(bits)).to_bytes(size, "little")

    def _repeaters(self, slots: tuple[Slot, ...]) -> bytes:
        def entry(slot: Slot) -> bytes:
            word = slot.channel
            if "synthesizer" in self.has:
                word = 70_001 + 3 * slot.channel
            elif "BCD" in self.has:
                word = int(str(22_000_25 + 50 * (slot.channel - 1)), 16)
            return word.to_bytes(4, self.order) + bytes(
                [slot.interconnect << 7 | slot.number * ("packed" in self.has)]
            )

        if "packed" in self.has:
            listed = b"".join(map(entry, slots)).ljust(100, self.filler)
        else:
            known = {each.number: entry(each) for each in slots}
            listed = b"".join(known.get(number, self.filler * 5) for number in range(1, 21))
        return bytes([len(slots) * ("count" in self.has)]) + listed

    def _mode(self, mode: EspMode, system: int) -> bytes:
        numbers = {name: getattr(mode, name) for name in self.numbers}
        numbers["home"] -= "from zero" in self.has
        if "BCD" in self.has:
            numbers["home"] = int(str(numbers["home"]), 16)
        name = mode.name.ljust(8).encode()
        if "letters" in self.has:
            name = bytes(map(_LETTERS.index, mode.name)).ljust(8, b"\xfe")
        flags = [x for x in self.flags if x != "scan" or "flag bitmap" not in self.has]
        own = bytes([system]) if "systems" in self.has else self._repeaters(mode.repeaters)
        return bytes([0x5A, *numbers.values()]) + self._bits(mode, flags, 3) + name + own

    def program(self, unit: int, held: Personality) -> bytes:
        timers = {name: getattr(held, name) for name in _TIMERS}
        timers["time_out_s"] = self.time_outs[held.time_out_s // 30 - 1]
        block = self._bits(held, self.switches, 1) + bytes(timers.values())
        block += bytes([len(held.modes) * ("count" in self.has)])
        block += bytes([sum(0x100 >> x.number for x in held.modes) * ("bitmap" in self.has)])
        block += bytes(
            [sum(x.scan << x.number - 1 for x in held.modes) * ("flag bitmap" in self.has)]
        )
        systems = list(dict.fromkeys(each.repeaters for each in held.modes))
        records = {x.number: self._mode(x, systems.index(x.repeaters)) for x in held.modes}
        empty = self.filler * len(records[held.modes[0].number])
        block += b"".join(records.get(number, empty) for number in range(1, MODES + 1))
        if "systems" in self.has:
            block += b"".join(map(self._repeaters, systems)).ljust(101 * MODES, self.filler)
        if "CRC" in self.has:
            block += binascii.crc_hqx(block, 0xFFFF).to_bytes(2, self.order)
        elif "wide sum" in self.has:
            block += ((sum(block) + 0x1234) % 65_536).to_bytes(2, self.order)
        elif "negated sum" in self.has:
            block += bytes([-sum(block) % 256])
        memory = bytearray(random.Random(unit).randbytes(SIZE))
        memory[8:24] = b"SECRET MAKE R3.0"
        for at in (self.start, self.start + 900)[: 1 + ("copy" in self.has)]:
            memory[at : at + len(block)] = block
        return bytes(memory)


def configuration(dice: random.Random) -> Personality:
    """As a dealer's are: one or two sites, a few modes with names, alerts and a priority ID."""
    sites = [
        tuple(Slot(row + 4 * n, group + 30 * n, not n) for n in range(5))
        for row, group in zip(
            dice.sample(range(1, 5), 2), dice.sample(range(1, 21), 2), strict=True
        )
    ]
    modes = []
    for number in range(1, dice.randint(2, MODES + 1)):
        site, own = dice.randrange(2), dice.randint(1, 239)
        flags = {name: dice.random() < 0.5 for name in ("call_light", "horn", "scan")}
        more: Any = {
            "name": f"Van {dice.randrange(99)}",
            "priority_1_id": dice.choice([0, 239]),
        } | flags
        more |= {"home": dice.choice(sites[site]).number, "transmit_id": own, "receive_id": own}
        modes.append(
            EspMode(
                number,
                area_bit=site,
                repeaters=sites[site],
                trunked=True,
                busy_lockout=True,
                **more,
            )
        )
    scan: Any = {"scan": True, "scan_resume_delay_s": 3, "scan_revert_weight": 1}
    scan = scan if any(each.scan for each in modes) else {}
    return Personality(MODEL, tuple(modes), time_out_s=dice.choice([60, 180]), **scan)


def trial(seed: int, most: int = 24) -> tuple[int, str]:
    """Makes proposed samples until one proves the layout; then judges it on 50 other radios."""
    maker, dice, samples, draft = Maker(seed), random.Random(seed), list[Sample](), None
    fleet, why = [configuration(dice) for _ in range(50)], ""
    for number in range(1, most + 1):
        made = [each.personality for each in samples]
        held = proposing.propose(catalog.BUILT_IN[MODEL], fleet, made)
        fresh = Sample(str(number), str(number % 2), maker.program(number % 2, held), held)
        try:
            if draft and not (draft.unsettled or draft.unexplained):
                drafting.prove(layout := layoutfile.parse(draft.toml), samples, [fresh])
                break
        except Unsuitable as problem:
            why = str(problem)
        samples.append(fresh)
        draft = drafting.draft(samples) if number > 3 else None
    else:
        return most, f"not learned: {(draft and (draft.unsettled or draft.unexplained[:9])) or why}"
    for unit, held in enumerate(fleet, 2):
        try:
            if layout.encode(maker.program(unit, fleet[unit - 3]), held) != maker.program(
                unit, held
            ):
                return number, WRONG
        except Unsuitable as refusal:
            return number, f"refuses: {refusal}"
    return number, "right"


def main(layouts: int = 100) -> bool:
    with ProcessPoolExecutor() as pool:
        results = list(pool.map(trial, range(layouts)))
    for seed, (number, result) in enumerate(results):
        if result != "right":
            print(seed, sorted(Maker(seed).has), number, result)
    counts = sorted(number for number, _ in results)
    print(dict(Counter(result.partition(":")[0] for _, result in results)))
    print(f"With the proof's: least {counts[0]}, median {median(counts):g}, most {counts[-1]}")
    return any(result == WRONG for _, result in results)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
