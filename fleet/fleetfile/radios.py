"""Radios, from their entries in a fleet file."""

from collections.abc import Sequence
from contextlib import suppress

from fleet.fleetfile import document
from fleet.fleetfile.entry import Entry
from fleet.models import Configuration, Life, Radio
from fleet.values import own_fields
from records.findings import Finding, Refused
from records.names import ByName


def read_radios(
    entries: Sequence[tuple[Entry, Configuration | None]], errors: list[Finding]
) -> list[tuple[Entry, Radio]]:
    known = ByName((radio.serial, radio) for radio in (Radio.objects.all() if entries else ()))
    for entry, _ in entries:
        with suppress(Refused):
            known.expect([entry.text("serial")])
    read: dict[str, tuple[Entry, Radio]] = {}
    for entry, configuration in entries:
        try:
            if (serial := entry.text("serial")) in read:
                where = document.place(entry.file, read[serial][0].node.line)
                message = f"This serial is already at {where}. A radio has one configuration."
                raise Refused(entry.fault("duplicate", "serial", message))
            radio = known.exactly(known.claim(serial)) or Radio()
            radio.configuration = configuration
            entry.fill(radio)
            radio.fields = _fields(entry)
            radio.serial = radio.stored.get("serial", radio.serial)
            if not (configuration or entry.has("state")):
                radio.state = Life.SPARE.value
            if not configuration and radio.state == Life.IN_SERVICE:
                message = "A radio in service belongs under a configuration. Move it there."
                raise Refused(entry.fault("required", "state", message))
            read[serial] = entry, radio
        except Refused as refused:
            errors += refused.findings
    return list(read.values())


def _fields(entry: Entry) -> dict[str, str]:
    try:
        return own_fields.tidy(entry.items["fields"].as_written if entry.has("fields") else {})
    except ValueError as problem:
        raise Refused(entry.fault("invalid", "fields", f"fields: {problem}")) from None
