"""The next sample to make: one that the rules allow, and that settles the most."""

import string
from collections.abc import Sequence
from itertools import cycle
from random import Random
from typing import Any

from fleet.catalog import RadioModel
from fleet.personality import ALERTS, EspMode, Personality, Slot
from programming.families.esp.driver.arranging import Arrangement, situations
from programming.families.esp.driver.fields import RADIO_FIELDS, fields_of, flatten
from programming.families.esp.maps.examples import surprise
from programming.families.esp.maps.fitting import FOR_LINEAR
from programming.families.esp.maps.places import Key
from sites import bandplan
from sites.numbering import SETS

_DRAWS = 100
_RANGES = {
    "time_out_s": range(30, 481, 30),
    "scan_resume_delay_s": range(10),
    "scan_revert_weight": range(1, 9),
    "scan_interval_delay_s": range(256),
    "ignition_delay_min": range(129),
}
# Each of these means something only while the other is on.
_NEEDS = {name: "scan" for name in RADIO_FIELDS if name.startswith("scan_")}
_NEEDS |= {"scan_interval_delay_s": "scan_interval", "ignition_delay_min": "ignition_sense"}
_ENDS = [bandplan.group_channels(1), list(range(196, 201))]
_FIVES = [*map(bandplan.group_channels, bandplan.GROUPS), *_ENDS, list(range(171, 176))]


def propose(
    model: RadioModel,
    fleet: Sequence[Personality],
    made: Sequence[Personality],
) -> Personality:
    """With every ID and the other fields that the fleet uses; with all, if there is no fleet."""
    drawing = _Drawing(model, fleet, made)
    return max((drawing.personality() for _ in range(_DRAWS)), key=drawing.merit)


