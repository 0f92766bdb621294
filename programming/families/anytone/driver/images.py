"""An image with no radio attached: what it holds, and what it becomes with a personality."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from typing import Any

from fleet.personality import Personality, printable
from fleet.settings.offers import Offers
from programming.codeplugs import building, changes, settings
from programming.codeplugs.fields import UNKNOWN_LAYOUT
from programming.families.anytone.driver import decoding, encoding, pointers
from programming.families.anytone.driver import memory_map as where
from programming.families.anytone.driver.flash import BLANK, Flash
from programming.families.anytone.driver.memory_map import ROW, Identity
from programming.families.anytone.driver.models import (
    BAND_MODES,
    MODELS,
    NARROW_ONLY,
    OFFERS,
    RECEIVED,
    ROOM,
    VARIANTS,
)
from programming.images.segments import Addresses
from programming.writing.driver import Unsuitable
from records.findings import listing
from records.frequencies import megahertz


def decode(image: bytes, model: str) -> Personality:
    return decoding.read(Flash(image)).personality(model)


def settings_in(image: bytes) -> dict[str, Any]:
    return {"entries": OFFERS, "values": decoding.read(Flash(image)).settings, "secret": True}


def serial_in(identity: bytes) -> str:
    return printable(identity[Identity.serial].strip(b"\0\xff ").decode("ascii", "replace"))


def build(
    image: bytes,
    wanted: Personality,
    before: Personality | None = None,
    *,
    band_modes: Collection[int] = (),
    mid_write: bool = False,
    tolerated: Collection[int] | None = None,
) -> bytes:
    """Flawed channels are mended, apart from the `tolerated`. None: all. Raises Unsuitable."""
    held = Flash(image)
    if held.read(where.SETTINGS[:ROW]) == BLANK[:ROW]:
        raise Unsuitable(UNKNOWN_LAYOUT)
    old, index = decoding.read(held), VARIANTS[wanted.model].index_at
    mend = () if tolerated is None else old.flawed - {*tolerated}
    new = building.build(old, wanted, before, MODELS[wanted.model], ROOM, mend)
    new.settings = settings.with_wanted(old.settings, wanted, Offers(OFFERS))
    flash = encoding.write(image, old, new)
    # A radio that does not give its index back would otherwise never be current.
    if held.changed_units(flash) or mid_write or has_index(held, index):
        encoding.write_index(flash, index, old, new)
    if not held.changed_units(flash):
        return image
    if old != new:
        for mode in band_modes:
            _check_bands(wanted, mode)
    found = decoding.read(flash)
    if found != new or not pointers.are_in_range(flash, found):
        raise Unsuitable(building.NOT_EXACT)
    return flash.packed()


def has_index(flash: Flash, address: int) -> bool:
    return len(set(flash.read(where.span(address, 2 * ROW)))) > 1


def cautions(image: bytes, wanted: Personality, band_modes: Collection[int]) -> Iterator[str]:
    """What may keep a radio from working, although it holds its personality."""
    tables = decoding.read(Flash(image))
    by_flaw = defaultdict(list)
    for channel in (tables.channels[number] for number in sorted(tables.flawed)):
        by_flaw[channel.flaw].append(f'"{channel.signal.name}"')
    for flaw, names in by_flaw.items():
        yield (
            f"As the radio was found, each of these channels {flaw}: {listing(names, 3)}. Editing "
            "a channel mends it."
        )
    try:
        for mode in band_modes:
            _check_bands(wanted, mode)
    except Unsuitable as unfit:
        yield str(unfit)


def _within(hertz: int, bands: Iterable[tuple[int, int]]) -> bool:
    return any(low * 10**6 <= hertz <= high * 10**6 for low, high in bands)


def _check_bands(wanted: Personality, band_mode: int) -> None:
    way_out = "Fleetplug never changes the band mode. Use the maker's software for that."
    for mode in (each for each in wanted.channels if each.tx_hz):
        if band_mode not in BAND_MODES:
            raise Unsuitable(
                f"The radio is in band mode {band_mode}, and it is not known where that transmits. "
                f"{way_out}"
            )
        bands, name = BAND_MODES[band_mode], mode.channel or mode.name
        if not _within(mode.tx_hz, bands):
            allowed = " and ".join(f"{low}-{high}" for low, high in bands)
            raise Unsuitable(
                f"The radio is in band mode {band_mode}, which transmits only on {allowed} MHz. "
                f'"{name}" transmits on {megahertz(mode.tx_hz)} MHz. {way_out} [out-of-band]'
            )
        if mode.wide and band_mode == NARROW_ONLY:
            raise Unsuitable(
                f'The radio is in band mode {band_mode}, which is narrow only, and "{name}" is '
                f"wide. {way_out} [cannot-store]"
            )
    for mode in wanted.channels if band_mode in RECEIVED else ():
        if not _within(mode.rx_hz, RECEIVED[band_mode]):
            raise Unsuitable(
                f"The radio is in band mode {band_mode}, which cannot receive "
                f'"{mode.channel or mode.name}" '
                f"on {megahertz(mode.rx_hz)} MHz. {way_out} [out-of-band]"
            )


def in_words(old: bytes, new: bytes, model: str) -> list[str]:
    """All that differs."""
    one, other = Flash(old), Flash(new)
    lines = changes.in_words(decoding.read(one), decoding.read(other))
    differing = list(one.differences(other))
    block, index = where.SETTINGS.start, VARIANTS[model].index_at
    for words, spans in (
        ("the zone or channel that it is on", where.POINTERS),
        ("its priority zone", [where.span(block + 0x6F, 2)]),
        ("the zone or channel that it starts on", [where.span(block + 0xD8, 4)]),
        ("which zones are hidden", [where.HIDDEN_ZONES]),
        ("the index of its contacts", [where.span(index, where.INDEX_SIZE)]),
    ):
        if any(x.start < y.stop and y.start < x.stop for x in differing for y in spans):
            lines.append(f"{words} is brought up to date")
    return lines


def differences(one: bytes, other: bytes, ignored: Iterable[range]) -> Addresses:
    """In the units that both have, and in the serial number."""
    first, second = Flash(one), Flash(other)
    for span in ignored:
        if where.unit_of(span.start) in first.units.keys() & second.units.keys():
            second.write(span.start, first.read(span))
    ranges = list(first.differences(second))
    if first.identity[Identity.serial] != second.identity[Identity.serial]:
        ranges.append(where.IDENTITY[Identity.serial])
    return Addresses(sorted(ranges, key=lambda each: each.start))


def knobs(one: bytes, other: bytes) -> Iterator[range]:
    """What its user may have changed. A row that is erased was hit by a write, not by a knob."""
    sides = Flash(one), Flash(other)
    for span in where.KNOBS:
        for start in range(span.start - span.start % ROW, span.stop, ROW):
            if all(side.read(where.span(start, ROW)) != BLANK[:ROW] for side in sides):
                yield range(max(start, span.start), min(start + ROW, span.stop))
