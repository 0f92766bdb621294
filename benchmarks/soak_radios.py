"""The soak's radios: how each is changed, and what its memory then has to be.

The judges use none of the drivers' code. An ESP is judged by address, and the others by images
that CHIRP alone has found right.
"""

import json
import random
from abc import ABC, abstractmethod
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks import chirp_alone
from benchmarks.chirp_images import only_the_tone, take_on
from benchmarks.chirp_jobs import attend, change_a_tone
from programming.families.chirp import images, process
from programming.families.chirp.simulators.yaesu import ByHand
from programming.running.states import Action
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty, Glitch
from programming.simulators.wire import TcpWire

# One model of each family of simulators, by the name of CHIRP's image.
CHIRP_FAMILIES = [
    *("Baofeng_BF-888", "Baofeng_BF-T1", "Retevis_RT647", "Retevis_RT22", "Radioddity_R2"),
    *("Radtel_RT-470", "Retevis_RT87", "TYT_TH9000_144", "Anysecu_WP-9900", "Baofeng_UV-5R"),
    *("BTECH_UV-5X3", "Kenwood_TK-278", "Kenwood_TK-760G", "Kenwood_TK-280", "Kenwood_TK-3140K"),
    *("Kenwood_TK-3180K2", "Kenwood_TK-7160K", "Kenwood_TK-890", "Kenwood_NX-800"),
    *("Kenwood_TK-8102", "Kenwood_TK-8180", "Icom_IC-2100H", "Yaesu_FT-60"),
]


class Unit(ABC):
    model: str
    radio: Any  # The simulator.
    changing_cell: int  # Every update changes it.
    stores: int  # How many pieces an update is written in.
    traffic: dict[bool, int]  # The characters of an update, to the radio and from it.
    size: int | None = None  # Of what its driver reads, if the image is longer.
    write_command = b""

    def __init__(self, serial: str, *, fast: bool = False, timeout_ms: int = 1500) -> None:
        from programming.models import Bench, Port

        self.serial, self.wire = serial, TcpWire(self.radio, 0)
        self.port = Port(bench=Bench.here(), name=serial, url=self.wire.url, fast=fast)
        self.port.timeout_ms = timeout_ms
        self.port.save()

    def program(self) -> Any:
        from fleet.models import Radio
        from programming.models import Task
        from programming.running import jobs

        task = Task(radio=Radio.objects.get(serial=self.serial), port=self.port)
        attend(task := jobs.start(Action.PROGRAM, [task]).tasks.get(), self.radio)
        return task

    def is_in(self, stored: bytes, before: Any) -> bool:
        """Whether a stored image has all that `image` gave."""
        return bool(stored == before[: self.size])

    @abstractmethod
    def prepare(self) -> None: ...

    @abstractmethod
    def edit(self, dice: random.Random) -> None:
        """Changes its records, so that it needs an update."""

    @abstractmethod
    def is_right(self) -> bool:
        """Whether every byte is as the last edit asks."""

    @abstractmethod
    def toggle_firmware(self) -> None: ...

    @abstractmethod
    def stranger(self) -> Any:
        """Another radio of its model."""

    @abstractmethod
    def image(self) -> bytes: ...


class Esp(Unit):
    model, changing_cell, stores, write_command = "ESP520", 0x107, 4, b"pe"
    traffic = {True: 400, False: 5000}

    def __init__(self, home: int) -> None:
        self.radio, self.home, self.ids = models.make(self.model, home), home, [1, 2, 3, 4]
        self.factory = self._outside()
        super().__init__(f"E{home}", fast=home % 3 > 0)

    def _outside(self) -> bytes:
        return bytes(self.radio.memory[:0x100] + self.radio.memory[0x6A5:])

    def prepare(self) -> None:
        from fleet.fleetfile.load import load

        groups = [{"name": f"G{n}", "site": "S", "home": self.home, "id": n} for n in self.ids]
        modes = [{"number": n, "talk_group": f"G{n}"} for n in self.ids]
        own = {"name": "C", "model": self.model, "coverage_area": "A", "modes": modes}
        own["radios"] = [{"serial": self.serial}]
        repeaters = [{"number": n, "channel": n} for n in range(1, 21)]
        fleet = {
            "format": 1,
            "sites": [{"name": "S", "area_bit": 0, "repeaters": repeaters}],
            "coverage_areas": [{"name": "A", "sites": ["S"]}],
            "customers": [{"name": self.serial, "talk_groups": groups, "configurations": [own]}],
        }
        load(json.dumps(fleet).encode(), "soak")

    def edit(self, dice: random.Random) -> None:
        from fleet.models import TalkGroup
        from records.models import save_together

        self.ids = dice.sample([each for each in range(1, 240) if each not in self.ids], 4)
        groups = list(TalkGroup.objects.filter(customer__name=self.serial).order_by("name"))
        for group, number in zip(groups, self.ids, strict=True):
            group.group_id = number
        save_together(groups)

    def is_right(self) -> bool:
        held = [self.radio.memory[0x107 + 72 * n : 0x109 + 72 * n] for n in range(4)]
        return held == [bytes([x, x]) for x in self.ids] and self._outside() == self.factory

    def toggle_firmware(self) -> None:
        self.radio.memory[3] ^= 1

    def stranger(self) -> Any:
        return models.make(self.model, 10_000 + self.home)

    def image(self) -> bytes:
        return bytes(self.radio.memory)