class _Drawing:
    def __init__(
        self,
        model: RadioModel,
        fleet: Sequence[Personality],
        made: Sequence[Personality],
    ) -> None:
        self.model, self.fleet, self.made = model, fleet, made
        self.dice = Random(" ".join(each.digest for each in made))
        # An ID with no place would stay in a used radio, which would hear its last owner's calls.
        self.used = {key.field for each in fleet for key in flatten(each)} | {
            name for name in fields_of(model) if not fleet or name.endswith(("_id", "_from", "_to"))
        }
        modes = [mode for each in fleet for mode in each.modes]
        self.conventional = not fleet or any(not each.trunked for each in modes)
        self.unlocked = not fleet or any(not each.busy_lockout for each in modes)
        self.listening = not fleet or any(not each.transmit_id for each in modes)
        self.longest = max((len(each.name) for each in modes), default=8)
        self.listed = max([5, *(len(each.repeaters) for each in modes)])
        self.systems = max([3, *(len({x.repeaters for x in each.modes}) for each in fleet)])
        letters = {*string.ascii_uppercase, *string.digits}.union(*(each.name for each in modes))
        typed = set[str]().union(*(mode.name for each in made for mode in each.modes))
        self.letters, self.new_letters = sorted(letters), sorted(letters - typed)
        self.values = [Arrangement().values(each) for each in made]
        self.met = {x for each in made for x in situations(each, len(model.modes))}

    def _flag(self, name: str, chance: float = 0.5) -> bool:
        return name in self.used and self.dice.random() < chance

    def _number(self, name: str) -> int:
        """First the ends and enough others for a formula. Then the fleet's own, for a table."""
        whole = _RANGES[name]
        seen = [getattr(x, name) for x in self.made if getattr(x, _NEEDS.get(name, name))]
        own = sorted({getattr(each, name) for each in self.fleet} & set(whole))
        new = [x for x in (whole[-1], whole[0], *own, whole[1]) if x not in seen]
        if len(set(seen) - {0}) < FOR_LINEAR:
            return int(
                new[0] if new else self.dice.choice([x for x in whole if x not in seen] or whole)
            )
        return int(min(dict.fromkeys((*own, *seen)), key=seen.count))

    def personality(self) -> Personality:
        own: dict[str, Any] = {}
        for name in (
            each for each in RADIO_FIELDS if own.get(_NEEDS.get(each, ""), each not in _NEEDS)
        ):
            chance = 0.75 if name in _NEEDS.values() else 0.5
            if name in _RANGES:
                own[name] = self._number(name) if name in self.used else 0
            else:
                own[name] = self._flag(name, chance)
        dice, numbers, first = self.dice, self.model.modes, not self.made
        chosen = {n for n in numbers[:4] if dice.random() < 0.8} | {dice.choice(numbers)}
        if first:
            chosen = {*numbers[: max(4, self.systems)], numbers[-1]}
        count = self.systems if first else dice.randint(2, 4)
        systems = [self._system(n if first else None) for n in range(count)]
        letters = list(self.new_letters)
        modes = [
            self._mode(number, *system, letters, first=not at)
            for at, (number, system) in enumerate(zip(sorted(chosen), cycle(systems)))
        ]
        return Personality(self.model.name, tuple(modes), **own)

    def _system(self, end: int | None) -> tuple[int, list[Slot]]:
        dice, slots = self.dice, dict[int, Slot]()
        size = self.listed if end is not None else dice.randint(2, 5)
        rows = [list(SETS)[row::4] for row in dice.sample(range(4), 4)]
        fives = _ENDS[end:][:1] if end is not None else []
        for letters, five in zip(rows, (*fives, *dice.sample(_FIVES, 5)), strict=False):
            for number, channel in zip(SETS[dice.choice(letters)], five, strict=True):
                if len(slots) < size and all(x.channel != channel for x in slots.values()):
                    slots[number] = Slot(number, channel, self._flag("repeater.interconnect"))
        return int(self._flag("mode.area_bit")), [slots[each] for each in sorted(slots)]

    def _mode(
        self, number: int, area_bit: int, slots: list[Slot], letters: list[str], first: bool
    ) -> EspMode:
        dice, home = self.dice, self.dice.choice(slots)
        trunked = not self.conventional or dice.random() < 0.65
        telephone = home.interconnect and self._flag("mode.interconnect")
        ids = iter(dice.sample(range(1, 240), 5))
        own: dict[str, Any] = {"receive_id": next(ids), "transmit_id": next(ids)}
        if telephone or (self.listening and dice.random() < 0.2):
            own["transmit_id"] = own["receive_id"] * telephone
        for role in ("priority_1", "priority_2", "data"):
            own[f"{role}_id"] = next(ids) * self._flag(f"mode.{role}_id", 0.75)
        for block in ("block", "transmit_inhibit"):
            ends = (
                sorted(dice.sample(range(1, 240), 2))
                if self._flag(f"mode.{block}_from", 0.75)
                else (0, 0)
            )
            own[f"{block}_from"], own[f"{block}_to"] = ends
        for prefix in ("", "priority_1_", "priority_2_", "data_", "block_"):
            heard = own.get(f"{prefix}id", own.get(f"{prefix}from", True))
            for alert in (x for x in ALERTS if heard and self._flag(f"mode.{prefix}{x}")):
                own[prefix + alert] = alert != "transpond" or bool(
                    own["transmit_id"] and not telephone
                )
        length = self.longest if first else dice.randint(min(2, self.longest), self.longest)
        name = dice.choice(string.ascii_uppercase) * bool(length)
        name += "".join(
            letters.pop() if letters else dice.choice(self.letters) for _ in range(length - 1)
        )
        return EspMode(
            number,
            name=name.rstrip(),
            area_bit=area_bit,
            home=home.number,
            repeaters=tuple(slots if trunked else [home]),
            trunked=trunked,
            talkaround=not trunked and self._flag("mode.talkaround"),
            busy_lockout=trunked or not self.unlocked or dice.random() < 0.5,
            interconnect=telephone,
            scan=self._flag("mode.scan"),
            **own,
        )

    def merit(self, candidate: Personality) -> tuple[Any, ...]:
        """What belongs to the whole radio is seen only once in a sample, so that is spread best."""
        valid = not candidate.scan or any(each.scan for each in candidate.modes)
        values, columns = [*self.values, Arrangement().values(candidate)], []
        for name in (
            *(x for x in RADIO_FIELDS if x in self.used),
            "mode_count",
            "highest_mode",
            "system_count",
        ):
            held = [
                int(each.get(Key(name), 0)) // (30 if name == "time_out_s" else 1)
                for each in values
            ]
            columns += [
                tuple((x ^ held[0]) >> bit & 1 for x in held)
                for bit in range(max(held).bit_length())
            ]
        new = set(situations(candidate, len(self.model.modes))) - self.met
        balance = sum(surprise(len(each), sum(each)) for each in columns)
        return valid, len(new) + len(set(columns)) + balance / 10
