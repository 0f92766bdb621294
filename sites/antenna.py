"""Arithmetic for a site's antenna system (sections 5.2.5, 5.4.1 and 5.5.1)."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from math import log10, sqrt

from sites import bandplan
from sites.bandplan import CHANNELS, SPACING_HZ, base_hz, mobile_hz

OHMS = 50
VOICE_BELOW_PEAK_DB = 5


@dataclass(frozen=True)
class Budget:
    total_loss_db: float
    pep_in_dbm: float
    pep_out_dbm: float
    pep_out_w: float
    peak_v: float
    sum_of_peaks_v: float
    total_pep_w: float
    average_w: float


def combiner_budget(channels: int, pep_in_w: float, losses_db: Sequence[float]) -> Budget:
    """The channels' voltages add up, so the peak grows with the square of their number."""
    loss, dbm = sum(losses_db), 10 * log10(pep_in_w) + 30
    watts = pep_in_w / 10 ** (loss / 10)
    volts = sqrt(watts * OHMS)
    average = channels * watts / 10 ** (VOICE_BELOW_PEAK_DB / 10)
    total = (channels * volts) ** 2 / OHMS
    return Budget(loss, dbm, dbm - loss, watts, volts, channels * volts, total, average)


@dataclass(frozen=True)
class Hit:
    product_hz: int
    channel: int  # The receive channel that suffers.
    direct: bool  # Otherwise the product is on the channel next to it.
    source: str


def _hits(product_hz: int, receiving: Iterable[int], source: str) -> list[Hit]:
    offsets = {channel: abs(mobile_hz(channel) - product_hz) for channel in sorted(receiving)}
    return [
        Hit(product_hz, channel, offset <= SPACING_HZ / 2, source)
        for channel, offset in offsets.items()
        if offset <= SPACING_HZ * 1.5
    ]


def _products_hz(group: int) -> range:
    """A group's transmitters mix to products that go on upward at their own spacing."""
    first, second, *_, last = map(base_hz, bandplan.group_channels(group))
    return range(last + second - first, mobile_hz(CHANNELS[-1]) + 2 * SPACING_HZ, second - first)


def intermod_channels(group: int) -> list[int]:
    """The receive channels that a group's products land on (Table 5.2)."""
    return [channel for channel in CHANNELS if mobile_hz(channel) in _products_hz(group)]


def intermod_hits(channels: Collection[int]) -> list[Hit]:
    groups = sorted({place[0] for place in map(bandplan.group_position, channels) if place})
    return [
        hit
        for group in groups
        for product in _products_hz(group)
        for hit in _hits(product, channels, f"group {group}")
    ]


def fixed_station_hits(a_hz: int, b_hz: int, channels: Collection[int]) -> list[Hit]:
    """Where two transmitters in the 72 and 75 MHz bands mix, whichever of them is doubled."""
    mixes = {2 * a_hz + b_hz: "2A+B", 2 * b_hz + a_hz: "2B+A"}
    return [hit for product, name in mixes.items() for hit in _hits(product, channels, name)]
