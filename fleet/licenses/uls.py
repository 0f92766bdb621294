"""Licenses out of a zip from the FCC's Universal Licensing System, read as a stream.

Its files have pipes between fields, and no quoting. Positions here count from 1, as the FCC's do.
"""

import re
import zipfile
import zlib
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from pathlib import PurePosixPath
from typing import IO, Any

from fleet.models.licenses import EMISSION, FCC_STANDING, Standing
from records.files import unreadable
from records.findings import Refused, error, listing
from records.frequencies import megahertz

CHUNK = 2_000_000  # Bytes. No record is nearly this long.
_KINDS = {"HD": 9, "EN": 8, "FR": 11, "EM": 10}  # With the least number of fields.
_AGAIN = "Download it from the FCC again."
Progress = Callable[[int, int], None]


@dataclass
class Found:
    columns: dict[str, Any]
    frequencies: list[dict[str, Any]] = field(default_factory=list)
    ended: list[str] = field(default_factory=list)  # Frequencies that are not active, in words.


class Row(list[str]):
    def at(self, position: int) -> str:
        return " ".join(self[position - 1].split()) if position <= len(self) else ""

    def number(self, position: int, scale: int = 1) -> Decimal | None:
        if (text := self.at(position)) and not re.fullmatch(r"[0-9]{0,9}\.?[0-9]{1,9}", text):
            raise ValueError(f'{self[0]} has "{text[:20]}" for a number, in field {position}')
        return Decimal(text) * scale if text else None

    def hertz(self, position: int) -> int | None:
        return round(self.number(position, 10**6) or 0) or None

    def day(self, position: int) -> date | None:
        if not (text := self.at(position)):
            return None
        try:
            month, day, year = map(int, text.split("/"))
            return date(year, month, day)
        except (ValueError, OverflowError):
            raise ValueError(f'{self[0]} has "{text[:20]}" for a date') from None


class _Zip:
    def __init__(self, archive: zipfile.ZipFile, progress: Progress) -> None:
        self._archive, self._progress, self._done = archive, progress, 0
        named = {PurePosixPath(x.filename).name.upper(): x for x in archive.infolist()}
        self.members = {x: named[f"{x}.DAT"] for x in _KINDS if f"{x}.DAT" in named}
        self._total = sum(each.file_size for each in self.members.values())
        self.usual = 0  # The number of fields that most records of the last file have.

    def rows(self, kind: str, position: int, wanted: Collection[str]) -> list[Row]:
        """Those with one of these values at that position."""
        start = f"\n{kind}|".encode()
        mark = re.compile(rb"\|(?:%s)\|" % b"|".join(re.escape(x.encode()) for x in wanted))
        found = {}
        for at, block in enumerate(self._blocks(kind, start) if kind in self.members else ()):
            if not at:
                counts = Counter(each.count(b"|") + 2 for each in block.split(start)[1:200])
                self.usual = min(counts, key=lambda n: (-counts[n], n), default=0)
            for hit in mark.finditer(block):
                first = block.rfind(start, 0, hit.end())
                last = block.find(start, hit.end())
                row = Row(_text(block[first + 1 : last if last > 0 else None]).split("|"))
                if row[0] == kind and row.at(position) in wanted:
                    if len(row) < _KINDS[kind]:
                        raise ValueError(f"a record of {kind} is cut short")
                    found[at, first] = row
        return list(found.values())

    def _blocks(self, kind: str, start: bytes) -> Iterator[bytes]:
        """Whole records. Text may hold a line break, so only the next record's start ends one."""
        rest = b""
        with self._archive.open(self.members[kind]) as member:
            while data := member.read(CHUNK):
                self._done += len(data)
                self._progress(self._done, self._total)
                data = rest + data if rest else b"\n" + data.removeprefix(b"\xef\xbb\xbf")
                if (cut := data.rfind(start)) < 0 or len(data) - cut > CHUNK:
                    raise ValueError(f"{kind}.dat does not hold {kind} records")
                if cut:
                    yield data[:cut]
                rest = data[cut:]
        yield rest


