"""How far each of CHIRP's drivers has been checked. benchmarks/chirp_checked.py makes the list."""

import re
from functools import cache
from pathlib import Path

WORDS = {
    "jobs": "Whole jobs, on a simulator that holds a real radio's image",
    "edits": "Edits of a real radio's image. No transfer has been run",
    "refused": "A real radio's image was tried, and the edits were refused",
}
KIN = "Not checked. Another model with the same driver was"
UNCHECKED = "Not checked"


@cache
def _levels() -> dict[str, str]:
    lines = Path(__file__).with_name("checked.tsv").read_text().splitlines()
    return dict(line.split("\t") for line in lines)


@cache
def _modules() -> set[str]:
    return {driver.partition(":")[0] for driver, level in _levels().items() if level != "refused"}


def how_far(driver: str) -> str:
    if level := _levels().get(driver):
        return WORDS[level]
    return KIN if driver.partition(":")[0] in _modules() else UNCHECKED


def has_model(name: str) -> bool:
    """Among those that were checked, for where there is no CHIRP to ask."""
    wanted = re.sub(r"[\W_]", "", name).casefold()
    return wanted in {re.sub(r".*:|[\W_]", "", each).casefold() for each in _levels()}
