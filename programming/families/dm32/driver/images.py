"""An image with no radio attached: what it holds, and what it becomes with a personality."""

from typing import Any

from fleet.personality import Personality
from fleet.settings.offers import Offers
from fleet.values import dmr
from programming.codeplugs import building, changes, settings
from programming.codeplugs.tables import Room
from programming.families.dm32.driver import decoding, encoding
from programming.families.dm32.driver import memory_map as where
from programming.families.dm32.driver.blocks import SIZE, Blocks
from programming.families.dm32.driver.models import MODEL, OFFERS, ROOM
from programming.images.segments import Addresses
from programming.writing.driver import Unsuitable
from records.findings import counted


def decode(image: bytes) -> Personality:
    return decoding.read(Blocks.of(image)).personality(MODEL.name)


def settings_in(image: bytes) -> dict[str, Any]:
    return {"entries": OFFERS, "values": decoding.read(Blocks.of(image)).settings, "secret": True}


def _room(held: Blocks) -> Room:
    """Only the radio and its maker's software add blocks."""
    return ROOM._replace(
        channels=min(ROOM.channels, held.room(where.CHANNELS), held.room(where.CALLS)),
        zones=min(ROOM.zones, held.room(where.ZONES)),
        contacts=min(ROOM.contacts, held.room(where.CONTACTS)),
    )


def build(image: bytes, wanted: Personality, before: Personality | None = None) -> bytes:
    """Raises Unsuitable."""
    old = decoding.read(held := Blocks.of(image))
    new = building.build(old, wanted, before, MODEL, _room(held))
    new.settings = own = settings.with_wanted(old.settings, wanted, Offers(OFFERS))
    own[dmr.UNIT_NAME] = dmr.shortened(own[dmr.UNIT_NAME], where.RadioId.name.length)
    if decoding.read(blocks := encoding.write(held, old, new)) != new:
        raise Unsuitable(building.NOT_EXACT)
    return blocks.packed()


def in_words(old: bytes, new: bytes) -> list[str]:
    one, other = Blocks.of(old), Blocks.of(new)
    tables = decoding.read(one), decoding.read(other)
    lines = changes.in_words(*tables)
    if one.read(where.POINTERS) != other.read(where.POINTERS):
        lines.append("the zone or channel that it is on is brought up to date")
    old_names, names = ({n: x.signal.name for n, x in side.channels.items()} for side in tables)
    mended = _past_its_ids(one) - _past_its_ids(other)
    if stray := [number for number in mended if names.get(number) == old_names[number]]:
        lines.append(f"its own ID is given to {counted(len(stray), 'channel')} that named none")
    return lines


def _past_its_ids(blocks: Blocks) -> set[int]:
    ids = len(decoding.used(blocks, where.RADIO_IDS))
    records = (
        (x, blocks.read(where.CHANNELS.at(x))) for x in decoding.used(blocks, where.CHANNELS)
    )
    return {number for number, own in records if where.Channel.radio_id.read(own) >= max(ids, 1)}


def differences(one: bytes, other: bytes, knobs: bool) -> Addresses:
    """In the codeplug and the tuning. Unless `knobs`, not in what its user changes."""
    first, second = Blocks.of(one), Blocks.of(other)
    for span in () if knobs else where.KNOBS:
        if span.start // SIZE in first.keys() & second.keys():
            data = first.read(span)
            if span == where.DISPLAY:
                where.VFO_LOCK.write(data, where.VFO_LOCK.read(second.read(span)))
            second.write(span.start, data)
    return first.differences(second, where.CODEPLUG | {where.TUNING})
