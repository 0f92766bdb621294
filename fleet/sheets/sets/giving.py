"""A configuration's files for another program, which then writes its radios."""

from collections.abc import Callable
from typing import NamedTuple

from fleet import resolve
from fleet.models import Configuration, Radio
from fleet.plans import plan_of
from fleet.rules import check_for_writing
from fleet.sheets.sets import anytone, cps2, layouts, outline, qdmr
from records.findings import Refused, error, refuse_errors


class Format(NamedTuple):
    label: str
    write: Callable[[outline.Outline, layouts.Layout], dict[str, bytes]]
    for_csv: bool = True


FORMATS = {
    "anytone": Format("AnyTone's software", anytone.write),
    "qdmr": Format("qdmr", qdmr.write, for_csv=False),
    "cps2": Format("Motorola's CPS 2.0", cps2.write),
}


def files(
    configuration: Configuration,
    radio: Radio | None,
    form: str,
    layout: layouts.Layout | None = None,
) -> tuple[dict[str, bytes], list[str]]:
    """By their names, and what the user has to know of them. Raises Refused."""
    refuse_errors(check_for_writing(plan := plan_of(configuration)))
    personality, chosen = resolve.personality(plan), FORMATS[form]
    if radio and not radio.unit_id:
        raise Refused(error("unit-id", radio, "It has no unit ID. Give it one first.", "radio"))
    if radio:
        personality = resolve.with_own_values(personality, radio.own_values)
    tables = outline.of(personality, configuration.name, for_csv=chosen.for_csv)
    if not tables.channels:
        message = "It has no FM or DMR channel to export. Add one first."
        raise Refused(error("no-channels", configuration, message))
    made = chosen.write(tables, layout or layouts.kept_for(configuration.customer))
    if not radio:
        tables.notes.append("No radio was named, so set the unit ID before you write one.")
    return made, [
        *tables.notes,
        "This export was never tried in the maker's software, so check it there.",
    ]
