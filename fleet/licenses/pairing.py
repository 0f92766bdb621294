"""The channels that a license's frequencies make."""

from collections.abc import Iterator
from typing import NamedTuple

from fleet.models import License
from records.frequencies import HIGHEST_HZ, megahertz

# From a repeater's output to its input, in the bands that have one usual split (MHz).
_SPLITS = {(220, 221): 1, (450, 470): 5, (470, 512): 3, (851, 870): -45, (935, 941): -39}


class Proposal(NamedTuple):
    name: str
    rx_hz: int
    tx_hz: int | None  # None: simplex. 0: a repeater whose input the license does not tell.


def proposals(held: License) -> Iterator[Proposal]:
    rows = [x for x in held.frequencies.all() if not x.to_hz and x.hz <= HIGHEST_HZ]
    outputs = sorted(
        {x.hz for x in rows if x.station_class.upper()[:3] in ("FB2", "FB4", "FB6", "FB8")}
    )
    mobile = {x.hz for x in rows if x.is_mobile}
    control = {x.hz for x in rows if x.station_class.upper().startswith("FX1")}
    inputs = {
        hz: sent for hz in outputs if (sent := hz + _split(hz)) != hz and sent in mobile | control
    }
    unpaired = [each for each in outputs if each not in inputs]
    for candidates in (control, mobile):  # A control station transmits on an input alone.
        left = candidates - {*outputs, *inputs.values()}
        if len(unpaired) == len(left) == 1 and not _split(unpaired[0]):
            inputs[unpaired.pop()] = left.pop()
    for hertz in outputs:
        yield Proposal(f"Repeater {megahertz(hertz)}", hertz, inputs.get(hertz, 0))
    for hertz in sorted(mobile - set(inputs.values())):
        kind = "Talkaround" if hertz in outputs else "Simplex"
        yield Proposal(f"{kind} {megahertz(hertz)}", hertz, None)


def _split(hertz: int) -> int:
    found = (mhz for (low, high), mhz in _SPLITS.items() if low * 10**6 <= hertz < high * 10**6)
    return next(found, 0) * 10**6
