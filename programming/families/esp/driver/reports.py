"""The ESP520's three status reports (part IV of its protocol manual), without I/O."""

from typing import Any

from programming.families.esp.driver.codec import REPORT_CONTEXTS, is_intact

_COMMON = ("status", "lights", "switches", "mode")
_REGISTERS = {
    "receive": (*_COMMON, "receive", "keys", "latch", "received_id", "repeater", "scan_revert"),
    "transmit": (*_COMMON, "transmit", "transmit_id", "latch", "repeater"),
    "list": (*_COMMON, "receive", "keys"),
}
# From bit 7 down. A dash is unused, and may be a parity bit.
# md1 and md2 light the SCN legend; md3 and md4, PGM.
_FLAGS = {
    "status": "transmitting ptt squelch_open transmit_inhibit off_hook - test_mode not_ready",
    "lights": "md4 transmit_light - md3 call_light md1 range_light md2",
    "switches": "test_jumper - scan_switch horn_switch program_switch aux_switch ignition -",
    "mode": "talkaround scan_lockout - - - - - -",
    "receive": "interconnect transpond ringback - scan_delay - - -",
    "transmit": "interconnect transpond ringback - - - - -",
    "keys": "- - - home_key alpha_key monitor_key list_key volume_key",
    "latch": "transmit_power - receive_power horn_output aux_output audio_muted - -",
}
_NO_ID = (0, 254)
_TASKS = (
    "idle",
    "starting",
    "checking the handshake",
    "sending the handshake",
    "switching to receive",
    "waiting for the repeater",
    "talking",
    "shutting down",
    "waiting for a data word",
    "system busy",
    "system busy, waiting",
    "transponding",
    "timed out",
    "transmitter starting",
)


class Damaged(ValueError):
    pass


def decode(report: bytes) -> dict[str, Any]:
    """What a report of this context does not carry is None. Raises Damaged."""
    if not is_intact(report):
        raise Damaged(
            f"A status report is damaged, and was skipped: {report.hex(' ').upper()} fails its "
            "length or its checksum. If this repeats, check the cable and the baud rate."
        )
    context = REPORT_CONTEXTS[report[1]]
    held = dict(zip(_REGISTERS[context], report[2:-1], strict=True))

    def bits(name: str, mask: int) -> int | None:
        return held[name] & mask if name in held else None

    task = bits("transmit", 0x0F)
    return {
        "context": context,
        "mode": bits("mode", 0x1F),
        **{
            name: None if held.get(name, 0) in _NO_ID else held[name]
            for name in ("received_id", "transmit_id")
        },
        "repeater": bits("repeater", 0x1F),
        "scan_revert": bits("scan_revert", 0x1F),
        "scan_list": bits("receive", 0x03),
        "transmit_task": None
        if task is None
        else dict(enumerate(_TASKS)).get(task, f"task {task}"),
        "flags": [
            flag
            for name, value in held.items()
            for position, flag in enumerate(_FLAGS.get(name, "").split())
            if flag != "-" and value & 0x80 >> position
        ],
    }
