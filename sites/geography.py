"""Places on the earth, in degrees north and east."""

import re
from functools import lru_cache

from geographiclib.geodesic import Geodesic

Point = tuple[float, float]


@lru_cache(maxsize=65_536)
def distance_km(a: Point, b: Point) -> float:
    return float(Geodesic.WGS84.Inverse(*a, *b, Geodesic.DISTANCE)["s12"]) / 1000


def bearing(a: Point, b: Point) -> float:
    """Of b from a, in degrees clockwise from north."""
    return float(Geodesic.WGS84.Inverse(*a, *b, Geodesic.AZIMUTH)["azi1"]) % 360


_NUMBER = r"[0-9]+(?:[.,][0-9]+)?"
_COORDINATE = re.compile(
    rf"(?P<before>[-+\u2212NSEW]?)\s*(?P<d>{_NUMBER})"
    rf"(?:(?:\s*[°º:-]\s*|\s+)(?P<m>{_NUMBER})(?:(?:\s*['\u2032\u2019:-]\s*|\s+)(?P<s>{_NUMBER}))?)?"
    r"""\s*[°º'"\u2032\u2033\u2019\u201d]*\s*(?P<after>[NSEW]?)"""
)


def degrees(text: str, sides: str) -> float:
    """From decimals or degrees, minutes and seconds. `sides` is "NS" or "EW". Raises ValueError."""
    if re.fullmatch(r"-?[0-9.]+e-[0-9]+", text):  # How a program writes one near zero.
        return float(text)
    if match := _COORDINATE.fullmatch(text.strip().upper()):
        parts = [each.replace(",", ".") for each in match.group("d", "m", "s") if each]
        side = (match["before"] + match["after"]).replace("\u2212", "-")
        in_order = all("." not in each for each in parts[:-1]) and all(
            float(p) < 60 for p in parts[1:]
        )
        if in_order and side in ("", "+", "-", *sides):
            value = sum(float(each) / 60**place for place, each in enumerate(parts))
            return (round(value, 7) if parts[1:] else value) * (
                -1 if side in ("-", sides[1]) else 1
            )
    example = "47.5407 or 47 32 26.5 N" if sides == "NS" else "-122.1092 or 122 6 33.1 W"
    raise ValueError(f'"{text}" is not a coordinate. Write it as {example}.')
