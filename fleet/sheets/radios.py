import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from fleet.models import Configuration, Life, Radio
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
        "state": ("service state",),
    }
    fields = {"serial": "serial", "label": "label", "notes": "notes", "state": "state"}

    def _chosen(self) -> Any:
        return Radio.objects.filter(
            **{"configuration__customer": self.customer} if self.customer else {}
        )

    @property
    def header(self) -> list[str]:
        """With the state only where a radio has another than the usual one."""
        usual = not self._chosen().exclude(state=Life.IN_SERVICE).exists()
        return [name for name in self.columns if not (usual and name == "state")]

    def export(self) -> Iterator[Sequence[Any]]:
        names = ("serial", "configuration__customer__name", "configuration__name", "label", "notes")
        rows = self._chosen().values_list(*(*names, "state")[: len(self.header)])
        return iter(sorted(tuple(cell or "" for cell in row) for row in rows))

    def begin(self, table: Table, rows: Sequence[Row]) -> None:
        table.require("serial")
        if "state" in table.positions:
            words = {row["state"].casefold().replace(" ", "-") for row in rows} - {""}
            if words and not words & set(Life.values):  # Such as the state of a truck's plates.
                table.ignored.append(table.header[table.positions.pop("state")].strip())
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
        if radio.state != Life.IN_SERVICE and not row["configuration"]:
            radio.configuration = None if "configuration" in row else radio.configuration
        elif "configuration" in row or not radio.configuration_id:
            if "configuration" not in row:
                message = "It needs a configuration, and the file has no such column. Add one."
                raise Refused(row.fault("required", "configuration", message))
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
