"""Who hears whom, by the order in which a radio checks a received ID (3.2.12)."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fleet.personality import EspMode, Personality

HEARD = ("priority", "direct", "data", "block", "scanning")


@dataclass(frozen=True)
class Party:
    """The radios of one configuration."""

    name: str
    personality: Personality
    radios: int
    customer: int = 0


@dataclass(frozen=True)
class Link:
    talker: str
    talker_mode: int
    listener: str
    listener_mode: int  # The one that is selected.
    how: str  # One of HEARD, or nothing.
    inhibited: bool  # The listener cannot transmit meanwhile.


def decodes(mode: EspMode, sent: EspMode) -> str:
    number = sent.transmit_id
    if not number or (mode.site, mode.home) != (sent.site, sent.home):
        return ""
    checks = {
        "priority": number in (mode.priority_1_id, mode.priority_2_id),
        "direct": number == mode.receive_id,
        "data": number == mode.data_id,
        "block": mode.block_from <= number <= mode.block_to,
    }
    return next((how for how, matches in checks.items() if matches), "")


def inhibits(mode: EspMode, sent: EspMode) -> bool:
    """The timer is set first, and only a match with the normal ID clears it."""
    same_home = (mode.site, mode.home) == (sent.site, sent.home)
    within = mode.transmit_inhibit_from <= sent.transmit_id <= mode.transmit_inhibit_to
    return bool(sent.transmit_id) and same_home and within and decodes(mode, sent) != "direct"


def links(talkers: Sequence[Party], listeners: Sequence[Party]) -> Iterator[Link]:
    at_home: dict[tuple[str, int], dict[int, Party]] = defaultdict(dict)
    for party in listeners:
        for mode in party.personality.modes:
            at_home[mode.site, mode.home][id(party)] = party
    for talker in talkers:
        for sent in talker.personality.modes:
            for listener in at_home[sent.site, sent.home].values():
                if listener is not talker or talker.radios != 1:  # No radio hears itself.
                    yield from _links(talker, sent, listener)


def _links(talker: Party, sent: EspMode, listener: Party) -> Iterator[Link]:
    modes = listener.personality.modes
    scanned = listener.personality.scan and any(mode.scan and decodes(mode, sent) for mode in modes)
    for mode in modes:
        how, inhibited = (
            decodes(mode, sent) or ("scanning" if scanned else ""),
            inhibits(mode, sent),
        )
        if how or inhibited:
            yield Link(talker.name, sent.number, listener.name, mode.number, how, inhibited)


def unheard(parties: Sequence[Party], found: Sequence[Link]) -> list[tuple[str, int]]:
    """The modes that transmit to nobody. An interconnect mode talks to the telephone."""
    heard = {(link.talker, link.talker_mode) for link in found if link.how}
    return [
        (party.name, mode.number)
        for party in parties
        for mode in party.personality.modes
        if mode.transmit_id and not mode.interconnect and (party.name, mode.number) not in heard
    ]
