"""Between CHIRP's Memory and the fields of Fleetplug's AnalogMode."""

from __future__ import annotations

from typing import Any

from chirp import chirp_common

from .registry import Refusal

_LONGEST_SHIFT_HZ = 70_000_000


def read(features: Any, memory: Any) -> dict[str, Any]:
    tx_hz = {
        "+": memory.freq + memory.offset,
        "-": memory.freq - memory.offset,
        "split": memory.offset,
        "off": 0,
    }.get(memory.duplex, memory.freq)
    tx_tone, rx_tone = _tones(features, memory)
    levels = _levels(features)
    other = [
        memory.mode if memory.mode not in ("FM", "NFM") else "",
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
        "high_power": bool(levels)
        and memory.power is not None
        and _watts(memory.power) > _watts(levels[0]),
        "scan": "S" in features.valid_skips and memory.skip != "S",
        "other": " ".join(filter(None, other)),
    }


def _watts(level: Any) -> float:
    return float(level) if hasattr(level, "__float__") else int(level)


def _levels(features: Any) -> list[Any]:
    """From lowest to highest; none, if there is no choice."""
    levels = sorted(features.valid_power_levels or [], key=_watts)
    return levels if levels and _watts(levels[0]) != _watts(levels[-1]) else []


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


def mismatches(rig: Any, features: Any, memory: Any, wanted: dict[str, Any]) -> list[str]:
    """What this memory holds in place of the wanted. What the radio has no notion of is skipped."""
    if memory.empty:
        return ["an empty channel"]
    held = read(features, memory)
    keys = ["rx_hz", "tx_hz", "rx_tone", "tx_tone", "wide", "other"]
    keys += ["scan"] if "S" in features.valid_skips else []
    wrong = [f"{key} = {held[key] or 'none'}" for key in keys if held[key] != wanted[key]]
    if not wanted["tx_hz"] and held["tx_hz"]:
        return ["a channel that transmits"]
    if levels := _levels(features):
        level = levels[-1 if wanted["high_power"] else 0]
        if memory.power is None or _watts(memory.power) != _watts(level):
            wrong.append(f"power = {memory.power}")
    if held["name"].strip().upper() != _name(rig, features, wanted).strip().upper():
        wrong.append(f'the name "{held["name"]}"')
    return wrong


def _name(rig: Any, features: Any, wanted: dict[str, Any]) -> str:
    return str(rig.filter_name(wanted["name"])).rstrip() if features.has_name else ""


def compose(rig: Any, features: Any, old: Any, wanted: dict[str, Any]) -> Any:
    """A new Memory, with what Fleetplug does not manage taken from `old`."""
    memory = chirp_common.Memory()
    memory.number, memory.extra = wanted["number"], old.extra
    memory.name = _name(rig, features, wanted)
    memory.mode = "FM" if wanted["wide"] else "NFM"
    memory.skip = "S" if "S" in features.valid_skips and not wanted["scan"] else ""
    if levels := _levels(features) or features.valid_power_levels:
        memory.power = levels[-1 if wanted["high_power"] else 0]
    _set_frequencies(features, memory, wanted["rx_hz"], wanted["tx_hz"])
    _set_tones(features, memory, wanted["tx_tone"] if wanted["tx_hz"] else None, wanted["rx_tone"])
    for field in old.immutable if old.number == memory.number else ():
        # Reading the new image back shows whether that matters.
        setattr(memory, field, getattr(old, field))
    faults = [m for m in rig.validate_memory(memory) if isinstance(m, chirp_common.ValidationError)]
    # Some drivers of radios with no tuning step keep CHIRP's default list of steps all the same.
    if faults := [each for each in faults if features.has_tuning_step or "step" not in each]:
        raise Refusal("; ".join(faults))
    return memory


def _set_frequencies(features: Any, memory: Any, rx_hz: int, tx_hz: int) -> None:
    memory.freq, memory.offset = rx_hz, 0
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
    memory.tuning_step = next((s for s in (5.0, 12.5, 6.25) if s in fitting), (fitting or steps)[0])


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
