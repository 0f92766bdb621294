"""What a family answers for itself, and which family serves a radio or an image."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, NamedTuple

from fleet import catalog, families
from fleet.catalog import RadioModel
from fleet.differences import describe
from fleet.models import Configuration
from fleet.personality import Personality
from programming.cables.port import PortSettings
from programming.models import Image
from programming.running.states import Action
from programming.writing.driver import Driver, LastSeen, ReadImage, Unsuitable

Opener = Callable[[bytes, str], ReadImage | None]


class Link(NamedTuple):
    """How a radio is reached, and what is known of it. `line.open()` opens its port."""

    line: PortSettings
    say: Callable[[str], None]
    wait: Callable[[str], None] | None
    past: LastSeen
    size: int


class Family(families.Family):
    """As it stands, one that its maker's software programs."""

    has_layouts = False  # Its images are bare memory, which can be uploaded and learned from.
    can_be_taken_on = False
    # To a lent cable, for a write. No maker states one, so this is what CHIRP waits for a reply.
    longest_round_trip_s = 0.25
    is_untried = False  # The first write to each of its models comes with a caution.

    def connect(
        self, configuration: Configuration, model: RadioModel, link: Link
    ) -> AbstractContextManager[Driver]:
        raise Unsuitable(
            f"No programming protocol is published for the {model.name}. Print its worksheet in "
            "the web admin, program it with the maker's software, and sign it off there."
        )

    def decode(self, image: Image) -> Personality:
        """With no radio attached. Raises DriverError."""
        raise Unsuitable("No layout recognizes this memory, so only its bytes can be compared.")

    def changes(self, old: Image, new: Image) -> list[str]:
        """All that can be seen to differ between two of its images. Raises DriverError."""
        return describe(self.decode(old), self.decode(new))

    def file_formats(self) -> Mapping[str, Callable[[Image], bytes]]:
        """Its own kinds of file that an image downloads as, the usual one first."""
        return {}

    def read_upload(self, data: bytes, name: str) -> bytes | None:
        """The image in a file that is uploaded to a radio on record. None: it takes no such."""
        return None

    def open_file(self, data: bytes, name: str) -> ReadImage | None:
        """A file from which a radio is to be taken on. None: it is not of this family."""
        return None

    def file_opener(self) -> AbstractContextManager[Opener]:
        """As `open_file`, for many. Only the first of each model need have its settings."""
        return nullcontext(self.open_file)

    def refresh(self) -> None:
        """Takes in what has changed in the programs that it depends on."""

    def tasks(self) -> Mapping[Action, Callable[[Any, PortSettings], Any]]:
        """Its own actions, each from a task's journal and line to an outcome."""
        return {}

    def furnish_demo(self, load: Callable[[str], None]) -> Sequence[str]:
        """Loads its examples by name. Returns the models of which the demo gets a spare."""
        return ()

    def first_step(self, user: Any) -> tuple[str, dict[str, Any]] | None:
        """A template for the dashboard, and its `step`, while something is still to be set up."""
        return None

    def register_admin(self) -> None:
        return

    def pages(self) -> Sequence[Any]:
        return ()

    def routes(self) -> dict[str, Any]:
        return {}


def every_family() -> list[Family]:
    return [each for each in families.registered.values() if isinstance(each, Family)]


def _named(name: str) -> Family:
    found = families.registered.get(name)
    return found if isinstance(found, Family) else Family()


def family_of(model: RadioModel | None) -> Family:
    return _named(model.family if model else "")


def refresh() -> None:
    for family in every_family():
        family.refresh()


def connect(
    configuration: Configuration,
    line: PortSettings,
    say: Callable[[str], None],
    seen: bytes | None = None,
    size: int = 0,
    *,
    wait: Callable[[str], None] | None = None,
    past: LastSeen | None = None,
) -> AbstractContextManager[Driver]:
    if not (model := catalog.find(configuration.model)):
        raise Unsuitable(f'There is no model "{configuration.model}". [unknown-model]')
    link = Link(line, say, wait, past or LastSeen(seen), size)
    return family_of(model).connect(configuration, model, link)


def decode(image: Image) -> Personality:
    """With no radio attached. Raises DriverError."""
    return _named(image.family_name).decode(image)


def changes(old: Image, new: Image) -> list[str]:
    """All that can be seen to differ, with no radio attached. Raises DriverError."""
    if old.family_name != new.family_name:
        return describe(decode(old), decode(new))
    return _named(new.family_name).changes(old, new)
