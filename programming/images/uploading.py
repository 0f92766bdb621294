"""An image from a user's file, stored with its radio."""

from fleet import catalog
from fleet.models import Radio
from programming.equipment import family_of
from programming.models import Blob, Image, Kind
from records.changes import change
from records.findings import Refused, error


def upload(radio: Radio, data: bytes, name: str) -> Image:
    model = catalog.find(radio.assigned.model)
    if not (model and (image := family_of(model).read_upload(data, name))):
        message = f"An image of the {radio.model} cannot be uploaded. Take the radio on instead."
        raise Refused(error("invalid", radio, message, "file"))
    with change():
        if (known := radio.images.exclude(lineage=None).first()) and len(known.data) != len(image):
            message = (
                f"It has {len(image):,} bytes, and the memory of {radio} has {len(known.data):,}."
            )
            raise Refused(
                error("invalid", name, f"{message} Choose an image of this radio.", "file")
            )
        return radio.images.create(
            blob=Blob.of(image), kind=Kind.UPLOADED, model=model.name, family=model.family
        )
