from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager

from fleet.catalog import RadioModel
from fleet.models import Configuration
from fleet.personality import Personality
from programming.equipment import Family, Link
from programming.families.dm32.driver import driver, images
from programming.families.dm32.driver.models import MODEL, NAME, OFFERS
from programming.images import files
from programming.models import Image
from programming.writing.driver import Driver


class Dm32(Family):
    name = NAME
    models = [MODEL]
    offers = OFFERS
    edited_in_place = named_settings = can_be_taken_on = is_untried = has_keys = True
    longest_round_trip_s = 0.5

    def connect(
        self, configuration: Configuration, model: RadioModel, link: Link
    ) -> AbstractContextManager[Driver]:
        return driver.connect(model.name, link.line, link.say, link.past)

    def decode(self, image: Image) -> Personality:
        return images.decode(image.data)

    def changes(self, old: Image, new: Image) -> list[str]:
        return images.in_words(old.data, new.data)

    def file_formats(self) -> Mapping[str, Callable[[Image], bytes]]:
        return {"hex": lambda image: files.as_intel_hex(image.data)}


FAMILIES = [Dm32()]
