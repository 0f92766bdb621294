"""The vehicles' last fixes, placed on a plain plot that needs no map."""

from collections import defaultdict
from collections.abc import Sequence
from math import cos, radians
from typing import Any

from dispatch.models import Board, Vehicle

SIZE, MARGIN, TRAIL = 400, 40, 10
_KM_PER_DEGREE = 111.2


def plot(board: Board, vehicles: Sequence[Vehicle]) -> dict[str, Any] | None:
    trails: dict[str, list[Any]] = defaultdict(list)
    fixes = board.calls.exclude(latitude=None).values_list("vehicle", "latitude", "longitude")
    for number, *fix in fixes[:500]:
        trails[number].append(fix)
    found = {
        each: trails[str(each.number)][:TRAIL] or [(each.latitude, each.longitude)]
        for each in vehicles
        if each.fix_at
    }
    if not found:
        return None
    north, east = next(iter(found.values()))[0]

    def in_km(latitude: float, longitude: float) -> tuple[float, float]:
        across = ((longitude - east + 180) % 360 - 180) * cos(radians(north))
        return across * _KM_PER_DEGREE, (north - latitude) * _KM_PER_DEGREE

    placed = {vehicle: [in_km(*each) for each in trail] for vehicle, trail in found.items()}
    axes = list(zip(*(each for trail in placed.values() for each in trail), strict=True))
    across_km = max(1.0, *(max(axis) - min(axis) for axis in axes))
    scale, middle = (SIZE - 2 * MARGIN) / across_km, [(max(x) + min(x)) / 2 for x in axes]
    dots = []
    for vehicle, trail in placed.items():
        points = [
            [round(SIZE / 2 + (km - at) * scale) for km, at in zip(each, middle, strict=True)]
            for each in trail
        ]
        dots.append((vehicle, *points[0], " ".join(f"{x},{y}" for x, y in points)))
    return {"dots": dots, "across_km": across_km}
