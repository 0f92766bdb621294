"""Changing channels in an image, and proving that nothing else changed with them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain
from typing import Any

from . import merging, quirks
from .contents import Contents, Place, fields_of, in_words
from .errors import Refusal
from .images import Images
from .registry import zones_of


@dataclass
class Edit:
    place: Place
    # Each makes the Memory to store, from the zone and what it has there. They are tried in turn.
    # With none, the channel is cleared.
    ways: list[Callable[[Any, Any], Any]]
    # What is wrong with the Memory that is read back from that zone.
    faults: Callable[[Any, Any], list[str]]
    # The fields that may change. None: the channel comes or goes, with all that belongs to it.
    fields: set[str] | None = None


class _Unfit(Refusal):
    """One way of storing the edits failed. Another may not."""


def cannot(place: Place, words: object) -> Refusal:
    return _Unfit(
        f"This radio cannot hold {place} exactly: {str(words).rstrip('.')}. "
        "Change the channel, or use another model. [cannot-store]"
    )


def clearing(place: Place) -> Edit:
    def faults(zone: Any, memory: Any) -> list[str]:
        if memory.empty:
            return []
        raise _Unfit(
            f"This radio cannot clear its {str(place).replace('mode', 'channel')}. Give the "
            "configuration a mode with that number, or list it as left alone. [cannot-store]"
        )

    return Edit(place, [], faults)


def copying(place: Place, memory: Any, now: dict[str, str] | None) -> Edit:
    """`now` has the fields of the channel that is there, if one is."""
    wanted = fields_of(memory)

    def faults(zone: Any, found: Any) -> list[str]:
        held = fields_of(found)
        return [f"{key} = {held.get(key)}" for key in wanted if held.get(key) != wanted[key]]

    fields = None if now is None else {*now, *wanted}
    return Edit(place, [lambda zone, old: memory.dupe()], faults, fields)


def apply(images: Images, image: bytes, edits: list[Edit]) -> bytes:
    """Channels that stay are changed first, since one that comes or goes may move the others."""
    for stays in (True, False):
        if some := [each for each in edits if (each.fields is not None) == stays]:
            image = _first_fit(images, images.contents(image), some, stays=stays)
    return image


def _first_fit(images: Images, old: Contents, edits: list[Edit], *, stays: bool) -> bytes:
    refusals, tried = [], set()
    rewritten = _rewritten(images, old.image, edits) if stays else old.image
    for way in range(max(len(each.ways) or 1 for each in edits)):
        try:
            edited = _stored(images, old.image, edits, way)
        except _Unfit as refusal:
            refusals.append(refusal)
            continue
        candidates = merging.candidates(old.image, rewritten, edited)
        for candidate in chain(candidates, () if stays else _put_right(images, old, edited, edits)):
            if candidate not in tried:
                tried.add(candidate)
                try:
                    return _judged(images, old, candidate, edits)
                except _Unfit as refusal:
                    last = refusal
        refusals.append(last)
    raise refusals[0]


def _put_right(images: Images, old: Contents, image: bytes, edits: list[Edit]) -> Iterator[bytes]:
    """Where channels move up or down in memory, some drivers leave their scan flags behind."""
    edited = {each.place for each in edits}
    with suppress(Exception):
        new = images.contents(image)
        repairs = [
            copying(place, memory, fields_of(new.used[place]))
            for place, memory in old.used.items()
            if place not in edited and fields_of(new.used[place]) != fields_of(memory)
        ]
        if repairs:
            yield _first_fit(images, new, repairs, stays=True)


def _rewritten(images: Images, image: bytes, edits: list[Edit]) -> bytes:
    def unchanged(zone: Any, old: Any) -> Any:
        old.immutable = []
        return old

    try:
        return _stored(images, image, [Edit(e.place, [unchanged], e.faults) for e in edits], 0)
    except _Unfit:
        return image


def _stored(images: Images, image: bytes, edits: list[Edit], way: int) -> bytes:
    rig = images.opened(image)
    zones = zones_of(rig)
    for edit in edits:
        images.alive()
        zone, number = zones[edit.place.zone], edit.place.number
        if not edit.ways:
            with suppress(Exception):  # Reading it back reports that, with the way out.
                zone.erase_memory(number)
            continue
        make = edit.ways[min(way, len(edit.ways) - 1)]
        try:
            zone.set_memory(make(zone, _memory(zone, number)))
        except Exception as failure:
            raise cannot(edit.place, str(failure) or type(failure).__name__) from None
    return images.saved(rig)


def _memory(zone: Any, number: int) -> Any:
    """One that cannot be read is cleared first."""
    with suppress(Exception):
        return zone.get_memory(number)
    zone.erase_memory(number)
    return zone.get_memory(number)


def _judged(images: Images, old: Contents, candidate: bytes, edits: list[Edit]) -> bytes:
    """The image as an upload would send it, once its bytes have been opened anew."""
    image = old.image if candidate == old.image else images.as_uploaded(candidate)
    try:
        new = images.contents(image)
        held = [new.zones[e.place.zone].get_memory(e.place.number) for e in edits]
        assert new.repaired
    except Exception as failure:
        raise cannot(edits[0].place, f"CHIRP cannot read the result ({failure})") from None
    for edit, memory in zip(edits, held):  # noqa: B905 (CHIRP's Python may be older than ours)
        if wrong := edit.faults(new.zones[edit.place.zone], memory):
            raise cannot(edit.place, f"it would hold {', '.join(wrong)}")
    refuse_side_effects([*_unasked(old, new, edits), *damage(old, new)])
    return image


def refuse_side_effects(unasked: list[str]) -> None:
    if unasked:
        more = f", and {len(unasked) - 3} more" if len(unasked) > 3 else ""
        raise _Unfit(
            f"CHIRP's driver would change more than was asked ({'; '.join(unasked[:3])}{more}). "
            "Upgrade CHIRP, or use the maker's software for this change. [side-effect]"
        )


def _unasked(old: Contents, new: Contents, edits: list[Edit]) -> Iterator[str]:
    allowed = {each.place: each.fields for each in edits}
    for item, was, now in old.differences(new):
        if item.owner == "setting" and _follows(item.name, old, new):
            continue
        fields = allowed.get(item.owner, set()) if isinstance(item.owner, Place) else set()
        if fields is not None and item.name not in fields:
            yield in_words(item, was, now)


def damage(old: Contents, new: Contents) -> Iterator[str]:
    if new.repaired != new.image and len(new.repaired) == len(old.repaired) == len(old.image):
        # What the driver repairs as it reads, the radio would still have.
        for at, (stored, read) in enumerate(zip(new.image, new.repaired)):  # noqa: B905
            if stored != read and old.image[at] == old.repaired[at]:
                yield f"it stores a value at ${at:04X} that it takes for damage"
                return


def _follows(name: str, old: Contents, new: Contents) -> bool:
    """A setting that picks a channel from a list reads otherwise once that channel is renamed."""
    picked = [
        [
            getattr(value, "get_options", None) and int(value) + 1
            for value in side.settings[name].values()
        ]
        for side in (old, new)
        if name in side.settings
    ]
    same_place = len(picked) == 2 and picked[0] == picked[1] and all(picked[0])
    return same_place or bool(quirks.KEPT_UP.fullmatch(name))
