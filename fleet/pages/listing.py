"""A personality's channels or modes, in words for a page or for paper."""

from typing import NamedTuple

from fleet import catalog
from fleet.catalog import RadioModel
from fleet.personality import ALERTS, AnalogMode, EspMode, Personality
from records.frequencies import megahertz


class Line(NamedTuple):
    place: str
    name: str
    receive: str
    transmit: str
    options: str


def lines(personality: Personality) -> list[Line]:
    in_watts = any(each.power_w for each in personality.channels)
    model = catalog.find(personality.model) if in_watts else None
    return [*map(_trunked, personality.modes), *(_analog(x, model) for x in personality.channels)]


def _power(mode: AnalogMode, model: RadioModel | None) -> str:
    """What the radio sends, which may not be what was asked for."""
    if not mode.power_w:
        return f"{'high' if mode.high_power else 'low'} power"
    level = model and model.nearest_watts(mode.power_w)
    return f"{level:g} W" if level else f"the power nearest to {mode.power_w:g} W"


def _with_tone(hertz: int, tone: str) -> str:
    return megahertz(hertz) + f", tone {tone}" * bool(tone)


def _analog(mode: AnalogMode, model: RadioModel | None) -> Line:
    power = _power(mode, model)
    options = ["wide" if mode.wide else "narrow", power * bool(mode.tx_hz), "scan" * mode.scan]
    return Line(
        f"{mode.zone}:{mode.number}" if mode.zone else str(mode.number),
        mode.channel or mode.name,
        _with_tone(mode.rx_hz, mode.rx_tone),
        _with_tone(mode.tx_hz, mode.tx_tone) if mode.tx_hz else "Receive only",
        ", ".join(filter(None, options)),
    )


def _trunked(mode: EspMode) -> Line:
    def heard(words: str, number: object, prefix: str) -> str:
        alerts = [x.replace("_", " ") for x in ALERTS if getattr(mode, prefix + x, False)]
        return f"{words} {number}" + f" ({', '.join(alerts)})" * bool(alerts) if number else ""

    options = [
        heard("priority 1", mode.priority_1_id, "priority_1_"),
        heard("priority 2", mode.priority_2_id, "priority_2_"),
        heard("data", mode.data_id, "data_"),
        heard("block", mode.block_from and f"{mode.block_from}-{mode.block_to}", "block_"),
        "scan" * mode.scan,
        "conventional" * (not mode.trunked),
        "talkaround" * mode.talkaround,
    ]
    return Line(
        str(mode.number),
        mode.name,
        f"{mode.site}, home {mode.home}, {heard('ID', mode.receive_id, '')}".removeprefix(", "),
        f"ID {mode.transmit_id}" if mode.transmit_id else "Receive only",
        ", ".join(filter(None, options)),
    )
