"""Places on the earth, in degrees north and east."""

from functools import lru_cache

from geographiclib.geodesic import Geodesic

Point = tuple[float, float]


@lru_cache(maxsize=65_536)
def distance_km(a: Point, b: Point) -> float:
    return float(Geodesic.WGS84.Inverse(*a, *b, Geodesic.DISTANCE)["s12"]) / 1000
