"""A driver of CHIRP's, standing in for a maker's software. It runs in CHIRP's Python.

Given an image, it prints what the driver can vary. Then it reads lists of channels, and prints the
image for each. It has none of Fleetplug's code.
"""

import builtins
import importlib
import json
import logging
import pkgutil
import string
import sys
import warnings
from contextlib import suppress

builtins._ = str
logging.disable(logging.CRITICAL)
warnings.simplefilter("ignore")

from chirp import chirp_common, directory, drivers  # noqa: E402

MOST_SLOTS, CHANNELS = 12, 200
PLACES_MHZ = (146, 446, 156, 464, 410, 224, 52, 29, 42, 72, 927, 1290)


class Maker:
    def __init__(self, path):
        self.radio = directory.get_radio_by_image(path)
        zones = self.radio.get_sub_devices() if self.radio.get_features().has_sub_devices else []
        self.zone = (zones or [self.radio])[0]
        self.features = features = self.zone.get_features()
        low, high = features.memory_bounds
        self.numbers = list(range(max(low, 1), high + 1))[:MOST_SLOTS]
        self.levels = sorted(features.valid_power_levels or [], key=float)
        self.flags, self.length = [], 0
        self.letters = [
            x for x in string.ascii_uppercase + string.digits if x in features.valid_characters
        ]
        for grid, base in self.grids():
            self.grid, self.base = grid, base
            if all(self.keeps({"channel": n}) for n in (1, 2, 78, CHANNELS)):
                break
        else:
            raise ValueError("its channels are fixed")
        for flag in ("wide", "high", "scan"):
            self.flags.append(flag)
            if not all(self.keeps({flag: value}) for value in (0, 1)):
                self.flags.pop()
        longest = min(features.valid_name_length, 16) * bool(features.has_name and self.letters)
        for length in range(longest, -1, -1):
            self.length = length
            if not length or self.keeps({"name": "".join(self.letters)[:length]}):
                break
        for number in self.numbers:
            self.zone.set_memory(self.memory(number, {}))
        for number in self.numbers:
            with suppress(Exception):
                self.zone.erase_memory(number)
        self.blank = self.image()

    def grids(self):
        for grid in (5_000, 12_500):
            for hertz in (mhz * 10**6 for mhz in PLACES_MHZ):
                if any(
                    a <= hertz and hertz + CHANNELS * grid < b for a, b in self.features.valid_bands
                ):
                    yield grid, hertz

    def memory(self, number, values):
        memory = chirp_common.Memory(number)
        memory.freq, memory.offset = self.base + self.grid * values.get("channel", 1), 0
        memory.tuning_step, memory.name = self.grid / 1000, values.get("name", "")
        plain = "FM" if "FM" in self.features.valid_modes else "NFM"
        memory.mode = ("FM" if values.get("wide") else "NFM") if "wide" in self.flags else plain
        memory.power = self.levels[-bool(values.get("high"))] if self.levels else None
        memory.skip = "S" if "scan" in self.flags and not values.get("scan") else ""
        return memory

    def keeps(self, values):
        """Whether the driver reads back what it was given."""
        given = self.memory(self.numbers[-1], values)
        try:
            self.zone.set_memory(given.dupe())
            held = self.zone.get_memory(given.number)
        except Exception:
            return False
        names = {"channel": "freq", "wide": "mode", "high": "power", "scan": "skip", "name": "name"}
        has_levels = "high" not in values or len(set(map(str, self.levels))) > 1
        return has_levels and all(
            str(getattr(held, names[x])).rstrip() == str(getattr(given, names[x])) for x in values
        )

    def image(self):
        return bytes(self.radio.get_mmap().get_byte_compatible().get_packed())

    def program(self, slots):
        self.radio.get_mmap()._data[:] = type(self.radio.get_mmap())(self.blank)._data
        for slot, values in slots.items():
            self.zone.set_memory(self.memory(self.numbers[int(slot) - 1], values))
        return self.image()


if __name__ == "__main__":
    out, sys.stdout = sys.stdout, sys.stderr

    def tell(**message):
        print(json.dumps(message), file=out, flush=True)

    for module in pkgutil.iter_modules(drivers.__path__):
        with suppress(Exception):
            importlib.import_module(f"chirp.drivers.{module.name}")
    for line in sys.stdin:
        request = json.loads(line)
        try:
            if "open" in request:
                maker = Maker(request["open"])
                kind = type(maker.radio)
                module = next(x for x in kind.__mro__ if "drivers" in x.__module__).__module__
                facts = {"flags": maker.flags, "length": maker.length, "letters": maker.letters}
                tell(slots=len(maker.numbers), module=module, **facts)
            else:
                tell(image=maker.program(request["slots"]).hex())
        except Exception as failure:
            tell(failure=str(failure) or type(failure).__name__)
