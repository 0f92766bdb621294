from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager

from fleet.catalog import RadioModel
from fleet.models import Configuration
from fleet.personality import Personality
from programming.equipment import Family, Link
from programming.families.anytone.driver import dfu, driver, images
from programming.families.anytone.driver.models import MODELS, NAME, OFFERS
from programming.images import files
from programming.models import Image
from programming.writing.driver import Driver, ReadImage


class AnyTone(Family):
    name = NAME
    models = list(MODELS.values())
    offers = OFFERS
    edited_in_place = named_settings = can_be_taken_on = is_untried = has_keys = True
    longest_round_trip_s = 0.5

    def connect(
        self, configuration: Configuration, model: RadioModel, link: Link
    ) -> AbstractContextManager[Driver]:
        return driver.connect(model.name, link.line, link.say, link.past)

    def decode(self, image: Image) -> Personality:
        return images.decode(image.data, image.model)

    def changes(self, old: Image, new: Image) -> list[str]:
        return images.in_words(old.data, new.data, new.model)

    def file_formats(self) -> Mapping[str, Callable[[Image], bytes]]:
        return {
            "dfu": lambda image: dfu.write(image.data),
            "hex": lambda image: files.as_intel_hex(image.data),
        }

    def open_file(self, data: bytes, name: str) -> ReadImage | None:
        if not data.startswith(dfu.MARK):
            return None
        image, model = dfu.read(data)
        return ReadImage(image, {}, images.decode(image, model), images.settings_in(image))

    def furnish_demo(self, load: Callable[[str], None]) -> Sequence[str]:
        load("hotel.yaml")
        return ()


FAMILIES = [AnyTone()]
