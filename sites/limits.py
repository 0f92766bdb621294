"""What the FCC allows a 220 MHz base station (2.2.2; 47 CFR 90.715, 90.723 and 90.729)."""

from collections.abc import Iterable

from sites import bandplan

CO_CHANNEL_KM = 120
# Table 2.6: up to this height above average terrain (m), this ERP (W).
_ERP_BY_HEIGHT = {150: 500, 225: 250, 300: 125, 450: 60, 600: 30, 750: 20, 900: 15, 1050: 10}
MOST_ERP_W, LEAST_ERP_W = 500, 5
LOW_POWER_CHANNELS, LOW_POWER_W, LOW_POWER_M = range(196, 201), 2, 6.1
GOVERNMENT_CHANNELS = range(111, 121)
NATIONWIDE_CHANNELS = {each for block in bandplan.NATIONWIDE_BLOCKS.values() for each in block}

SUB_BAND_A, SUB_BAND_B = range(1, 41), range(161, 196)
_NEAR_HZ = 200_000
# Up to this distance from a sub-band A receiver (km), this ERP (W).
_ERP_BY_DISTANCE = {0.3: 0, 0.5: 5, 0.6: 10, 0.8: 20, 2: 25, 4: 50, 5: 100, 6: 200}


def erp_limit_w(haat_m: float) -> int:
    return next((watts for top, watts in _ERP_BY_HEIGHT.items() if haat_m <= top), LEAST_ERP_W)


def sub_band_limit_w(apart_km: float) -> int | None:
    """0: barred. None: far enough."""
    return next((watts for most, watts in _ERP_BY_DISTANCE.items() if apart_km <= most), None)


def sub_band_pairs(sending: Iterable[int], receiving: Iterable[int]) -> list[tuple[int, int]]:
    """The sub-band B transmitters that are 200 kHz or less from sub-band A receivers."""
    low = [channel for channel in receiving if channel in SUB_BAND_A]
    return [
        (b, a)
        for b in sending
        if b in SUB_BAND_B
        for a in low
        if bandplan.mobile_hz(a) - bandplan.base_hz(b) <= _NEAR_HZ
    ]
