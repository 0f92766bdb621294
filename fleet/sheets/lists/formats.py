"""Which format a list is in, and what its headings and words mean."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, lru_cache
from pathlib import Path

from records.tables.headers import Headings, heading_key
from records.tables.reading import Row

DATA = tomllib.loads(Path(__file__).with_name("formats.toml").read_text("utf-8"))
LABELS: dict[str, str] = {name: each[0] for name, each in DATA["fields"].items()}
COLUMNS: dict[str, list[str]] = {name: each[1:] for name, each in DATA["fields"].items()}
_SAME = {each: word for word, others in DATA["words"].items() for each in others.split()}
DMR = (
    "slot",
    "color_code",
    "talk_group",
    "group_id",
    "call_type",
    "hears",
    "receive_list",
    "admit",
)
_PREFIX = re.compile(
    r"^(ZoneChChTable)(?:[A-Za-z0-9]{1,20}?Conventional)?"
)  # Of KPG-D1N's headings.
_PART_OF_A_TONE = ("tone", "ctcss", "dcs")


@dataclass(frozen=True)
class Format:
    name: str
    signs: Sequence[str] = ()
    one_of: Sequence[str] = ()
    harmless: Sequence[str] = ()
    tone: str = ""  # What its "Tone" column is.
    duplex: dict[str, list[str]] = field(default_factory=dict)  # Words that differ here.
    is_form: bool = False
    blank_is_no_transmit: bool = False  # A file that spells out its simplex rows has this too.
    zero_is_simplex: bool = False
    split_only: bool = False  # Its transmit frequency counts only where the direction says so.
    tones_in_tenths: bool = False
    squelch_tone: str = ""  # Whose tone serves both ways under tone squelch: "rx" or "tx".

    def excuses(self, heading: str) -> bool:
        return any(
            heading_key(each) in heading_key(heading)
            for each in (*self.harmless, *DATA["headings"]["harmless"])
        )


_FORMATS = [Format(**each) for each in DATA["formats"]]


def format_of(header: Sequence[str]) -> Format:
    has = {heading_key(each) for heading in header for each in (heading, *_PREFIX.findall(heading))}
    return next(
        each
        for each in _FORMATS
        if has >= set(map(heading_key, each.signs))
        and (not each.one_of or has & set(map(heading_key, each.one_of)))
    )


def key(text: str) -> str:
    """A value without what does not count. Signs and arrows do."""
    word = "".join(text[:100].casefold().split())
    return re.sub(r"(?<=\w)[-/_.](?=\w)|[()*†]", "", word)


@cache
def _values(table: str) -> dict[str, str]:
    lists = DATA["values"][table] if table else {x: DATA["values"][x] for x in ("yes", "no")}
    return {key(word): meaning for meaning, spellings in lists.items() for word in spellings}


def value(table: str, text: str) -> str | None:
    """What a word means in one of the tables of values. With no table: "yes" or "no"."""
    return _values(table).get(key(text))


@lru_cache(maxsize=4096)
def words(heading: str) -> frozenset[str]:
    spaced = (
        re.sub(r"(?<=[a-z])(?=[A-Z][a-z])(?!Hz)", " ", _PREFIX.sub("", heading[:200]))
        .casefold()
        .replace("#", " no ")
    )
    text = re.sub(r"\b([rt]x)(?=[a-z])", r"\1 ", re.sub(r"[\W_]+", " ", spaced))
    for aside in DATA["headings"]["asides"]:
        text = text.replace(aside, "")
    found = {_SAME.get(each, each) for each in text.split()} - {""}
    if found & set(_PART_OF_A_TONE):
        found.discard("freq")
    if found & {"ctcss", "dcs"}:
        found.discard("tone")
    return frozenset(found)


def unit(heading: str) -> str:
    found = re.search(r"(?i)(?<![a-z])[mk]?hz\b", heading)
    return found[0].casefold() if found else ""


class ChannelHeadings(Headings):
    def __init__(self) -> None:
        super().__init__(COLUMNS)
        spelled = [(words(each), name) for name in COLUMNS for each in (name, *COLUMNS[name])]
        self._by_words = dict(reversed(spelled))
        self._rank = {each: rank for rank, (each, _) in reversed(list(enumerate(spelled)))}

    def meaning(self, heading: str) -> str:
        return super().meaning(heading) or self._by_words.get(words(heading), "")

    def settled(self, header: Sequence[str], rows: Sequence[Row]) -> list[str]:
        """With what only the values can tell, and with no field twice."""
        found, kind = self.fields(header), format_of(header)
        for at, name in enumerate(found):
            if name == "tone" and (kind.tone or _holds_modes(at, found, rows)):
                found[at] = "tone_mode"
            elif name == "number" and _holds_words(at, rows):
                found[at] = "name" if "name" not in found else ""
            elif name == "transmit" and _holds_frequencies(at, rows):
                found[at] = "tx_mhz"
            elif name == "bandwidth" and name in found[:at]:  # The forms have one for each way.
                found[at] = "tx_bandwidth"
        if not {"slot", "color_code"} <= set(found):  # A slot may be a memory, a contact a person.
            found = ["" if name in DMR else name for name in found]
        taken = set()
        for at in sorted(range(len(found)), key=lambda at: self._rank.get(words(header[at]), 0)):
            found[at] = "" if found[at] in taken else found[at]
            taken.add(found[at])
        return found


def mode_of(text: str) -> str | None:
    """A repeater's listing has all that it can do, as in "FM EchoLink" or "YSF/analog"."""
    parts = [value("mode", each) for each in re.findall(r"[^\s/,;+]+", text[:100]) if each[1:]]
    analog = [each for each in parts if each in ("analog", "fm", "narrow")]
    broadcast = re.search(r"(?i)wide|broadcast|\bam\b", text)
    return value("mode", text) or (analog[0] if analog and not broadcast else None)


def texts_at(at: int, rows: Sequence[Row]) -> set[str]:
    return {row.cells[at].strip() for row in rows if at < len(row.cells)} - {""}


def _holds_modes(at: int, fields: list[str], rows: Sequence[Row]) -> bool:
    if "tone_mode" in fields:
        return False
    meant = [value("tone_mode", each) for each in texts_at(at, rows)]
    beside_tones = {"ctcss", "rx_ctcss", "dcs"} & set(fields)
    return any(each not in (None, "->") for each in meant) or bool(beside_tones and all(meant))


def _holds_words(at: int, rows: Sequence[Row]) -> bool:
    """A place such as "L1" or "CH 12" is none."""
    texts = texts_at(at, rows)
    return 2 * sum(bool(re.search(r"[^\W\d_]{3}", each)) for each in texts) > len(texts) * 0.9


def _holds_frequencies(at: int, rows: Sequence[Row]) -> bool:
    return any(re.match(r"[0-9]{2}|[0-9][.,][0-9]+[eE]", each) for each in texts_at(at, rows))
