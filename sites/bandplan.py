"""The 220-222 MHz band. Table numbers are those of SEA's system planning manual."""

CHANNELS = range(1, 201)
GROUPS = range(1, 21)
SPACING_HZ = 5_000
SPLIT_HZ = 1_000_000


def base_hz(channel: int) -> int:
    """What the repeater transmits on (Table 2.1)."""
    return 220_002_500 + SPACING_HZ * (channel - 1)


def mobile_hz(channel: int) -> int:
    """What a mobile transmits on, and the repeater receives."""
    return base_hz(channel) + SPLIT_HZ


def group_channels(group: int) -> list[int]:
    """The five channels of a trunked group, 150 kHz apart (Table 2.2)."""
    return [group + 30 * position for position in range(5)]


def group_position(channel: int) -> tuple[int, int] | None:
    """A channel's trunked group and its place in it (0-4), or None if it is in no group."""
    position, offset = divmod(channel - 1, 30)
    return (offset + 1, position) if position < 5 and offset + 1 in GROUPS else None


def _span(first: int, last: int) -> list[int]:
    return list(range(first, last + 1))


def _groups(*groups: int) -> list[int]:
    return sorted(channel for group in groups for channel in group_channels(group))


# Table 2.3.
AREA_BLOCKS = {
    "A": _groups(2, 13),
    "B": _groups(3, 16),
    "C": _groups(5, 18),
    "D": _groups(8, 19),
    "E": _span(171, 180),
    "F": _groups(1, 6, 11),
    "G": _groups(4, 9, 14),
    "H": _groups(7, 12, 17),
    "I": _groups(10, 15, 20),
    "J": _span(186, 200),
}
# Table 2.4. A nationwide block goes by its channels, as in "51-60".
NATIONWIDE_BLOCKS = {
    f"{first}-{first + size - 1}": _span(first, first + size - 1)
    for first, size in {
        21: 5,
        26: 5,
        51: 10,
        81: 10,
        111: 5,
        116: 5,
        141: 10,
        151: 5,
        156: 5,
    }.items()
}
LICENSE_BLOCKS = AREA_BLOCKS | NATIONWIDE_BLOCKS
