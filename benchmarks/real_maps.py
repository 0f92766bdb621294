"""Learns the memory maps of real radios, with CHIRP's drivers standing in for the makers' software.

    FLEETPLUG_CHIRP_PYTHON=... python -m benchmarks.real_maps CHIRP/tests/images [NAME...]

The learner sees only images and values. Once a map has reproduced a fresh sample, it has to make 50
unseen images byte for byte.
"""

import json
import os
import random
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from itertools import count, cycle, islice
from pathlib import Path
from statistics import median
from typing import Any

from programming.families.esp.maps import search
from programming.families.esp.maps.examples import Example
from programming.families.esp.maps.fitting import Field
from programming.families.esp.maps.memory_map import Groups, MemoryMap
from programming.families.esp.maps.places import Key

TRIES, UNSEEN, CHANNELS = (6, 9, 12, 16, 23), 50, 200  # With the proof's, 24 at most.
WRONG = "PROVEN, YET WRONG"


class Unusable(Exception):
    pass


@cache
def _maker() -> Any:
    command = [os.environ["FLEETPLUG_CHIRP_PYTHON"], Path(__file__).with_name("chirp_maker.py")]
    pipes: Any = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    return subprocess.Popen(command, text=True, stderr=subprocess.DEVNULL, **pipes)


def ask(**request: Any) -> Any:
    print(json.dumps(request), file=_maker().stdin, flush=True)
    if "failure" in (answer := json.loads(_maker().stdout.readline())):
        raise Unusable(answer["failure"])
    return answer


def examples(facts: Any, dice: random.Random, proposed: bool) -> Iterator[Example]:
    """As in Fleetplug's proposals, the first have every slot, both end channels, each letter."""
    ends, letters = [1, CHANNELS] * proposed, facts["letters"]
    unused = list(letters) * proposed
    most = facts["slots"]
    for number in count():
        slots = {}
        share = (dice.uniform(0.6, 0.95) if number else 1) if proposed else dice.random()
        # The second lacks the first slot, which is often special, and the third has none.
        first, last = 1 + (proposed and number == 1), most - number % 4 * proposed
        last *= not (proposed and number == 2)
        for slot in (n for n in range(first, last + 1) if dice.random() < share):
            own: dict[str, Any] = {flag: dice.randint(0, 1) for flag in facts["flags"]}
            own["channel"] = ends.pop() if ends else dice.randint(1, CHANNELS)
            if length := facts["length"] and dice.randint(1, facts["length"]):
                own["name"] = "".join(
                    unused.pop() if unused else dice.choice(letters) for _ in range(length)
                )
            slots[slot] = own
        values = {
            Key(f"slot.{x}", n): v
            for n, own in slots.items()
            for x, v in (own | {"used": 1}).items()
        }
        values |= {Key("slot.length", n): len(own.get("name", "")) for n, own in slots.items()}
        values |= {Key("count"): len(slots), Key("highest"): max(slots, default=0)}
        image = bytes.fromhex(ask(slots=slots)["image"])
        yield Example("", image, {key: value for key, value in values.items() if value})


def made(memory_map: MemoryMap, start: Example, wanted: Example) -> bytes | None:
    """None if the map refuses."""
    image = memory_map.seal(memory_map.write(start.image, wanted.values))
    return None if any(memory_map.misfits(memory_map.read(image), wanted.values)) else image


def _verdict(memory_map: MemoryMap, start: Example, wanted: Example) -> str:
    if (image := made(memory_map, start, wanted)) is not None:
        return "right" if image == wanted.image else "wrong"
    written = memory_map.write(start.image, wanted.values)
    return next(memory_map.misfits(memory_map.read(bytes(written)), wanted.values)).field


def trial(path: Path) -> tuple[str, str, int, str]:
    """The driver's module, the result, the number of samples and a reason."""
    try:
        facts, dice = ask(open=str(path)), random.Random(path.name)
        return facts["module"], *_learn(facts, dice)
    except Unusable as problem:
        return "", "cannot stand in", 0, str(problem)[:80]


def _learn(facts: Any, dice: random.Random) -> tuple[str, int, str]:
    fields = {f"slot.{flag}": Field(1) for flag in facts["flags"]} | {
        "slot.channel": Field(CHANNELS)
    }
    fields |= dict.fromkeys(("count", "highest"), Field(facts["slots"], derived=True))
    if facts["length"]:
        fields["slot.name"] = Field(facts["length"], is_text=True)
        fields["slot.length"] = Field(facts["length"], derived=True)
    source, samples = examples(facts, dice, proposed=True), list[Example]()
    for tried in TRIES:
        samples += islice(source, tried + 1 - len(samples))
        if len({len(each.image) for each in samples}) > 1:
            return "not learned", tried, "the image changes its size"
        found = search.learn(samples[:-1], fields, Groups({"slot": facts["slots"]}))
        if found.complete and made(found.memory_map, samples[0], samples[-1]) == samples[-1].image:
            break
    else:
        open_fields = sorted({*found.missing, *found.ambiguous})
        return "not learned", tried + 1, " ".join(open_fields) or "bytes are unexplained"
    unseen = zip(cycle(samples), islice(examples(facts, dice, proposed=False), UNSEEN))
    results = Counter(_verdict(found.memory_map, *each) for each in unseen)
    result = (
        WRONG if results["wrong"] else "refuses some" if results["right"] < UNSEEN else "learned"
    )
    return result, tried + 1, "" if result == "learned" else str(dict(results))


def main(folder: str, *names: str) -> int:
    paths = [
        x
        for x in sorted(Path(folder).glob("*.img"))
        if not names or any(n in x.name for n in names)
    ]
    with ProcessPoolExecutor() as pool:
        rows = []
        for path, row in zip(paths, pool.map(trial, paths), strict=True):
            print(path.stem, *row, sep="\t", flush=True)
            rows.append(row)
    print(dict(Counter(result for _, result, _, _ in rows)))
    print(Counter(why for _, result, _, why in rows if result == "not learned").most_common())
    if learned := [row for row in rows if row[1] == "learned"]:
        modules, counts = {row[0] for row in learned}, [row[2] for row in learned]
        print(f"From {len(modules)} drivers, in a median of {median(counts):g} samples.")
    return any(result == WRONG for _, result, _, _ in rows)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
