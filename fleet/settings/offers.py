"""What a driver offers for one model, and values checked against that."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from fleet.settings.guarding import is_protected, is_secret
from records import numbers
from records.findings import listing

# In front of a channel's option, in a configuration: for each channel that does not name it.
EACH_CHANNEL = "each_channel."
PROTECTED = "is calibration, a band limit or a serial number, which Fleetplug never changes."


class Unfit(ValueError):
    def __init__(self, words: str, rule: str = "invalid") -> None:
        super().__init__(words)
        self.rule = rule


@dataclass(frozen=True)
class Part:
    """One value of a setting. Nearly every setting has just one."""

    kind: str  # flag, choice, whole, number or text.
    choices: tuple[str, ...] = ()
    low: float = 0  # For text, of its length.
    high: float = 0
    step: int = 1
    letters: str = ""

    @property
    def allowed(self) -> str:
        if self.kind == "text":
            few = f", of {''.join(dict.fromkeys(self.letters))!r}" * (len(set(self.letters)) < 45)
            return f"up to {self.high:g} characters{few * bool(self.letters)}"
        if self.kind in ("flag", "choice"):
            return " or ".join(listing(self.choices or ("true", "false"), 40).rsplit(" and ", 1))
        return f"{self.low:.12g} to {self.high:.12g}" + f", in steps of {self.step}" * (
            self.step > 1
        )

    def parse(self, text: str) -> Any:
        """As CHIRP takes it. Raises ValueError."""
        if self.kind == "flag":
            return numbers.truth(text)
        if self.kind == "choice":
            return self._choice(text)
        if self.kind == "text":
            return self._text(text.rstrip())
        value = numbers.whole_number(text) if self.kind == "whole" else numbers.number(text)
        off_step = self.step > 1 and (value - self.low) % self.step and value % self.step
        if not self.low <= value <= self.high or off_step:
            raise ValueError
        return value

    def _choice(self, text: str) -> str:
        for form in (str, str.strip, _loosely):
            for each in self.choices:
                if form(each) == form(text):
                    return each
        raise ValueError

    def _text(self, text: str) -> str:
        if self.letters:  # Many displays have capitals only.
            text = "".join(c if c in self.letters else c.upper() for c in text)
        short = len(text) < self.low and self.letters and " " not in self.letters
        if short or len(text) > self.high or (self.letters and set(text) - set(self.letters)):
            raise ValueError
        return text


def _loosely(text: str) -> str:
    """A spreadsheet writes 3.0 as 3, and YAML's Off may reach REST as false."""
    word = re.sub(r"^([0-9]+)\.0*$", r"\1", "".join(text.casefold().split()))
    return {"false": "off", "true": "on"}.get(word, word)


@dataclass(frozen=True)
class Offer:
    key: str
    label: str
    groups: tuple[str, ...]
    parts: tuple[Part, ...]

    @property
    def allowed(self) -> str:
        return "; a comma; then ".join(each.allowed for each in self.parts)

    def parse(self, text: str) -> list[Any]:
        pieces = re.split(", ?", text, maxsplit=len(self.parts) - 1) if self.parts[1:] else [text]
        try:
            return [part.parse(piece) for part, piece in zip(self.parts, pieces, strict=True)]
        except ValueError:
            what = "That value" if is_secret(self.key) else f'"{text[:60]}"'
            raise Unfit(f"{self.key}: {what} is not allowed. Use {self.allowed}.") from None

    def spelled(self, text: str) -> str:
        """As CHIRP shows it."""
        return ", ".join(str(each).rstrip() for each in self.parse(text))


class Offers(dict[str, Offer]):
    """By key, in the driver's order. A channel's options are among them, under EACH_CHANNEL."""

    def __init__(self, entries: Iterable[Mapping[str, Any]] = ()) -> None:
        self._protected = set()
        for each in entries:
            if is_protected(each["key"], each["label"], *each["groups"]):
                self._protected.add(each["key"])
                continue
            parts = (Part(**x | {"choices": tuple(x.get("choices", ()))}) for x in each["parts"])
            self[each["key"]] = Offer(each["key"], each["label"], tuple(each["groups"]), (*parts,))

    def comparable(self, key: str, value: object) -> str:
        """The same for two values that a radio would hold alike, such as "007" and 7."""
        with suppress(KeyError, ValueError):
            value = self[key].spelled(str(value))
        return str(value).strip().casefold()

    def label(self, key: str) -> str:
        return self[key].label if key in self else key

    def named(self, key: str, prefix: str = "") -> Offer:
        if offer := self.get(prefix + key):
            return offer
        if prefix + key in self._protected or is_protected(key):
            raise Unfit(f'"{key}" {PROTECTED} Remove it.', "model-feature")
        known = [x.removeprefix(prefix) for x in self if x.startswith(EACH_CHANNEL) == bool(prefix)]
        known += [x for x in self if x.startswith(EACH_CHANNEL) and not prefix and "channel" in key]
        # Users leave off what stands before the dot, or give the label.
        forms = (
            (self[prefix + x].label for x in known),
            (x.rpartition(".")[2] for x in known),
            known,
        )
        meant = {x.casefold(): name for form in forms for x, name in zip(form, known, strict=True)}
        nearest = get_close_matches(key.casefold()[:100], meant, n=1, cutoff=0)
        way_out = f' Did you mean "{meant[nearest[0]]}"?' if nearest else " Remove it."
        what = "option of this model's channels" if prefix else "setting of this model"
        raise Unfit(f'"{key[:100]}" is no {what}.{way_out}', "unknown-key")
