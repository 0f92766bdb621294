from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing
from typing import Any

from fleet.catalog import ANY_MODES, Feature, RadioModel
from fleet.models import Configuration
from fleet.personality import Personality
from programming.equipment import Family, Link, Opener
from programming.families.chirp import checked, chirp_models, demo, driver, images
from programming.families.chirp.process import GET_CHIRP, missing
from programming.models import Image
from programming.writing.driver import Driver, ReadImage
from records.findings import Finding, warning


class Chirp(Family):
    name = chirp_models.NAME
    edited_in_place = named_settings = lists_models = can_be_taken_on = True

    def listed_models(self) -> Mapping[str, RadioModel]:
        return chirp_models.models()

    def stand_in(self, name: str) -> RadioModel | None:
        """Records can be kept before CHIRP is there to say what "Vendor Model" can hold."""
        if " " not in name.strip() or chirp_models.models():
            return None
        return RadioModel(name, self.name, ANY_MODES, 100, frozenset(Feature), checked="")

    def may_list(self, name: str) -> bool:
        return not chirp_models.models() and checked.has_model(name)

    def advice(self) -> str:
        return "" if chirp_models.models() else GET_CHIRP

    def check(self, configuration: Configuration, model: RadioModel) -> Iterator[Finding]:
        if not model.driver:
            message = f"CHIRP was not found, so the {model.name} cannot be checked or programmed."
            yield warning("needs-chirp", configuration, f"{message} {GET_CHIRP}", "model")

    def connect(
        self, configuration: Configuration, model: RadioModel, link: Link
    ) -> AbstractContextManager[Driver]:
        if not model.driver:
            raise missing()
        found = chirp_models.required()
        return driver.connect(found, model, link.line, link.say, wait=link.wait, past=link.past)

    def decode(self, image: Image) -> Personality:
        with images.opening(chirp_models.required(), image.header) as child:
            return images.decode(child, image.data, image.model)

    def changes(self, old: Image, new: Image) -> list[str]:
        if old.header["driver"] != new.header["driver"]:
            return super().changes(old, new)
        with images.opening(chirp_models.required(), new.header) as child:
            return images.changes(child, old.data, new.data)

    def file_formats(self) -> Mapping[str, Callable[[Image], bytes]]:
        return {
            "img": lambda image: images.as_file(image.data, image.header),
            "bin": lambda image: image.data,
        }

    def open_file(self, data: bytes, name: str) -> ReadImage:
        return images.open_file(chirp_models.required(), data, name)

    def file_opener(self) -> AbstractContextManager[Opener]:
        return closing(images.Files(chirp_models.installed()))

    def refresh(self) -> None:
        chirp_models.refresh()

    def pages(self) -> Sequence[Any]:
        from programming.families.chirp import setup  # Pages have to wait for every app.

        return setup.urlpatterns

    def first_step(self, user: Any) -> tuple[str, dict[str, Any]] | None:
        from programming.families.chirp import setup

        if chirp_models.models():
            return None
        return "programming/chirp_install.html", setup.form_context(user)

    def furnish_demo(self, load: Callable[[str], None]) -> Sequence[str]:
        demo.furnish(load)
        return ()


FAMILIES = [Chirp()]
