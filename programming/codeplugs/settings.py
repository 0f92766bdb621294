"""The settings that every DMR family offers, and how a personality's are laid over a radio's."""

import string
from collections.abc import Sequence
from typing import Any

from fleet.personality import Personality
from fleet.settings.offers import Offers, Unfit
from fleet.values import dmr
from programming.writing.driver import Unsuitable

LINES, SCREEN, TEXT = ("startup_line1", "startup_line2"), "startup_screen", "text"


def offer(key: str, label: str, group: str, **part: Any) -> dict[str, Any]:
    return {"key": key, "label": label, "groups": [group], "parts": [part]}


def start_up_offers(screens: Sequence[str]) -> list[dict[str, Any]]:
    line = {"kind": "text", "high": 14, "letters": string.printable[:95]}
    return [
        offer(LINES[0], "First line at start-up", "Start-up", **line),
        offer(LINES[1], "Second line at start-up", "Start-up", **line),
        offer(SCREEN, "Screen at start-up", "Start-up", kind="choice", choices=screens),
    ]


def with_wanted(held: dict[str, str], wanted: Personality, offers: Offers) -> dict[str, str]:
    """Those that it does not name stay as they are. Raises Unsuitable."""
    given = dict(wanted.settings)
    own = {key: given.pop(key) for key in (dmr.UNIT_ID, dmr.UNIT_NAME) if key in given}
    if own.get(dmr.UNIT_ID, held[dmr.UNIT_ID]) != held[dmr.UNIT_ID]:
        own.setdefault(dmr.UNIT_NAME, f"Unit {own[dmr.UNIT_ID]}")
    try:
        given = {key: offers.named(key).spelled(text).strip() for key, text in given.items()}
    except Unfit as unfit:
        raise Unsuitable(f"{unfit} [{unfit.rule}]") from None
    if any(map(given.get, LINES)):  # Or nobody would see them.
        given.setdefault(SCREEN, TEXT)
    return held | given | own
