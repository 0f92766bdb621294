"""Known faults of CHIRP's drivers, which reading back through the same driver cannot show."""

from __future__ import annotations

from typing import Any

_DCS, _INVERTED, _NONE = 0x2800, 0x8000, 0xFFFF


def mended(kind: Any) -> Any:
    if not (kind.__module__.endswith(".tk8102") and hasattr(kind, "_get_tone")):
        return kind

    class Mended(kind):
        """The 2022 release stores inverted DCS 754 as $C9EC, where later ones store $A9EC, and it
        reads a polarity only when both directions have the same code."""

        def set_memory(self, memory: Any) -> None:
            super().set_memory(memory)
            stored = self._memobj.memory[memory.number - 1]
            for name in ("tx_tone", "rx_tone"):
                if (value := int(getattr(stored, name))) & 0xF800 == 0xC800:
                    setattr(stored, name, value & 0x07FF | _DCS | _INVERTED)

        def get_memory(self, number: int) -> Any:
            memory, stored = super().get_memory(number), self._memobj.memory[number - 1]
            values = (int(stored.tx_tone), int(stored.rx_tone))
            memory.dtcs_polarity = "".join("R" if _INVERTED <= v < _NONE else "N" for v in values)
            return memory

    Mended.__name__, Mended.__module__ = kind.__name__, kind.__module__
    return Mended