def _text(data: bytes) -> str:
    try:
        text = data.decode()
    except UnicodeError:
        text = data.decode("cp1252", "replace")
    return "".join(each if each.isprintable() else " " for each in text)


def read(
    file: IO[bytes], name: str, signs: Collection[str], progress: Progress = lambda *_: None
) -> dict[str, Found]:
    """By call sign, of those that it has. Raises Refused."""
    try:
        with zipfile.ZipFile(file) as archive:
            source = _Zip(archive, progress)
            if missing := [f"{x}.dat" for x in ("HD", "FR") if x not in source.members]:
                message = f"It has no {listing(missing)}. Use a license file, such as l_LMpriv.zip."
                raise Refused(error("required", name, message))
            return _licenses(source, signs)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError):
        raise unreadable(name, f"It is no zip, or a damaged one. {_AGAIN}") from None
    except ValueError as problem:
        raise unreadable(name, f"It is damaged: {problem}. {_AGAIN}") from None


def _licenses(source: _Zip, signs: Collection[str]) -> dict[str, Found]:
    # A call sign can have been issued before, so the one in force wins, and then the latest.
    heads = sorted(
        source.rows("HD", 5, signs), key=lambda x: (x.at(6) == "A", x.day(8) or date.min)
    )
    found = {head.at(2): Found(_columns(head)) for head in {x.at(5): x for x in heads}.values()}
    if not found:
        return {}
    for row in (each for each in source.rows("EN", 2, found) if each.at(6) == "L"):
        found[row.at(2)].columns["holder"] = _holder(row, len(row) - source.usual)[:200]
    emissions = defaultdict(set)
    for row in source.rows("EM", 2, found):
        if EMISSION.fullmatch(designator := row.at(10).upper()):
            emissions[row.at(2), row.at(6), row.at(7), row.hertz(8)].add(designator)
    alike = defaultdict(list)
    for row in (each for each in source.rows("FR", 2, found) if each.hertz(11)):
        # A frequency has a status of its own, which is empty while it is in force.
        if row.at(28).upper() in ("", "A"):
            alike[row.at(2), row.hertz(11), row.hertz(12), row.at(9)].append(row)
        else:
            words = f"{megahertz(row.hertz(11) or 0)} MHz at location {row.at(7)}"
            found[row.at(2)].ended.append(f"{words} (status {row.at(28)[:5]})")
    for (key, hertz, upper, kind), rows in alike.items():
        own = set().union(*(emissions[key, row.at(7), row.at(8), hertz] for row in rows))
        found[key].frequencies.append(
            {"hz": hertz, "to_hz": upper, "station_class": kind, "emissions": " ".join(sorted(own))}
            | _amounts(rows)
        )
    return {each.columns["call_sign"]: each for each in found.values()}


def _columns(head: Row) -> dict[str, Any]:
    standing = FCC_STANDING.get(head.at(6).upper(), Standing.UNKNOWN).value
    return {
        "call_sign": head.at(5),
        "status": standing,
        "service": head.at(7),
        "expires": head.day(9),
    }


def _holder(row: Row, more: int) -> str:
    """With `more` fields than is usual, the name may hold pipes. Else a first name follows."""
    inside = more > 0 and row.at(9) and row.at(9).casefold() not in row.at(8).casefold()
    return " ".join("|".join(row[7 : 8 + more]).split()) if inside else row.at(8)


def _amounts(rows: list[Row]) -> dict[str, Any]:
    """One frequency can be listed for several locations, each with units of its own."""
    units = Counter[str]()
    for row in rows:
        units[row.at(7)] = max(units[row.at(7)], int(row.number(25) or 0))
    watts = max(float(row.number(16) or 0) for row in rows)
    return {"watts": watts or None, "units": units.total() or None}
