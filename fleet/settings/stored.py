"""Settings as a record holds them: checked where the model's list is known, and in one form."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from fleet.families.settings import BadSettings, Fault, Scope
from fleet.personality import Pairs
from fleet.settings import patterns
from fleet.settings.guarding import HIDDEN, is_protected
from fleet.settings.offers import EACH_CHANNEL, Offers, Unfit
from records.fields import composed

MOST = 5_000
UNCHECKED = (
    "No radio of this model has been read yet, so its settings are checked only before a write. "
    "Back one up to check them now."
)
_LINE = re.compile(r"[^\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]{0,300}")


def tidied(scope: Scope, given: Any, offers: Offers) -> dict[str, Any]:
    """Raises BadSettings."""
    if not isinstance(given, Mapping) or len(given) > MOST:
        raise BadSettings([("invalid", "", f"Settings are up to {MOST:,} keys and values.")])
    found, faults = {}, list[Fault]()
    for key, value in given.items():
        try:
            if value is not None:
                found[key] = _value(scope, key, value, offers)
        except Unfit as unfit:
            faults.append((unfit.rule, key[:40] if _LINE.fullmatch(key) else "", str(unfit)))
    if faults:
        raise BadSettings(faults[:20])
    return found


def of_no_model(given: Any) -> dict[str, Any]:
    """A spare's, which wait for its next configuration to judge them. Raises BadSettings."""
    if not isinstance(given, Mapping):
        return tidied("radio", given, Offers())
    lists = {key: value for key, value in given.items() if isinstance(value, list)}  # An MDX's.
    found = tidied("radio", {k: v for k, v in given.items() if k not in lists}, Offers())
    for key, values in lists.items():
        found[key] = [tidied("radio", {key: each}, Offers()).get(key) for each in values]
    return found


def _value(scope: Scope, key: str, value: Any, offers: Offers) -> Any:
    if not (key.strip() and _LINE.fullmatch(key)):
        raise Unfit(f"{key[:40]!a} is no setting's name. Correct it.")
    if isinstance(value, dict | list) or not _LINE.fullmatch(text := composed(str(value))):
        raise Unfit(f"{key}: Give one short line. A name has dots, as in messages.line1: TEXT.")
    if text == HIDDEN:
        raise Unfit(f"{key}: The value was hidden from whoever exported it. Fill it in.")
    if scope != "configuration" and key.startswith(EACH_CHANNEL):
        raise Unfit(f'"{key}" is for a configuration. Move it there.', "model-feature")
    prefix = EACH_CHANNEL * (scope == "mode")
    offer = offers.named(key, prefix) if offers or is_protected(key) else None
    if patterns.is_pattern(text):
        if scope == "mode" or key.startswith(EACH_CHANNEL):
            raise Unfit(f"{key}: A channel's option follows no pattern. Give a value.")
        if not patterns.is_sound(text):
            raise Unfit(f"{key}: That is no pattern. {patterns.HELP}")
        return text
    text = offer.spelled(text) if offer else text.rstrip()
    flag = offer.parts[0].kind == "flag" if offer else True
    if flag and text in ("true", "True", "false", "False"):
        return text.casefold() == "true"
    return int(text) if re.fullmatch(r"0|-?[1-9][0-9]{0,14}", text) else text


def shared(settings: Mapping[str, Any]) -> Pairs:
    """Of a configuration's, those that are the same in each of its radios."""
    own = (k for k, v in settings.items() if k.startswith(EACH_CHANNEL) or patterns.is_pattern(v))
    return as_pairs({key: settings[key] for key in settings.keys() - set(own)})


def of_channel(settings: Mapping[str, Any], configuration: Mapping[str, Any]) -> Pairs:
    return as_pairs(dict(_for_each_channel(configuration)) | dict(settings))


def _for_each_channel(settings: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in settings.items():
        if key.startswith(EACH_CHANNEL):
            yield key.removeprefix(EACH_CHANNEL), value


def as_pairs(settings: Mapping[str, Any]) -> Pairs:
    return tuple(sorted((key, str(value)) for key, value in settings.items()))
