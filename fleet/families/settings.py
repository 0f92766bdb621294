"""Typed settings, declared once for the admin, REST, fleet files and the worksheet."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from fleet.catalog import RadioModel
from fleet.personality import AnalogMode
from records import numbers
from records.findings import listing, suggestion
from records.frequencies import hertz, megahertz

Values = Mapping[str, Any]
Scope = Literal["configuration", "mode", "radio"]
Fault = tuple[str, str, str]  # The rule, the setting's key, and words.
REQUIRED: Any = object()


@dataclass(frozen=True)
class Kind:
    """Parses text into something that JSON can hold, or raises ValueError."""

    parse: Callable[[str], Any]
    allowed: str
    choices: Sequence[Any] = ()


def choice(*allowed: Any) -> Kind:
    words = listing(allowed, 20).replace(" and ", " or ")

    def parse(text: str) -> Any:
        return {str(each).casefold(): each for each in allowed}[text.casefold()]

    return Kind(parse, words, allowed)


def number(low: float, high: float, step: float = 1) -> Kind:
    def parse(text: str) -> float:
        value = numbers.number(text) if isinstance(step, float) else numbers.whole_number(text)
        if not low <= value <= high or round(value / step, 6) % 1:
            raise ValueError
        return value

    return Kind(parse, f"{low} to {high}" + f", in steps of {step}" * (step != 1))


def pattern(shape: str, allowed: str, spelled: Callable[[str], str] = str) -> Kind:
    def parse(text: str) -> str:
        if not re.fullmatch(shape, text):
            raise ValueError
        return spelled(text)

    return Kind(parse, allowed)


FLAG = Kind(numbers.truth, "true or false", (False, True))
NAME = pattern(r"[ -~]{1,40}", "up to 40 ASCII characters")
FREQUENCY = Kind(lambda text: megahertz(hertz(text)), "a frequency in MHz")


@dataclass(frozen=True)
class Setting:
    key: str
    label: str
    kind: "Kind | Sequence[Setting]"  # Settings, for a list of rows that each have those.
    default: Any = REQUIRED
    # It exists only while these earlier settings have one of these values; True stands for any.
    when: Mapping[str, Collection[Any] | Literal[True]] = field(default_factory=dict)
    scope: Scope = "configuration"
    most: int = 0  # Above 0, the value is a list of up to this many.
    # Added after a release: left empty, it is in no record or personality, and outdates nothing.
    later: bool = False

    def applies(self, known: Values) -> bool:
        return all(
            bool(known.get(key)) if wanted is True else known.get(key) in wanted
            for key, wanted in self.when.items()
        )


class BadSettings(ValueError):
    def __init__(self, faults: list[Fault]) -> None:
        super().__init__(" ".join(words for _, _, words in faults))
        self.faults = faults


def clean(settings: Sequence[Setting], given: Any, context: Values | None = None) -> dict[str, Any]:
    """The values that apply, with defaults. `context` has those of the outer scope."""
    if not isinstance(given, Mapping):
        raise BadSettings([("invalid", "", "Settings are keys and values.")])
    keys = [each.key for each in settings]
    faults: list[Fault] = [
        ("unknown-key", key, f'"{key}" is no setting of this model.{suggestion(key, keys, 0)}')
        for key in given
        if key not in keys
    ]
    found, used = dict(context or {}), dict[str, Any]()
    for setting in (each for each in settings if each.applies(found)):
        try:
            found[setting.key] = used[setting.key] = _value(setting, given.get(setting.key))
        except BadSettings as bad:
            faults += bad.faults
    for setting in settings if not faults else ():
        if given.get(setting.key) not in (None, "") and setting.key not in used:
            labels = {each.key: each.label for each in settings}
            needs = listing(
                f'"{labels.get(key, key)}" is {"set" if v is True else choice(*v).allowed}'
                for key, v in setting.when.items()
            )
            words = f'"{setting.label}" ({setting.key}) applies only where {needs}. Remove it.'
            faults.append(("model-feature", setting.key, words))
    if faults:
        raise BadSettings(list(dict.fromkeys(faults)))
    absent = {each.key for each in settings if each.later and not used.get(each.key)}
    return {key: value for key, value in used.items() if key not in absent}


def _value(setting: Setting, given: Any) -> Any:
    def bad(words: str, rule: str = "invalid") -> BadSettings:
        return BadSettings([(rule, setting.key, f"{setting.key}: {words}")])

    kind = setting.kind
    if given in (None, "", []):
        if setting.default is REQUIRED:
            raise bad(f"It is missing. Give {getattr(kind, 'allowed', 'a list')}.", "required")
        return setting.default
    items = given if setting.most and isinstance(given, list) else [given]
    if len(items) > max(setting.most, 1):
        raise bad(f"It has {len(items)} entries, and the limit is {setting.most}. Remove some.")
    parsed = []
    for position, item in enumerate(items, 1):
        try:
            value = kind.parse(str(item).strip()) if isinstance(kind, Kind) else clean(kind, item)
        except BadSettings as inner:
            at = f"{setting.key}.{position - 1}"
            raise BadSettings(
                [
                    (rule, f"{at}.{key}".rstrip("."), f"{setting.key}: entry {position}: {words}")
                    for rule, key, words in inner.faults
                ]
            ) from None
        except (ValueError, KeyError):
            raise bad(
                f"{str(item)[:60]!r} is not allowed. Use {getattr(kind, 'allowed', '')}."
            ) from None
        if value in parsed:
            raise bad(f"Entry {position} is there twice. Keep one.", "duplicate")
        parsed.append(value)
    return parsed if setting.most else parsed[0]


def in_words(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(in_words, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return "" if value is None else str(value)


def lines(settings: Sequence[Setting], held: Values) -> Iterator[tuple[str, str, str]]:
    """Key, label and value, in the settings' order."""
    for setting in (each for each in settings if each.key in held and each.applies(held)):
        if isinstance(setting.kind, Kind):
            yield setting.key, setting.label, in_words(held[setting.key])
            continue
        for n, row in enumerate(held[setting.key] or (), 1):
            for key, label, value in lines(setting.kind, row):
                yield f"{setting.key} {n} {key}", f"{setting.label} {n}: {label}", value


