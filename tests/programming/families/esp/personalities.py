"""Every personality that the ranges of the manual allow."""

from dataclasses import fields

from hypothesis import strategies as st

from fleet.personality import EspMode, Personality, Slot


def _numbered(kind):
    return st.lists(kind, min_size=1, max_size=5, unique_by=lambda each: each.number).map(
        lambda items: tuple(sorted(items, key=lambda each: each.number))
    )


def _flags(kind):
    return {each.name: st.booleans() for each in fields(kind) if each.type is bool}


_NUMBER = st.integers(1, 20)
_IDS = {
    each.name: st.integers(0, 250)
    for each in fields(EspMode)
    if each.name.endswith(("_id", "_from", "_to"))
}
modes = st.builds(
    EspMode,
    number=_NUMBER,
    name=st.text(st.characters(min_codepoint=32, max_codepoint=126), max_size=16).map(str.rstrip),
    area_bit=st.integers(0, 1),
    home=_NUMBER,
    repeaters=_numbered(st.builds(Slot, _NUMBER, st.integers(1, 200), st.booleans())),
    **_IDS,
    **_flags(EspMode),
)
personalities = st.builds(
    Personality,
    model=st.just("ESP520DX"),
    modes=_numbered(modes),
    time_out_s=st.sampled_from(range(30, 481, 30)),
    scan_resume_delay_s=st.integers(0, 9),
    scan_revert_weight=st.integers(1, 8),
    scan_interval_delay_s=st.integers(0, 255),
    ignition_delay_min=st.integers(0, 128),
    **_flags(Personality),
)
