"""The ways in which a memory may arrange an ESP's modes and repeaters, as a map's values."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from fleet.personality import Personality
from programming.families.esp.driver.fields import FIELDS, assemble, flatten
from programming.families.esp.maps.fitting import Field
from programming.families.esp.maps.memory_map import Groups, Values
from programming.families.esp.maps.places import Key, Value

NAME_LENGTH, SLOTS = 16, 20
_MOST = {"time_out_s": 480, "scan_resume_delay_s": 9, "scan_revert_weight": 8}
_MOST |= {"mode.home": 20, "mode.area_bit": 1, "mode.name": NAME_LENGTH}
# What a memory may store beside the personality's own fields.
DERIVED = {
    **dict.fromkeys(("mode_count", "highest_mode", "system_count", "mode.name_length"), 20),
    **dict.fromkeys(("mode.repeater_count", "system.repeater_count", "mode.system"), 20),
    "repeater.number": 20,
    "system.area_bit": 1,
    "slot.interconnect": 1,
}
# An ID of 0 is none, which a memory may mark in a way of its own.
OPTIONAL = [x for x in FIELDS if x.endswith(("_id", "_from", "_to")) and x != "mode.receive_id"]
SITUATIONS = ["an unused mode", "mode 1 unused", "a gap between modes"]
SITUATIONS += ["two modes on one system", "a gap between repeater numbers"]
SITUATIONS += ["one system under both area bits"]
SITUATIONS += [f"no {name}" for name in OPTIONAL]


class Arrangement(NamedTuple):
    packed: bool = False  # Repeaters are listed one after another, not placed by their numbers.
    systems: bool = False  # They stand in a table that modes point into, in the order of first use.

    @property
    def owner(self) -> str:
        return "system" if self.systems else "mode"

    def groups(self, modes: int, systems: int = 0, listed: int = SLOTS) -> Groups:
        """A packed list's "slot" group goes by repeater number, as a bitmap beside it would."""
        counts = {"mode": modes} | ({"system": systems} if self.systems else {})
        counts |= {"repeater": listed, "slot": SLOTS} if self.packed else {"repeater": SLOTS}
        return Groups(counts, {x: self.owner for x in ("repeater", "slot") if x in counts})

    def fields(self) -> dict[str, Field]:
        found = {
            name: Field(1 if kind is bool else _MOST.get(name, 255), is_text=kind is str)
            for name, kind in FIELDS.items()
        }
        found["time_out_s"] = Field(480, unit=30)
        names = ["mode_count", "highest_mode", f"{self.owner}.repeater_count", "mode.name_length"]
        names += ["system_count", "mode.system", "system.area_bit"] * self.systems
        names += ["repeater.number", "slot.interconnect"] * self.packed
        found |= {name: Field(DERIVED[name], derived=name != "mode.system") for name in names}
        either = ["mode.area_bit"] * self.systems + ["repeater.interconnect"] * self.packed
        return found | {name: Field(1, derived=True) for name in either}

    def values(self, personality: Personality) -> dict[Key, Value]:
        modes = personality.modes
        found = {k: v for k, v in flatten(personality).items() if k.group != "repeater"}
        systems = list(dict.fromkeys((each.area_bit, each.repeaters) for each in modes))
        found[Key("mode_count")], found[Key("system_count")] = len(modes), len(systems)
        found[Key("highest_mode")] = max((each.number for each in modes), default=0)
        for mode in modes:
            system = systems.index((mode.area_bit, mode.repeaters)) + 1
            at = system if self.systems else mode.number
            found |= {Key("mode.used", mode.number): 1, Key("mode.system", mode.number): system}
            found[Key("mode.name_length", mode.number)] = len(mode.name)
            found |= {
                Key(f"{self.owner}.used", at): 1,
                Key("system.area_bit", system): mode.area_bit,
            }
            found[Key(f"{self.owner}.repeater_count", at)] = len(mode.repeaters)
            for place, slot in enumerate(mode.repeaters, 1):
                inner = place if self.packed else slot.number
                own = {"used": 1, **vars(slot)}
                found |= {Key(f"repeater.{x}", at, inner): value for x, value in own.items()}
                found |= {
                    Key(f"slot.{x}", at, slot.number): own[x] for x in ("used", "interconnect")
                }
        return {key: value for key, value in found.items() if value}

    def personality(self, model: str, values: Values) -> Personality:
        """The inverse of `values`."""
        lists: dict[int, dict[int, dict[str, Value]]] = defaultdict(lambda: defaultdict(dict))
        for key, value in values.items():
            if key.group == "repeater" and key.field in (*FIELDS, "repeater.number"):
                lists[key.mode][key.repeater][key.field] = value
        own = {k: v for k, v in values.items() if k.field in FIELDS and k.group != "repeater"}
        for number in {key.mode for key in own if key.mode}.union(() if self.systems else lists):
            at = int(values.get(Key("mode.system", number), 0)) if self.systems else number
            own.setdefault(Key("mode.area_bit", number), values.get(Key("system.area_bit", at), 0))
            marked = [n for n in range(1, SLOTS + 1) if Key("slot.used", at, n) in values]
            for inner, held in lists[at].items():
                slot = int(
                    held.get("repeater.number", dict(enumerate(marked, 1)).get(inner, inner))
                )
                flag = {"repeater.interconnect": values.get(Key("slot.interconnect", at, slot), 0)}
                own |= {Key(x, number, slot): v for x, v in (flag | held).items() if x in FIELDS}
        return assemble(model, own)


ARRANGEMENTS = [
    Arrangement(packed, systems) for systems in (False, True) for packed in (False, True)
]


def situations(personality: Personality, modes: int) -> Iterator[str]:
    """Those of SITUATIONS that it is in. A learned layout refuses one that no sample showed."""
    numbers = [each.number for each in personality.modes]
    systems: Mapping[object, int] = {each.repeaters: each.area_bit for each in personality.modes}
    tests = [
        len(numbers) < modes,
        1 not in numbers,
        max(numbers, default=0) > len(numbers),
        len(systems) < len(numbers),
        any(x.repeaters and x.repeaters[-1].number > len(x.repeaters) for x in personality.modes),
        any(systems[each.repeaters] != each.area_bit for each in personality.modes),
        *(not all(getattr(x, name[5:]) for x in personality.modes) for name in OPTIONAL),
    ]
    return (name for name, holds in zip(SITUATIONS, tests, strict=True) if holds)
