"""A proven layout with its samples, as one file that another dealer can prove again."""

import json
from base64 import b64decode, b64encode
from typing import Any

from fleet.models import SentPersonality
from fleet.personality import Personality
from fleet.values.ranges import LARGEST
from programming.families.esp import layouts
from programming.families.esp.driver import drafting
from programming.families.esp.driver.fields import FIELDS, flatten
from programming.families.esp.models import MODELS
from programming.models import Blob, Layout
from programming.writing.driver import Unsuitable
from records import files
from records.changes import change
from records.findings import Refused, error

FORMAT, MOST_SAMPLES = "fleetplug layout 1", 200


def export(layout: Layout) -> tuple[bytes, str, str]:
    """The file's content, name and type. It has no serial and no customer's name."""
    if not layout.proven:
        raise Refused(
            error("unproven", layout, "Only a proven layout is exported. Prove it first.")
        )
    try:  # As the import will. A sample may have been removed since the proof.
        drafting.prove(layout.parsed, *layouts.sides(layout))
    except Unsuitable as problem:
        raise Refused(error("unproven", layout, str(problem))) from None
    samples = [(each.plain, each.learned) for each in layouts.samples_of(layout)]
    radios = list(dict.fromkeys(each.radio for each, _ in samples))
    listed = [
        {"radio": radios.index(each.radio) + 1, "learned": learned}
        | {"personality": each.personality.to_json(), "image": b64encode(each.image).decode()}
        for each, learned in samples
    ]
    top = {"format": FORMAT, "name": layout.name, "text": layout.text, "samples": listed}
    return json.dumps(top, indent=1).encode(), f"{layout.name}.layout.json", "application/json"


def _read(entry: Any) -> tuple[Personality, bytes, str, bool]:
    held, image = (
        Personality.from_json(entry["personality"]),
        b64decode(entry["image"], validate=True),
    )
    typed = all(type(value) is FIELDS[key.field] for key, value in flatten(held).items())
    numbers = [x.number for x in held.modes] + [y.number for x in held.modes for y in x.repeaters]
    sound = all(type(each) is int and 1 <= each <= 20 for each in numbers)
    text = held.model + "".join(each.name + each.site for each in held.modes)
    of_esp = any(held.model == each.name for each in MODELS) and (held.master, held.keep) == (
        "",
        "",
    )
    of_esp = of_esp and not (held.channels or held.settings)
    if not (typed and sound and of_esp and text.isprintable() and 0 < len(image) <= LARGEST):
        raise ValueError
    return held, image, f"imported radio {int(entry['radio']) % 1000}", bool(entry["learned"])


def load(data: bytes, file_name: str, name: str = "") -> Layout:
    """Nothing is kept unless the layout reproduces its samples here too."""
    try:
        top = json.loads(files.decode(files.within_limit(data, file_name), file_name))
        if top["format"] != FORMAT or len(top["samples"]) > MOST_SAMPLES:
            raise ValueError
        layout = Layout(name=name or top["name"].strip(), text=top["text"].strip())
        samples = list(map(_read, top["samples"]))
        if len({len(image) for _, image, _, _ in samples}) != 1:
            raise ValueError
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        message = "It is no layout that Fleetplug exported, or it is damaged. Export it again."
        raise files.unreadable(file_name, message) from None
    with change():
        layout.save()
        for held, image, source, learned in samples:
            SentPersonality.keep(held)
            own = {"blob": Blob.of(image), "source": source, "learned": learned}
            layout.samples.create(
                personality_id=held.digest, configuration_name="as it came", **own
            )
        layouts.prove(layout)
    layout.refresh_from_db()
    return layout
