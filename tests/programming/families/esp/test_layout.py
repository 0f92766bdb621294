from importlib.resources import files

import pytest
from hypothesis import given

from fleet.personality import EspMode, Personality
from programming.families.esp.driver.fields import FIELDS
from programming.families.esp.driver.layoutfile import parse, reference
from programming.families.esp.driver.layoutparts import BadLayout
from programming.families.esp.simulators import factory_image
from programming.writing.driver import Unsuitable
from tests.programming.families.esp.personalities import personalities

TOML = (files("programming.families.esp.driver") / "reference.toml").read_text()
FACTORY = factory_image("ESP520DX")


@given(personalities, personalities)
def test_decoding_gives_the_personality_back_whatever_was_there(old, new):
    layout = reference()
    image = layout.encode(layout.encode(FACTORY, old), new)
    assert layout.decode(image, "ESP520DX") == new
    assert image == layout.encode(FACTORY, new)
    assert all(image[at] == FACTORY[at] for at in range(8192) if at not in layout.owned)


def test_the_reference_layout_holds_every_field():
    assert {key.field for key in reference().places} == set(FIELDS)


@pytest.mark.parametrize(
    "personality",
    [Personality("ESP520", time_out_s=45), Personality("ESP520", (EspMode(21, home=1),))],
)
def test_what_cannot_be_held_exactly_is_refused(personality):
    with pytest.raises(Unsuitable, match="cannot-store"):
        reference().encode(FACTORY, personality)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("{address = 0x0103}", "{address = 0x0104}", "overlaps"),
        ("{address = 0x0103}", "{address = 0x2000}", "past the end"),
        ("{address = 0x0103}", "{address = 0x0003}", "identifying bytes"),
        ("{address = 0x0103}", "{adress = 0x0103}", 'Did you mean "address"'),
        ("ringback =", "ring_back =", 'Did you mean "ringback"'),
        ("size = 8192", "size = ", "not TOML"),
    ],
)
def test_a_faulty_layout_is_refused(old, new, words):
    with pytest.raises(BadLayout, match=words):
        parse(TOML.replace(old, new))