class Form:
    """A family's settings, in the order of the maker's screens, and the rules between them."""

    settings: Sequence[Setting] = ()
    takes_channels = False

    def of(self, scope: Scope) -> list[Setting]:
        return [each for each in self.settings if each.scope == scope]

    def full(self, scope: Scope, given: Any, configuration: Any = None) -> dict[str, Any]:
        """Raises BadSettings."""
        outer = None if scope == "configuration" else self.full("configuration", configuration)
        return clean(self.of(scope), given, outer)

    def stored(self, scope: Scope, given: Any, configuration: Any = None) -> dict[str, Any]:
        """As `full`, without the defaults."""
        defaults = {each.key: each.default for each in self.of(scope)}
        return {k: v for k, v in self.full(scope, given, configuration).items() if v != defaults[k]}

    def check(self, model: RadioModel, held: Values, modes: int) -> Iterator[Fault]:
        return iter(())

    def cautions(
        self, model: RadioModel, held: Values, signed: Iterable[Values]
    ) -> Iterator[Fault]:
        """Warnings. `signed` has the settings, in words, that its radios were signed off with."""
        return iter(())

    def check_mode(self, mode: AnalogMode) -> Iterator[Fault]:
        return iter(())

    def check_radio(self, held: Values) -> Iterator[Fault]:
        """`held` has the configuration's values and the radio's."""
        return iter(())

    def claims(self, held: Values) -> Iterator[tuple[str, str]]:
        """What no other radio may have: the setting's key, and words that name it."""
        return iter(())

    def lacks(self, held: Values) -> str:
        """What a radio still needs before it can be programmed."""
        return ""

    def adjust(self, mode: AnalogMode, own: Values) -> AnalogMode:
        return mode

    def worksheet(self, model: RadioModel, held: Values) -> list[tuple[str, str]]:
        return [(label, value) for _, label, value in lines(self.settings, held)]

    def channel_row(self, mode: AnalogMode) -> dict[str, str]:
        return {}
