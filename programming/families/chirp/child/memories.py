"""Between CHIRP's Memory and the fields of Fleetplug's AnalogMode."""

from __future__ import annotations

from typing import Any

from chirp import chirp_common

from .errors import Refusal

_LONGEST_SHIFT_HZ = 70_000_000
# The fields of a Memory that may change with each of ours.
FIELDS = {
    "rx_hz": {"freq", "duplex", "offset", "tuning_step"},
    "tx_hz": {"duplex", "offset"},
    "tones": {"tmode", "rtone", "ctone", "dtcs", "rx_dtcs", "cross_mode", "dtcs_polarity"},
    "wide": {"mode"},
    "power": {"power"},
    "scan": {"skip"},
    "name": {"name"},
}


def is_ours(name: str, values: set[str]) -> bool:
    """Whether a change between those values of a Memory's field shows in what `read` gives."""
    if name == "mode":
        return "NFM" in values
    if name == "skip":
        return "P" not in values
    return name != "tuning_step" and any(name in each for each in FIELDS.values())


def _wide_mode(features: Any) -> str:
    return getattr(features, "wide_mode", "FM")


def read(features: Any, memory: Any) -> dict[str, Any]:
    tx_hz = {
        "+": memory.freq + memory.offset,
        "-": memory.freq - memory.offset,
        "split": memory.offset,
        "off": 0,
    }.get(memory.duplex, memory.freq)
    tx_tone, rx_tone = _tones(features, memory)
    levels = levels_in_watts(features)
    watts = _watts(_as_listed(features, memory.power)) if levels and memory.power is not None else 0
    other = [
        memory.mode if memory.mode not in ("FM", "NFM", _wide_mode(features)) else "",
        memory.tmode if memory.tmode.endswith("-R") else "",
    ]
    return {
        "number": memory.number,
        "name": str(memory.name).rstrip() if features.has_name else "",
        "rx_hz": int(memory.freq),
        "tx_hz": int(tx_hz),
        "rx_tone": rx_tone,
        "tx_tone": tx_tone if tx_hz else "",
        "wide": memory.mode != "NFM",
        "high_power": bool(levels) and watts >= levels[-1],
        "power_w": watts if levels and levels[0] < watts < levels[-1] else 0,
        "scan": "S" in features.valid_skips and memory.skip != "S",
        "other": " ".join(filter(None, other)),
    }


def _watts(level: Any) -> float:
    dbm = float(level) if hasattr(level, "__float__") else int(level)
    return round(10 ** (dbm / 10) / 1000, 3)


def _as_listed(features: Any, level: Any) -> Any:
    """Some drivers give a level other watts on another band, and list only one band's."""
    named = [each for each in features.valid_power_levels if str(each) == str(level)]
    return named[0] if len(named) == 1 else level


def _levels(features: Any) -> list[Any]:
    """From lowest to highest; none, if there is no choice."""
    levels = sorted(features.valid_power_levels or [], key=_watts)
    return levels if levels and _watts(levels[0]) != _watts(levels[-1]) else []


def levels_in_watts(features: Any) -> list[float]:
    return [_watts(each) for each in _levels(features)]


def _tones(features: Any, memory: Any) -> tuple[str, str]:
    heard = memory.ctone if features.has_ctone else memory.rtone
    sent_code = f"D{memory.dtcs:03}{'I' if memory.dtcs_polarity[0] == 'R' else 'N'}"
    code = memory.rx_dtcs if memory.tmode == "Cross" and features.has_rx_dtcs else memory.dtcs
    heard_code = f"D{code:03}{'I' if memory.dtcs_polarity[1] == 'R' else 'N'}"
    if memory.tmode == "TSQL":
        return f"{heard:.1f}", f"{heard:.1f}"
    kinds = {"Tone": "Tone->", "DTCS": "DTCS->DTCS", "Cross": memory.cross_mode}
    sent, _, received = kinds.get(memory.tmode, "->").partition("->")
    return (
        {"Tone": f"{memory.rtone:.1f}", "DTCS": sent_code}.get(sent, ""),
        {"Tone": f"{heard:.1f}", "DTCS": heard_code}.get(received, ""),
    )


def _level(features: Any, wanted: dict[str, Any]) -> Any:
    levels = _levels(features) or features.valid_power_levels or [None]
    if (watts := wanted.get("power_w")) and levels[0] is not None:
        return min(levels, key=lambda level: abs(_watts(level) - watts))
    return levels[-1 if wanted["high_power"] else 0]


def mismatches(rig: Any, features: Any, memory: Any, wanted: dict[str, Any]) -> dict[str, str]:
    """What this memory holds in place of the wanted, by the keys of FIELDS and "other".

    What the radio has no notion of is skipped.
    """
    if memory.empty:
        return {"other": "an empty channel"}
    held = read(features, memory)
    keys = ["rx_hz", "tx_hz", "rx_tone", "tx_tone", "wide", "other"]
    keys += ["scan"] if "S" in features.valid_skips else []
    wrong = {
        "tones" if key.endswith("tone") else key: f"{key} = {held[key] or 'none'}"
        for key in keys
        if held[key] != wanted[key]
    }
    if not wanted["tx_hz"] and held["tx_hz"]:
        wrong["tx_hz"] = "a channel that transmits"
    if _levels(features):
        # A driver that shows no level for a channel is taken to mean the lowest.
        level = _levels(features)[0] if memory.power is None else _as_listed(features, memory.power)
        if _watts(level) != _watts(_level(features, wanted)):
            wrong["power"] = f"power = {memory.power}"
    if held["name"].strip() not in (wanted["name"].strip(), _name(rig, features, wanted).strip()):
        wrong["name"] = f'the name "{held["name"]}"'
    return wrong


