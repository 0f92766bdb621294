"""Comparing large images, as the page does."""

import random
import tracemalloc

from benchmarks.measuring import row, timed
from fleetplug.cli import installation

SIZE = 8 * 2**20


def main() -> None:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from programming.images.comparison import compare
        from programming.models import Blob, Image

        old, new = (Image(blob=Blob("", random.Random(n).randbytes(SIZE))) for n in (1, 2))
        seconds = timed(lambda: compare(old, new))
        tracemalloc.start()
        compare(old, new)
        peak = (tracemalloc.get_traced_memory()[1] + 2 * SIZE) / 2**20
    measured, met = f"{seconds:.2f} s, {peak:.0f} MB with the images", seconds <= 0.2 and peak <= 50
    row("Comparing two unrelated 8 MB images", measured, "", "0.2 s, 50 MB", met)


if __name__ == "__main__":
    main()
