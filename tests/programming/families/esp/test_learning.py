import random
from dataclasses import replace

import pytest

from benchmarks.learning import Maker, personality, trial
from programming.families.esp.driver import drafting, layoutfile
from programming.families.esp.driver.learning import Contradiction, Sample
from programming.writing.driver import Unsuitable

SUMMED = next(seed for seed in range(99) if Maker(seed).checksum == "sum")


def samples(count, edit=lambda held: held, seed=SUMMED):
    maker, dice = Maker(seed), random.Random(7)
    held = [edit(personality(dice)) for _ in range(count)]
    return [
        Sample(f"S{n}", str(n % 2), maker.program(n % 2, each), each) for n, each in enumerate(held)
    ]


@pytest.mark.parametrize("seed", range(3))
def test_a_secret_layout_is_learned_and_is_right_on_other_radios(seed):
    assert trial(seed)[1] == "right"


def test_fields_that_always_agree_are_ambiguous_and_the_sample_to_settle_them_is_named():
    draft = drafting.draft(
        samples(16, lambda held: replace(held, ringback=held.scan, channel_hold=False))
    )
    assert set(draft.advice) == {"scan", "ringback", "channel_hold"}
    assert "changes while ringback stay" in draft.advice["scan"]
    assert "same in every sample" in draft.advice["channel_hold"]
    held = samples(1, lambda each: replace(each, scan=False, ringback=False, channel_hold=True))[0]
    with pytest.raises(Unsuitable, match="has no place for channel_hold"):
        layoutfile.parse(draft.toml).encode(held.image, held.personality)


def test_a_few_samples_of_as_many_radios_leave_the_flags_open():
    maker, dice = Maker(SUMMED), random.Random(7)
    held = [personality(dice) for _ in range(4)]
    given = [Sample(f"S{n}", str(n), maker.program(n, each), each) for n, each in enumerate(held)]
    draft = drafting.draft(given)
    assert ("mode.receive_id" in draft.placed, "scan" in draft.advice) == (True, True)


def test_a_byte_that_changes_for_no_reason_is_reported_and_fails_the_proof():
    given = [
        replace(each, image=each.image[:-1] + bytes([n])) for n, each in enumerate(samples(16))
    ]
    draft = drafting.draft(given[:-1])
    assert draft.unexplained == [2047]
    with pytest.raises(Unsuitable, match="07FF"):
        drafting.prove(layoutfile.parse(draft.toml), given[:-1], given[-1:])
    marked = layoutfile.parse("changed_by_radio = [[2047, 2047]]\n" + draft.toml)
    assert "S15" in drafting.prove(marked, given[:-1], given[-1:])
    with pytest.raises(Unsuitable, match="no sample to prove"):
        drafting.prove(marked, given, given[-1:])


def test_a_radio_whose_checksum_is_not_as_the_layout_says_is_refused():
    given = samples(14)
    layout = layoutfile.parse(drafting.draft(given).toml)
    image = bytearray(given[0].image)
    image[layout.checksums[0].address] ^= 1
    with pytest.raises(Unsuitable, match="checksum"):
        layout.encode(bytes(image), given[1].personality)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda one, other: replace(one, image=other.image), "S1 and S3 have the same image"),
        (lambda one, other: replace(one, image=one.image[:-1]), "2,047"),
        (
            lambda one, other: replace(
                one, personality=replace(one.personality, ignition_delay_min=0)
            ),
            "S3 contradicts",
        ),
    ],
)
def test_samples_that_contradict_each_other_are_named(edit, words):
    given = samples(9)
    given[3] = edit(given[3], given[1])
    with pytest.raises(Contradiction, match=words):
        drafting.draft(given)