class Cloned(Unit):
    """A real radio's image, in which one channel goes back and forth between two tones."""

    def __init__(self, chirp: process.Chirp, path: Path) -> None:
        self.chirp, self.path = chirp, path
        opened = images.open_file(chirp, path.read_bytes())
        self.model, self.header, image = opened.personality.model, opened.header, opened.image
        self.module = self.header["driver"].partition(":")[0]
        if isinstance(models.make(self.model, image=image), ByHand):
            image = chirp_alone.sealed(chirp.python, self.module, path.read_bytes())
        self.radio = models.make(self.model, image=image)
        if len(image) - self.radio.facts.size in (8, 16):
            self.size = self.radio.facts.size
        self.wanted: dict[str, bytes] = {}
        super().__init__(path.stem)

    def prepare(self) -> None:
        from fleet.models import Channel, Radio

        place, _ = change_a_tone(configuration := take_on(self.path))
        Radio(configuration=configuration, serial=self.serial).save()
        self.channel = Channel.objects.get(customer=configuration.customer, name="Changed")
        original, memories = self.image(), []
        for tone in ("100.0", "151.4"):
            self._set_tone(tone)
            counters = {way: Glitch(way, skip=10**9) for way in (True, False)}
            self.wire.device = Faulty(self.radio, Faults(glitches=list(counters.values())))
            stores, task = self.radio.writes, self.program()
            files = (images.as_file(each, self.header) for each in (original, self.image()))
            old, new = chirp_alone.show(self.chirp.python, self.module, *files)
            assert not only_the_tone(old, new, place, tone), (self.model, task.message)
            self.wanted[tone], self.stores = self.image(), self.radio.writes - stores
            memories.append(bytes(self.radio.memory))
        self.traffic = {way: 10**9 - each.skip for way, each in counters.items()}
        self.changing_cell = next(at for at, x in enumerate(memories[0]) if x != memories[1][at])

    def _set_tone(self, tone: str) -> None:
        self.channel.rx_tone = self.channel.tx_tone = tone
        self.channel.save()

    def edit(self, dice: random.Random) -> None:
        self._set_tone(next(each for each in self.wanted if each != self.channel.rx_tone))

    def is_right(self) -> bool:
        return self.image() == self.wanted[self.channel.rx_tone]

    def toggle_firmware(self) -> None:
        """The end of what it says of itself. A Yaesu says nothing, but has it in its memory."""
        radio = self.radio
        if isinstance(radio, ByHand):
            radio.memory[4] ^= 1
            return
        opening = list(radio.facts.opening)
        if radio.facts.identity and not opening:
            radio.facts = replace(radio.facts, identity=_flipped(radio.facts.identity))
        elif not all(reply for _, reply in opening):
            radio.identity = _flipped(radio.identity)
        else:
            longest = max(opening, key=lambda step: len(step[1]))
            opening[opening.index(longest)] = (longest[0], _flipped(longest[1]))
            radio.facts = replace(radio.facts, opening=tuple(opening))

    def stranger(self) -> Any:
        other = models.make(self.model, image=self.image())
        other.memory[self.changing_cell - 1] ^= 0x10
        return other

    def image(self) -> bytes:
        return bytes(self.radio.image)


def _flipped(text: bytes) -> bytes:
    return text[:-1] + bytes([text[-1] ^ 1])
