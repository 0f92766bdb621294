"""Prints a channel file's FM channels as JSON, with none of Fleetplug's code. It runs under CHIRP.

CHIRP's own readers take its format and RT Systems'. For the others, each program's columns are
named here one by one, from reading its files.
"""

import builtins
import csv
import json
import logging
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

Row = dict[str, str]
# CHIRP refuses a row that leaves these empty, even where its tone mode does not use them. Nor
# does it take RT Systems' step "Auto".
_FILLER = {"CTCSS": "88.5", "rToneFreq": "88.5", "cToneFreq": "88.5", "DCS": "23", "DtcsCode": "23"}
_FILLER |= {"DtcsPolarity": "NN", "TStep": "5"}


def by_chirp(path: str, reader: str) -> list[list[Any]]:
    builtins._ = str  # type: ignore[attr-defined]
    logging.disable()
    from chirp import chirp_common
    from chirp.drivers import generic_csv

    found: list[list[Any]] = []

    class Reader(getattr(generic_csv, reader)):  # type: ignore[misc]
        def _parse_csv_data_line(self, *args: Any) -> Any:  # Some files use one location twice.
            filled = [
                "5" if name == "Step" else cell or _FILLER.get(name, "")
                for name, cell in zip(*args, strict=False)
            ]
            memory = super()._parse_csv_data_line(args[0], filled)
            if memory and memory.freq and memory.mode in ("FM", "NFM", "Auto"):
                ends = chirp_common.split_tone_encode(memory)
                sent = {"": 0, "+": memory.offset, "-": -memory.offset}.get(memory.duplex)
                tx = (
                    memory.offset * (memory.duplex == "split")
                    if sent is None
                    else memory.freq + sent
                )
                tx_tone, rx_tone = (
                    f"D{value:03}{'I' if polarity == 'R' else 'N'}"
                    if kind == "DTCS"
                    else str(value or "")
                    for kind, value, polarity in ends
                )
                found.append([memory.freq, tx, rx_tone, tx_tone * bool(tx)])
            return memory

    if errors := Reader(path).errors:
        raise ValueError(errors[0])
    return found


def _hz(text: str) -> int:
    return int(Decimal(text) * 10**6)


def _tone(text: str) -> str:
    text = text.strip().removesuffix("Hz").strip().upper()
    if text in ("", "OFF", "NONE") or text.startswith("CSQ"):
        return ""
    return (text + "N")[:5] if text.startswith("D") else f"{float(text):.1f}"


def _plain(row: Row, rx: str, tx: str, rx_tone: str, tx_tone: str, banned: bool) -> list[Any]:
    sent = [0, ""] if banned else [_hz(row[tx]), _tone(row[tx_tone])]
    return [_hz(row[rx]), sent[0], _tone(row[rx_tone]), sent[1]]


def anytone(row: Row) -> list[Any] | None:
    if row["Channel Type"] != "A-Analog":
        return None
    banned = "On" in (row.get("PTT Prohibit"), row.get("TX Prohibit"))
    frequencies = ("Receive Frequency", "Transmit Frequency")
    return _plain(row, *frequencies, "CTCSS/DCS Decode", "CTCSS/DCS Encode", banned)


def dm32(row: Row) -> list[Any] | None:
    if "Analog" not in row["Channel Type"]:
        return None
    frequencies = ("RX Frequency[MHz]", "TX Frequency[MHz]")
    return _plain(row, *frequencies, "CTC/DCS Decode", "CTC/DCS Encode", row["Forbid TX"] == "1")


def opengd77(row: Row) -> list[Any] | None:
    if row["Channel Type"] == "Digital":
        return None
    return _plain(
        row, "Rx Frequency", "Tx Frequency", "RX Tone", "TX Tone", row["Rx Only"] == "Yes"
    )


def k7abd(row: Row) -> list[Any]:
    banned = row["TX Prohibit"].lower() == "on"
    return _plain(row, "RX Freq", "TX Freq", "CTCSS Decode", "CTCSS Encode", banned)


def icom(row: Row) -> list[Any] | None:
    if row["Mode"] != "FM":
        return None
    rx, sign = _hz(row["Frequency"]), {"DUP+": 1, "DUP-": -1, "": 0}[row["Dup"]]
    code = f"D{row['DtcsCode']:0>3}N"
    tones = {"": ["", ""], "Tone": ["", _tone(row["Repeater Tone"])], "DTCS": [code, code]}
    return [rx, rx + sign * _hz(row["Offset"]), *tones[row["Tone"]]]


def rt_systems(row: Row) -> list[Any] | None:
    """For Icom's radios, whose files CHIRP cannot read. Their tone squelch uses "Rx CTCSS"."""
    if row["Operating Mode"] != "FM":
        return None
    sent, both = _tone(row["CTCSS"]), _tone(row["Rx CTCSS"])
    tones = {"None": ["", ""], "Tone": ["", sent], "T Sql": [both, both]}[row["Tone Mode"]]
    return [_hz(row["Receive Frequency"]), _hz(row["Transmit Frequency"]), *tones]


def ics(cells: list[str]) -> list[Any] | None:
    if len(cells) < 11 or not cells[4][:1].isdigit() or cells[10] not in ("", "A", "MF", "MP"):
        return None
    heard = cells[9] if cells[6].startswith("TSQ") else cells[6]
    return [_hz(cells[4]), _hz(cells[7]), _tone(heard), _tone(cells[9])]


def judge(path: str) -> tuple[str, list[list[Any]]]:
    text = Path(path).read_text("utf-8-sig", errors="replace")
    first, lines = text.partition("\n")[0], text.splitlines(keepends=True)
    if first.startswith(("Location", "#")):
        return "CHIRP, by CHIRP's reader", by_chirp(path, "CSVRadio")
    if "Channel Configuration" in text.replace("\n", " ")[:600]:
        return "ICS 217A", [found for cells in csv.reader(lines) if (found := ics(cells))]
    if "Offset Direction" in first and "Rpt-1" not in first:
        return "RT Systems, by CHIRP's reader", by_chirp(path, "RTCSVRadio")
    readers = {
        "Rpt-1": ("RT Systems for Icom", rt_systems),
        "CTCSS/DCS Decode": ("AnyTone", anytone),
        "Forbid TX": ("Baofeng DM-32", dm32),
        "All Skip": ("OpenGD77", opengd77),
        "Repeater Tone": ("Icom", icom),
        "CTCSS Decode": ("K7ABD", k7abd),
    }
    name, read = next(each for sign, each in readers.items() if sign in first)
    rows = csv.DictReader(lines, delimiter=";" if ";" in first else ",")
    return name, [found for row in rows if (found := read(row))]


if __name__ == "__main__":
    print(json.dumps(judge(sys.argv[1])))
