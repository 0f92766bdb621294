"""Cloning from a master: which bytes are a radio's own, and which are copied."""

from collections.abc import Sequence

from fleet.ltr.master import Master
from fleet.models import Configuration
from fleet.values.ranges import in_words, spans
from programming.families.esp.driver.drafting import signature
from programming.models import Image
from programming.writing.driver import differing
from records.changes import change
from records.findings import Refused, error

# A tuning byte can be the same in two radios by chance, so gaps this short are left out too.
MARGIN = 16


def compare(images: Sequence[Image]) -> dict[str, str]:
    """For radios that were programmed alike: ranges that are their own, and ranges to offer."""
    if len({each.radio_id for each in images}) < 2 or len({len(each.data) for each in images}) > 1:
        message = "Choose images of one size, of at least two radios that were programmed alike."
        raise Refused(error("invalid", "The comparison", message, "images"))
    first = images[0].data
    unlike = {at for each in images for at in differing(first, each.data)}
    own = spans(unlike, gap=MARGIN)
    identify = signature(first, unlike)
    left_out = {address for span in (*own, identify) for address in span}
    return {
        "own": in_words(own),
        "copy": in_words(spans(set(range(len(first))) - left_out)),
        "identify": in_words(filter(None, [identify])),
    }


def set_master(
    configuration: Configuration, image: Image, copy: str, identify: str, volatile: str
) -> None:
    try:
        configuration.master = str(Master.of(image.data, copy, identify, volatile))
    except ValueError as problem:
        raise Refused(error("invalid", "The master", str(problem), "copy")) from None
    with change():
        configuration.model = image.model
        configuration.save()
