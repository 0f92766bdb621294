import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any

from fleet import catalog, systems
from fleet.families import without_named_settings
from fleet.models import Configuration, Life, Radio, SettingList
from fleet.models.radios import save_radios
from fleet.settings.guarding import concealed
from fleet.sheets.sheet import CUSTOMER, Names, Sheet
from records.findings import Finding, Refused, error, listing, suggestion
from records.models import Record
from records.names import ByName, folded
from records.tables.headers import Header, heading_key
from records.tables.reading import Row, Table

SETTING = "setting: "
_SERIAL = ("serial no", "serial number", "serial num", "serial nr", "s/n", "ser no", "radio serial")


def _bare(serial: str) -> str:
    """What is left of a serial once a spreadsheet or a typist has had it."""
    return serial.removesuffix(".0").casefold().lstrip("0")


class Radios(Sheet):
    kind, key = "radios", "serial"
    shown = ("Configuration", "Label", "State")
    columns = {
        "serial": _SERIAL,
        "customer": CUSTOMER,
        "configuration": ("config", "configuration name", "codeplug", "template"),
        "label": ("vehicle", "unit", "unit #", "unit no"),
        "notes": ("note", "comment", "comments", "remarks"),
        "state": ("service state", "status"),
        "model": ("radio model", "make/model"),  # Only to check that it is the configuration's.
        "unit_id": ("dmr id", "dmr radio id"),
    }
    fields = {
        "serial": "serial",
        "label": "label",
        "notes": "notes",
        "state": "state",
        "unit_id": "unit_id",
    }
    _named: tuple[str, ...] = ()  # The columns of settings that the file has.

    def _chosen(self) -> Any:
        return Radio.objects.filter(
            **{"configuration__customer": self.customer} if self.customer else {}
        )

    @property
    def header(self) -> list[str]:
        return [*self._exported, *(SETTING + x for x in self._own_keys)]

    @cached_property
    def _exported(self) -> dict[str, str]:
        """Each heading with its column. The state and the unit ID are there if a radio has one."""
        every = {"serial": "serial", "customer": "configuration__customer__name"}
        every |= {"configuration": "configuration__name", "label": "label", "notes": "notes"}
        rare = {"state": Life.IN_SERVICE, "unit_id": None}
        return every | {x: x for x in rare if self._chosen().exclude(**{x: rare[x]}).exists()}

    @cached_property
    def _own_keys(self) -> list[str]:
        own = (
            self._chosen()
            .exclude(settings={})
            .exclude(configuration__model__in=without_named_settings())
        )
        found = own.exclude(configuration=None).values_list("settings", flat=True)
        return sorted({key for settings in found for key in settings})

    @property
    def labels(self) -> dict[str, str]:
        named = (*self._named, *(x for x in self.choices.columns.values() if x.startswith(SETTING)))
        return super().labels | {"unit_id": "Unit ID"} | {each: each.capitalize() for each in named}

    def export(self) -> Iterator[Sequence[Any]]:
        rows = []
        for *cells, own in self._chosen().values_list(*self._exported.values(), "settings"):
            held = own if self.secrets else concealed(own)
            cells += (str(held.get(key, "")) for key in self._own_keys)
            rows.append(tuple(cell or "" for cell in cells))
        return iter(sorted(rows))

    def values(self, record: Radio) -> Sequence[object]:
        return record.configuration or "", record.label, record.get_state_display()

    def with_header(self, header: Header, notes: list[str]) -> Header:
        """A list of serials alone may have none."""
        if header.score or len(header.cells) != 1 or not self.choices.configuration:
            return header
        if not re.search("[0-9]", header.cells[0]):
            notes.append(f'Guess: "{header.cells[0][:40]}" is a heading, and no serial.')
            return replace(header, cells=["serial"])
        notes.append("Guess: it has no header, so each line was taken for a serial.")
        rest = chain([(header.line, header.cells)], header.rest)
        return replace(header, cells=["serial"], rest=rest, own_lines=())

    def meanings(self, table: Table, rows: Sequence[Row]) -> list[str]:
        found = super().meanings(table, rows)
        for at in (at for at, name in enumerate(found) if name == "state"):
            cells = (cell for row in rows for cell in row.cells[at : at + 1])
            words = {each.strip().casefold().replace(" ", "-") for each in cells} - {""}
            if words and not words & set(Life.values):  # Such as the state of a truck's plates.
                found[at] = ""
            elif heading_key(table.header[at]) == "status" and words - set(Life.values):
                found[at] = ""  # The dealer's own words, such as "Active".
        if "unit_id" in found and not self._has_dmr:  # It is then the dealer's own number.
            found[found.index("unit_id")] = ""
        if found.count("label") > 1:
            numbered = (heading_key(each) == "unitno" for each in table.header)
            found = ["" if skip else name for name, skip in zip(found, numbered, strict=True)]
        return [
            name or self._setting(heading.strip())
            for name, heading in zip(found, table.header, strict=True)
        ]

    @cached_property
    def _has_dmr(self) -> bool:
        models = Configuration.objects.order_by().values_list("model", flat=True).distinct()
        numbered = Radio.objects.exclude(unit_id=None)
        return numbered.exists() or any(systems.of_name(each).has_unit_ids for each in models)

    def _setting(self, heading: str) -> str:
        """A column of each radio's own values has SETTING and the setting's name for a heading.
        The name alone will do, if a model that has been read offers it."""
        if found := re.fullmatch(r"(?i)settings?(?::\s*|\s+)(.{1,300})", heading):
            heading = found[1]
        elif heading not in self._offered:
            return ""
        self._named += (SETTING + heading,)
        return SETTING + heading

    @cached_property
    def _offered(self) -> set[str]:
        """Only names that no other column would have."""
        lists = map(SettingList.of, SettingList.objects.values_list("model", flat=True))
        return {key for offers in lists for key in offers if re.search("[._]", key)}

    def begin(self, table: Table, rows: Sequence[Row]) -> None:
        table.require("serial")
        self._known = ByName((radio.serial, radio) for radio in Radio.objects.all())
        self._alike = {_bare(serial): serial for serial in self._known}
        for row in rows if self._known else ():
            with suppress(Refused):
                self._known.expect([row["serial"]])
        every = list(Configuration.objects.select_related("customer"))
        self._default = self._chosen_configuration(every)
        # With only serials and labels, a file can still update radios that are on record.
        if "configuration" in table.positions and not self._default:
            self.require(table)
        self._models: dict[str, catalog.RadioModel | None] = {}
        owned = defaultdict(list)
        for configuration in every:
            owned[configuration.customer_id].append(configuration)
        self._configurations = defaultdict(
            lambda: Names([], "configuration"),
            {
                pk: Names(each, "configuration of this customer called")
                for pk, each in owned.items()
            },
        )

    def _chosen_configuration(self, every: list[Configuration]) -> Configuration | None:
        if not (name := self.choices.configuration):
            return None
        own = [each for each in every if self.customer in (None, each.customer)]
        found = [each for each in own if each.name == name]
        found = found or [each for each in own if folded(each.name) == folded(name)]
        if len(found) == 1:
            self.customer = found[0].customer
            return found[0]
        message = (
            f"{listing(each.customer for each in found)} each have one. Name the customer too."
            if found
            else "There is none of that name."
            + (suggestion(name, (each.name for each in own)) or " Add it first.")
        )
        raise Refused(error("unknown-name", f'Configuration "{name}"', message, "configuration"))

    def read(self, row: Row) -> Record:
        serial = self._known.claim(row["serial"])
        if not (radio := self._known.exactly(serial)):
            self._check_new(row, serial)
            radio = Radio()
        self.once(row, "serial", serial or row.line)
        self.fill(row, radio)
        radio.serial = radio.stored.get("serial", radio.serial)
        if self._default and not row["configuration"]:
            self.customer_of(row)
            self._assign(row, radio, self._default)
        elif radio.state != Life.IN_SERVICE and not row["configuration"]:
            radio.configuration = None if "configuration" in row else radio.configuration
        elif "configuration" in row:
            configurations = self._configurations[self.customer_of(row).pk]
            self._assign(row, radio, configurations.of(row, "configuration"))
        elif not radio.configuration_id:
            message = "Choose the configuration that its radios go into, as with --configuration."
            raise Refused(error("required", row.table.name, message, "configuration"))
        self._check_model(row, radio)
        self._read_settings(row, radio)
        return radio

    def _assign(self, row: Row, radio: Radio, configuration: Configuration) -> None:
        if row["state"]:
            radio.configuration = configuration
        else:
            radio.put_into(configuration)

    def _read_settings(self, row: Row, radio: Radio) -> None:
        """An empty cell leaves the setting to the configuration."""
        for column in (each for each in row.table.positions if each.startswith(SETTING)):
            key = column.removeprefix(SETTING)
            if row[column] != str(radio.settings.get(key, "")).strip():
                others = {name: value for name, value in radio.settings.items() if name != key}
                radio.settings = others | ({key: row[column]} if row[column] else {})
                if faults := radio.tidy_settings():
                    raise Refused(row.fault(faults[0].rule, column, faults[0].message))

    def _check_model(self, row: Row, radio: Radio) -> None:
        if not (text := row["model"]) or not radio.configuration_id:
            return
        if text not in self._models:
            self._models[text] = catalog.find(text)
        known = self._models[text]
        if known and known.checked and known.name != radio.model:
            message = f"{radio.configuration} is for the {radio.model}. Choose another."
            raise Refused(row.fault("conflict", "model", message))

    def _check_new(self, row: Row, serial: str) -> None:
        if re.fullmatch(r"(?i)[0-9]([.,][0-9]+)?E\+[0-9]+|[0-9]+\.0", row.raw("serial")):
            message = f'"{serial}" is a number that a spreadsheet has rounded or reformatted.'
            raise Refused(row.fault("invalid", "serial", f"{message} Type it again, as text."))
        alike = self._alike.get(_bare(serial)) if serial else None
        if alike and folded(alike) != folded(serial):  # Such twins side by side get a warning.
            message = (
                f'"{serial}" differs from the radio "{alike}" only in leading zeros. '
                "Correct it, or add it in the admin if it really is another radio."
            )
            raise Refused(row.fault("duplicate", "serial", message))

    def check(self, records: Sequence[Record]) -> list[Finding]:
        return []  # Reading has ruled out all that can be wrong with a radio.

    def save(self, records: Sequence[Any]) -> None:
        save_radios(records)