def faults(rig: Any, features: Any, memory: Any, wanted: dict[str, Any]) -> list[str]:
    """The mismatches of a channel that was just set. A display may have capitals only."""
    wrong = mismatches(rig, features, memory, wanted)
    if str(memory.name).strip().upper() == _name(rig, features, wanted).strip().upper():
        wrong.pop("name", None)
    return list(wrong.values())


def _name(rig: Any, features: Any, wanted: dict[str, Any]) -> str:
    return str(rig.filter_name(wanted["name"])).rstrip() if features.has_name else ""


def edited(rig: Any, features: Any, old: Any, wanted: dict[str, Any], keys: Any) -> Any:
    """`old`, with only these keys of FIELDS set as wanted."""
    memory = old.dupe()
    memory.immutable = []
    if "name" in keys:
        memory.name = _name(rig, features, wanted)
    if "wide" in keys:
        memory.mode = _wide_mode(features) if wanted["wide"] else "NFM"
    if "scan" in keys:
        memory.skip = "S" if "S" in features.valid_skips and not wanted["scan"] else ""
    if "power" in keys:
        memory.power = _level(features, wanted)
    if "rx_hz" in keys or "tx_hz" in keys:
        _set_frequencies(features, memory, wanted["rx_hz"], wanted["tx_hz"])
    if "tones" in keys:
        sent = wanted["tx_tone"] if wanted["tx_hz"] else None
        _set_tones(features, memory, sent, wanted["rx_tone"])
    for field in old.immutable:  # Reading the new image back shows whether that matters.
        setattr(memory, field, getattr(old, field))
    # What the driver objects to in the channel as it was is none of our doing.
    known = [] if old.empty or not old.freq else _objections(rig, features, old)
    if objections := [each for each in _objections(rig, features, memory) if each not in known]:
        raise Refusal("; ".join(objections))
    return memory


def composed(rig: Any, features: Any, old: Any, wanted: dict[str, Any], options: Any) -> Any:
    """A new Memory for the slot that `old` is of."""
    blank = chirp_common.Memory()
    blank.number, blank.extra = wanted["number"], options
    for field in old.immutable:
        setattr(blank, field, getattr(old, field))
    blank.immutable = list(old.immutable)
    return edited(rig, features, blank, wanted, FIELDS)


def _objections(rig: Any, features: Any, memory: Any) -> list[str]:
    errors = [m for m in rig.validate_memory(memory) if isinstance(m, chirp_common.ValidationError)]
    # Some drivers of radios with no tuning step keep CHIRP's default list of steps all the same.
    return [str(each) for each in errors if features.has_tuning_step or "step" not in each]


def _set_frequencies(features: Any, memory: Any, rx_hz: int, tx_hz: int) -> None:
    memory.freq, memory.duplex, memory.offset = rx_hz, "", 0
    shift = tx_hz - rx_hz
    duplex = "+" if shift > 0 else "-"
    if not tx_hz:
        memory.duplex = "off"
    elif (
        shift
        and "split" in features.valid_duplexes
        and (duplex not in features.valid_duplexes or abs(shift) > _LONGEST_SHIFT_HZ)
    ):
        memory.duplex, memory.offset = "split", tx_hz
    elif shift:
        memory.duplex, memory.offset = duplex, abs(shift)
    steps = [step for step in features.valid_tuning_steps or [5.0] if step]
    fitting = [step for step in steps if rx_hz % round(step * 1000) == 0]
    liked = (memory.tuning_step, 5.0, 12.5, 6.25)
    memory.tuning_step = next((s for s in liked if s in fitting), (fitting or steps)[0])


def _set_tones(features: Any, memory: Any, sent: str | None, heard: str) -> None:
    # A channel that does not transmit takes whichever transmit tone is the simplest to store.
    sent = heard if sent is None else sent
    codes = features.valid_dtcs_codes
    if codes and memory.dtcs not in codes:
        memory.dtcs = memory.rx_dtcs = codes[0]

    def split(tone: str) -> tuple[Any, Any, Any]:
        if tone.startswith("D"):
            return "DTCS", int(tone[1:4]), "R" if tone.endswith("I") else "N"
        return ("Tone", float(tone), None) if tone else (None, None, None)

    memory.tmode = ""
    chirp_common.split_tone_decode(memory, split(sent), split(heard))
    if memory.tmode == "TSQL" or (
        memory.tmode == "Cross" and memory.cross_mode.endswith(">Tone") and not features.has_ctone
    ):
        memory.rtone = memory.ctone
    if memory.tmode == "DTCS":
        memory.rx_dtcs = memory.dtcs
    elif (
        memory.tmode == "Cross" and memory.cross_mode.endswith(">DTCS") and not features.has_rx_dtcs
    ):
        memory.dtcs = memory.rx_dtcs
