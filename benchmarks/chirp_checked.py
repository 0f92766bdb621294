"""Turns the output of chirp_images and chirp_jobs into the list behind the models page.

python -m benchmarks.chirp_checked IMAGES.log JOBS.log > programming/families/chirp/checked.tsv
"""

import fileinput

LEVELS = ("refused", "edits", "jobs")
_EARNED = {("tone", "exact"): "edits", ("three", "exact"): "edits", ("jobs", "whole"): "jobs"}


def main() -> None:
    best: dict[str, str] = {}
    with fileinput.input() as lines:
        for cells in (line.split("\t") for line in lines):
            if len(cells) == 5 and (driver := cells[1]):
                level = _EARNED.get((cells[2], cells[3]), "refused")
                best[driver] = max(level, best.get(driver, level), key=LEVELS.index)
    for driver, level in sorted(best.items()):
        print(driver, level, sep="\t")


if __name__ == "__main__":
    main()
