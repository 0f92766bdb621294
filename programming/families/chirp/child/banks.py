"""Putting an image's channels into banks, naming those, and proving that nothing else changed."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from . import editing, quirks, zoning
from .contents import Contents, Place, in_words
from .images import Images
from .zones import cannot, spelled

Members = dict[Place, set[int]]  # The banks of each channel, from 1.
_LONGEST_NAME = 32


def sort_in(images: Images, old: Contents, wanted: Members, names: Sequence[str] = ()) -> bytes:
    """Channels that `wanted` does not have stay where they are, and so does an empty name."""
    model = zoning.bank_model(old.rig)
    if zoning.is_fixed(model):
        return old.image
    if len(names) > (count := len(model.get_mappings())):
        raise cannot(f"it has {count} banks")
    if getattr(model, "channelAlwaysHasBank", False):
        wanted = {place: banks for place, banks in wanted.items() if banks}
    moves = {place: banks for place, banks in wanted.items() if banks != old.banks[place]}
    due = {n: name for n, name in enumerate(names) if name not in ("", old.bank_names[n])}
    due = due if hasattr(model.get_mappings()[0], "set_name") else {}
    if not (moves or due):
        return old.image
    try:
        rig = images.opened(old.image)
        _move(rig, old, moves, images.alive)
        shown = {n: _name(rig, n, name) for n, name in due.items()}
        if (edited := images.saved(rig)) == old.image and not moves:
            return old.image
        new = images.contents(images.as_uploaded(edited))
        wrong = [str(place) for place, banks in moves.items() if new.banks.get(place) != banks]
        wrong += [f'the name "{due[n]}"' for n in due if new.bank_names[n] != shown[n]]
    except Exception as failure:
        raise cannot(str(failure) or type(failure).__name__) from None
    if wrong:
        raise cannot(f"CHIRP's driver does not put {wrong[0]} into its bank")
    kind = str(model.get_name()).lower()
    asked = {(place, kind) for place in moves} | {(f"{kind} 1.{n + 1}", "name") for n in due}
    editing.refuse_side_effects(
        [
            in_words(item, was, now)
            for item, was, now in old.differences(new)
            if item not in asked and not quirks.FOLLOWS_BANKS.fullmatch(item.name)
        ]
    )
    return new.image


def _move(rig: Any, old: Contents, moves: Members, alive: Any) -> None:
    model = zoning.bank_model(rig)
    banks = model.get_mappings()
    for place in () if getattr(model, "channelAlwaysHasBank", False) else moves:
        for number in old.banks[place] - moves[place]:
            alive()
            model.remove_memory_from_mapping(rig.get_memory(place.number), banks[number - 1])
    for place in sorted(moves):
        for number in sorted(moves[place] - old.banks[place]):
            alive()
            memory, bank = rig.get_memory(place.number), banks[number - 1]
            # In some radios a channel also has a position of its own within its bank.
            index = getattr(model, "get_next_mapping_index", lambda bank: None)(bank)
            model.add_memory_to_mapping(memory, bank)
            if index is not None:
                model.set_memory_index(memory, bank, index)


def _name(rig: Any, position: int, name: str) -> str:
    """Stores as much of it as the radio takes, which no driver tells. Returns that much."""
    bank = zoning.bank_model(rig).get_mappings()[position]
    text = spelled(name, str(rig.get_features().valid_characters))
    for length in range(min(len(text), _LONGEST_NAME), 0, -1):
        with suppress(Exception):
            bank.set_name(text[:length])
            shown = zoning.tidy(zoning.bank_model(rig).get_mappings()[position].get_name())
            if shown and text.upper().startswith(shown.upper()):
                return shown
    raise ValueError(f'its display cannot show the name "{name}"')
