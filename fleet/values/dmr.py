"""The numbers of DMR."""

import re

from records.numbers import whole_number

HIGHEST_ID, ALL_CALL = 16_776_415, 16_777_215  # Those in between are reserved.
COLOR_CODE, CHANNEL_FREE, ALWAYS = "color-code", "channel-free", "always"  # When it may transmit.
# A radio's own values, beside the settings.
UNIT_ID, UNIT_NAME = "unit_id", "unit_name"


class BadId(ValueError):
    rule = "dmr-id"


def checked_id(number: int, *, group: bool = False) -> int:
    """Raises BadId."""
    if 1 <= number <= HIGHEST_ID or (group and number == ALL_CALL):
        return number
    more = f", or {ALL_CALL} for the all call" if group else ""
    raise BadId(f"The ID is {number}. Use 1 to {HIGHEST_ID}{more}.")


def parse_id(text: str, *, group: bool = False) -> int:
    """Raises ValueError."""
    return checked_id(whole_number(text), group=group)


def shortened(name: str, length: int) -> str:
    """A number at its end stays, since that tells one radio from the next."""
    number = re.search(r" ?[0-9]{0,6}$", name)
    end = number[0] if number and len(name) > length else ""
    return name[: length - len(end)].rstrip() + end
