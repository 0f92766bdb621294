"""Mendings for drivers whose setter does not store what their getter reads."""

from __future__ import annotations

import sys
from typing import Any

from .kenwood import Mending


def _level(rig: Any, memory: Any, levels: Any = None) -> int:
    names = [str(each) for each in levels or rig.get_features().valid_power_levels]
    return names.index(str(memory.power)) if str(memory.power) in names else 0


class Rt87(Mending):
    """It stores the scrambler's code as it is shown, which is one more than is meant."""

    def set_memory(self, memory: Any) -> None:
        super().set_memory(memory)
        for option in memory.extra:
            if option.get_name() == "scrambler" and not memory.empty:
                self._get_memobjs(memory.number)[0].scrambler = int(option.value) - 1


class Rt21(Mending):
    """Some models keep settings in the last bytes of their channels, which clearing one erases."""

    def set_memory(self, memory: Any) -> None:
        if not (memory.empty and self.MODEL in ("RB89", "RT86S")):
            super().set_memory(memory)
            return
        stored = self._memobj.memory[memory.number - 1]
        reserved = stored.reserved.get_raw()
        super().set_memory(memory)
        stored.reserved.set_raw(reserved)


class Tk8160(Mending):
    """It knows high power only by the watts of the family's first model."""

    def set_memory(self, memory: Any) -> None:
        levels = sys.modules[type(self).__module__].POWER_LEVELS
        memory = memory.dupe()
        memory.power = levels[_level(self, memory, levels)]
        super().set_memory(memory)


class Ip620(Mending):
    """It stores high power as low."""

    def set_memory(self, memory: Any) -> None:
        super().set_memory(memory)
        if not memory.empty:
            self._memobj.memory[memory.number - 1].power = _level(self, memory)


class X3Plus(Mending):
    """It does not store the power at all."""

    def set_memory(self, memory: Any) -> None:
        super().set_memory(memory)
        if not memory.empty:
            self._memobj.memory[memory.number - 1].highpower = _level(self, memory)


class ThreeWidths(Mending):
    """It calls 25 kHz WFM, which elsewhere is broadcast radio, and stores FM as 20 kHz."""

    def get_features(self) -> Any:
        features = super().get_features()
        if "WFM" in features.valid_modes:
            vars(features)["wide_mode"] = "WFM"
        return features


class Tdm11(Mending):
    """It would put the time into the image as it uploads."""

    def _encode_current_time(self) -> list[int]:
        return [int(each) for each in self._memobj.progtime.time]
