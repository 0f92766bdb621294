"""Listing an image's settings, and changing some of them with nothing else."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from chirp import settings as kinds

from . import editing, merging
from .contents import SECRET, Contents, Item, in_words, value_of
from .errors import Refusal
from .images import Images

EACH_CHANNEL = "each_channel."


def _walk(group: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[Any, tuple[str, ...], Any]]:
    for each in list(group or ()):
        if isinstance(each, kinds.RadioSetting):
            yield group, path, each
        else:
            yield from _walk(each, (*path, _printable(each.get_shortname())))


def _keyed(tree: Any) -> dict[str, tuple[Any, tuple[str, ...], Any]]:
    """Each setting with its group and the names of the groups above. Keys are as in Contents."""
    found: dict[str, Any] = {}
    for entry in _walk(tree):
        name = entry[2].get_name()
        while name in found:
            name += "'"
        found[name] = entry
    return found


def _printable(text: object) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in str(text)).split())


def _part(value: Any) -> dict[str, Any]:
    if isinstance(value, kinds.RadioSettingValueBoolean):
        return {"kind": "flag"}
    if isinstance(value, kinds.RadioSettingValueList):
        return {
            "kind": "choice",
            "choices": [x for x in map(str, value.get_options()) if x.isprintable()],
        }
    if isinstance(value, kinds.RadioSettingValueString):
        letters = "".join(filter(str.isprintable, map(str, value._charset)))
        return {
            "kind": "text",
            "low": value._minlength,
            "high": value._maxlength,
            "letters": letters,
        }
    ends = {"low": value.get_min(), "high": value.get_max()}
    if isinstance(value, kinds.RadioSettingValueInteger):
        return {
            "kind": "whole",
            "step": int(value.get_step()),
            **{k: int(v) for k, v in ends.items()},
        }
    return {"kind": "number", **{k: float(v) for k, v in ends.items()}}


def _entries(tree: Any, prefix: str = "", *above: str) -> Iterator[dict[str, Any]]:
    for key, (_, path, setting) in _keyed(tree).items():
        with suppress(Exception):  # A kind of value that is this driver's own.
            if key.isprintable() and all(each.get_mutable() for each in setting.values()):
                yield {
                    "key": prefix + key,
                    "label": _printable(setting.get_shortname()) or key,
                    "groups": [*above, *path],
                    "parts": [_part(each) for each in setting.values()],
                }


def listed(held: Contents) -> dict[str, Any]:
    """What can be set, and what this image has."""
    entries = {each["key"]: each for each in _entries(held.tree)}
    values = {key: _shown(held.settings[key]) for key in entries}
    for memory in list(held.used.values())[:3]:
        entries.update({x["key"]: x for x in _entries(memory.extra, EACH_CHANNEL, "Each channel")})
    # Those that cannot be set count too, as the image's bytes have them all the same.
    names = (f"{key}\n{each.get_shortname()}" for key, each in held.settings.items())
    secret = any(SECRET.search(line) for each in names for line in each.lower().splitlines())
    return {"entries": list(entries.values()), "values": values, "secret": secret}


def _shown(setting: Any) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f\xff]", " ", value_of(setting)).rstrip()


def values_of(setting: Any) -> list[Any]:
    """As `put` takes them."""
    return [
        str(x.get_value()) if isinstance(x, kinds.RadioSettingValueList) else x.get_value()
        for x in setting.values()
    ]


def holds(setting: Any, wanted: list[Any]) -> bool:
    def same(value: Any, other: Any) -> bool:
        if isinstance(other, float):
            return value is not None and abs(float(value) - other) < 1e-7
        return value is not None and str(value).rstrip(" \0\xff") == str(other).rstrip()

    return all(same(x.get_value(), y) for x, y in zip(setting.values(), wanted))  # noqa: B905


def put(setting: Any, wanted: list[Any]) -> None:
    for value, new in zip(setting.values(), wanted):  # noqa: B905 (CHIRP's Python may be older)
        if isinstance(value, kinds.RadioSettingValueList):
            new = next(each for each in value.get_options() if str(each) == new)
        elif isinstance(value, kinds.RadioSettingValueString):
            new = new.ljust(value._minlength)
        value.set_value(new)
        value._has_changed = True  # CHIRP does not note a first value as a change.


def apply(images: Images, image: bytes, wanted: dict[str, list[Any]]) -> bytes:
    old = images.contents(image)
    if not (due := {k: v for k, v in wanted.items() if not holds(old.settings[k], v)}):
        return image
    refusals = []
    # Handed only what changes, a driver does the least harm. Some need all, as CHIRP gives it.
    for whole in (False, True):
        try:
            edited = _stored(images, image, due, whole=whole, change=True)
        except Exception as failure:
            refusals.append(_cannot(due, str(failure) or type(failure).__name__))
            continue
        rewritten = image
        with suppress(Exception):
            rewritten = _stored(images, image, due, whole=whole, change=False)
        candidates = list(merging.candidates(image, rewritten, edited))
        # Unmerged, a whole set may carry changes to bytes that CHIRP does not show.
        for candidate in dict.fromkeys(candidates[:-1] if whole and candidates[1:] else candidates):
            try:
                return _judged(images, old, candidate, wanted)
            except Refusal as refusal:
                refusals.append(refusal)
    raise next((each for each in refusals if "side-effect" in str(each)), refusals[-1])


def stored(images: Images, image: bytes, due: dict[str, Any]) -> bytes:
    """With no check of what else the driver does."""
    return _stored(images, image, due, whole=False, change=True)


def _stored(
    images: Images, image: bytes, due: dict[str, Any], *, whole: bool, change: bool
) -> bytes:
    rig = images.opened(image)
    tree = rig.get_settings()
    for key, (group, _, setting) in _keyed(tree).items():
        usable = all(x.get_mutable() and x.get_value() is not None for x in setting.values())
        if key in due and change:
            put(setting, due[key])
        elif not (usable and (whole or key in due)):
            _remove(group, setting)
    rig.set_settings(tree)
    return images.saved(rig)


def _remove(group: Any, setting: Any) -> None:
    if isinstance(group, list):
        list.remove(group, setting)
    else:  # The 2022 release has no way to do this.
        group._element_order.remove(setting.get_name())
        del group._elements[setting.get_name()]


def _cannot(keys: Any, words: str) -> Refusal:
    if SECRET.search(" ".join(keys).lower()):
        words = "the driver does not take the value"
    return Refusal(
        f"This radio cannot hold the setting {', '.join(list(keys)[:3])} exactly: "
        f"{words.rstrip('.')}. Change it, or set it with the maker's software. [cannot-store]"
    )


def _judged(images: Images, old: Contents, candidate: bytes, wanted: dict[str, Any]) -> bytes:
    try:
        image = images.as_uploaded(candidate)
        new = images.contents(image)
        wrong = [key for key, value in wanted.items() if not holds(new.settings[key], value)]
    except Exception as failure:
        raise _cannot(wanted, f"CHIRP cannot read the result ({failure})") from None
    if wrong:
        raise _cannot(wrong, f'it would hold "{_shown(new.settings[wrong[0]])}"')
    asked = {Item("setting", key) for key in wanted}
    unasked = [in_words(*each) for each in old.differences(new) if each[0] not in asked]
    editing.refuse_side_effects([*unasked, *editing.damage(old, new)])
    return image
