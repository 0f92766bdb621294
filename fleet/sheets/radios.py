import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from fleet.models import Configuration, Radio
from fleet.models.radios import save_radios
from fleet.sheets.sheet import CUSTOMER, Names, Sheet
from records.findings import Finding, Refused
from records.models import Record
from records.tables.reading import Row, Table

_SERIAL = ("serial no", "serial number", "serial num", "serial nr", "s/n", "ser no", "radio serial")


def _bare(serial: str) -> str:
    """What is left of a serial once a spreadsheet or a typist has had it."""
    return serial.removesuffix(".0").casefold().lstrip("0")


class Radios(Sheet):
    columns = {
        "serial": _SERIAL,
        "customer": CUSTOMER,
        "configuration": ("config", "configuration name", "codeplug", "template"),
        "label": ("vehicle", "unit"),
        "notes": ("note", "comment", "comments", "remarks"),
    }
    fields = {"serial": "serial", "label": "label", "notes": "notes"}

    def export(self) -> Iterator[Sequence[Any]]:
        radios = (
            Radio.objects.filter(configuration__customer=self.customer)
            if self.customer
            else Radio.objects
        )
        names = ("serial", "configuration__customer__name", "configuration__name", "label", "notes")
        return iter(sorted(radios.values_list(*names)))

    def begin(self, table: Table, rows: Sequence[Row]) -> None:
        table.require("serial")
        self._known = {radio.serial: radio for radio in Radio.objects.all()}
        self._alike = {_bare(serial): serial for serial in self._known}
        # With only serials and labels, a file can still update radios that are on record.
        if "configuration" in table.positions:
            self.require(table)
        owned = defaultdict(list)
        for configuration in Configuration.objects.all():
            owned[configuration.customer_id].append(configuration)
        self._configurations = defaultdict(
            lambda: Names([], "configuration"),
            {
                pk: Names(each, "configuration of this customer called")
                for pk, each in owned.items()
            },
        )

    def read(self, row: Row) -> Record:
        serial = row["serial"]
        if not (radio := self._known.get(serial)):
            self._check_new(row, serial)
            radio = Radio()
        self.once(row, "serial", serial or row.line)
        self.fill(row, radio)
        if "configuration" in row or not radio.pk:
            radio.configuration = self._configurations[self.customer_of(row).pk].of(
                row, "configuration"
            )
        return radio

    def _check_new(self, row: Row, serial: str) -> None:
        if re.fullmatch(r"(?i)[0-9]([.,][0-9]+)?E\+[0-9]+|[0-9]+\.0", row.raw("serial")):
            message = f'"{serial}" is a number that a spreadsheet has rounded or reformatted.'
            raise Refused(row.fault("invalid", "serial", f"{message} Type it again, as text."))
        if serial and (alike := self._alike.get(_bare(serial))):
            message = (
                f'"{serial}" differs from the radio "{alike}" only in leading zeros or case. '
                "Correct it, or add it in the admin if it really is another radio."
            )
            raise Refused(row.fault("duplicate", "serial", message))

    def check(self, records: Sequence[Record]) -> list[Finding]:
        return []  # Reading has ruled out all that can be wrong with a radio.

    def save(self, records: Sequence[Any]) -> None:
        save_radios(records)
