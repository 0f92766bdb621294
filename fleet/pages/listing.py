"""A personality's channels or modes, in words for a page or for paper."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fleet import catalog
from fleet.catalog import RadioModel
from fleet.personality import ALERTS, AnalogMode, DmrMode, EspMode, Personality
from fleet.settings.guarding import concealed
from fleet.values import dmr, zones
from records.findings import listing
from records.frequencies import megahertz


class Line(NamedTuple):
    place: str
    name: str
    receive: str
    transmit: str
    options: str
    zone: str = ""  # Or its banks, in words.

    @property
    def number(self) -> str:
        """For where its zone stands above it."""
        return self.place.rpartition(":")[2] if self.zone else self.place


def lines(personality: Personality) -> list[Line]:
    in_watts = any(each.power_w for each in personality.channels)
    model = catalog.find(personality.model) if in_watts else None
    names = personality.zone_labels or personality.zones
    banked = any(each.banks for each in personality.channels)
    groups = {x.number: x.name for x in personality.contacts if not x.private}
    analog = (
        _channel(x, model, groups)._replace(zone=_zone(x, names, banked=banked))
        for x in in_order(personality)
    )
    return [*map(_trunked, personality.modes), *analog]


def in_order(personality: Personality) -> list[AnalogMode]:
    return sorted(personality.channels, key=lambda each: zones.order(each.zone, each.number))


def _zone(mode: AnalogMode, names: Sequence[str], *, banked: bool) -> str:
    if not names:
        return ""
    noun = "Bank" if banked else "Zone"
    numbers = zones.parse_banks(mode.banks) if banked else [zones.position(mode.zone) or 1]
    titles = {f"{noun} {n}": names[n - 1] for n in numbers}
    named = (title if name in ("", title) else f"{title}: {name}" for title, name in titles.items())
    return listing(named) or "No bank is chosen for these"


def _power(mode: AnalogMode, model: RadioModel | None) -> str:
    """What the radio sends, which may not be what was asked for."""
    if not mode.power_w:
        return f"{'high' if mode.high_power else 'low'} power"
    level = model and model.nearest_watts(mode.power_w)
    return f"{level:g} W" if level else f"the power nearest to {mode.power_w:g} W"


def _with_tone(hertz: int, tone: str) -> str:
    return megahertz(hertz) + f", tone {tone}" * bool(tone)


def _channel(mode: AnalogMode, model: RadioModel | None, groups: dict[int, str]) -> Line:
    line = _analog(mode, model)
    if not isinstance(mode, DmrMode):
        return line
    own, *others = (f"{groups.get(x, 'ID')} ({x})" for x in (mode.group, *mode.hears))
    options = [f"color code {mode.color_code}", f"slot {mode.slot}", f"talk group {own}"]
    options += [f"also hears {listing(others, 64)}"] if others else []
    admit = {dmr.ALWAYS: "transmits over others", dmr.CHANNEL_FREE: "waits for a free channel"}
    options += [admit[mode.admit]] if mode.admit in admit else []
    return line._replace(options=line.options.replace("narrow", ", ".join(["DMR", *options]), 1))


def _analog(mode: AnalogMode, model: RadioModel | None) -> Line:
    power = _power(mode, model)
    options = [
        mode.other,
        "wide" if mode.wide else "narrow",
        power * bool(mode.tx_hz),
        "scan" * mode.scan,
    ]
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


class Compared(NamedTuple):
    """One position of a radio: what it holds, and what it should. Each with its details."""

    holds: tuple[Line, str] | None
    should: tuple[Line, str] | None
    right: bool

    @property
    def zone(self) -> str:
        shown = self.should or self.holds
        return shown[0].zone if shown else ""


def compared(held: Personality | None, wanted: Personality | None) -> list[Compared]:
    """A position is right by the same values that make up a radio's status."""
    holds, should = _by_place(held), _by_place(wanted)
    return [
        Compared(
            holds[place][1:] if place in holds else None,
            should[place][1:] if place in should else None,
            place in holds and place in should and holds[place][0] == should[place][0],
        )
        for place in should | holds
    ]


def _by_place(personality: Personality | None) -> dict[str, tuple[Any, Line, str]]:
    if not personality:
        return {}
    modes: list[Any] = [*personality.modes, *in_order(personality)]
    pairs = zip(modes, lines(personality), strict=True)
    return {line.place: (mode, line, _details(mode)) for mode, line in pairs}


def _details(mode: EspMode | AnalogMode) -> str:
    """The rest of what a radio holds there, which a card or a report leaves out."""
    if isinstance(mode, AnalogMode):
        parts = [f'shows as "{mode.name}"'] if mode.name not in ("", mode.channel) else []
        parts += (f"{key} {value}" for key, value in concealed(dict(mode.settings)).items())
        return ", ".join(parts)
    repeaters = (
        f"{each.number} (channel {each.channel}{', telephone' if each.interconnect else ''})"
        for each in mode.repeaters
    )
    parts = [f"Area bit {mode.area_bit}", f"repeater {listing(repeaters, 20)}"]
    if mode.transmit_inhibit_from:
        parts.append(f"inhibit block {mode.transmit_inhibit_from}-{mode.transmit_inhibit_to}")
    parts += ["interconnect"] if mode.interconnect else []
    parts += [] if mode.busy_lockout else ["no busy lockout"]
    return "; ".join(parts)
