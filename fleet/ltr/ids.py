"""Group IDs (3.7.7). Each home repeater has its own."""

from collections.abc import Container

GROUP_IDS = range(1, 240)
# LTR-Net reserves these, and the manual's interconnect example (3.5.3) uses them.
RESERVED_IDS = range(240, 251)
ADVICE = "Use 1 to 239; 240 to 250 are only for a site with reserved IDs on."


def next_free(taken: Container[int], after: int = 0) -> int | None:
    """The first free ID above `after`, going round to 1."""
    in_turn = sorted(GROUP_IDS, key=lambda number: number <= after)
    return next((number for number in in_turn if number not in taken), None)


def free_block(taken: Container[int], count: int) -> range | None:
    """The lowest `count` free IDs in a row."""
    blocks = (range(first, first + count) for first in GROUP_IDS[: len(GROUP_IDS) - count + 1])
    return next((block for block in blocks if not any(each in taken for each in block)), None)
