import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import chain
from typing import Any, TypeVar

from fleet import catalog, systems
from fleet.families import without_named_settings
from fleet.models import Configuration, Life, Radio, SettingList
from fleet.models.radio_queries import WITH_FIELDS
from fleet.models.radios import save_radios
from fleet.settings.guarding import concealed
from fleet.sheets import statuses
from fleet.sheets.inventory import Inventory
from fleet.sheets.result import Result
from fleet.sheets.sheet import CUSTOMER, Names, Sheet
from fleet.values import own_fields
from records.findings import Finding, Refused, error, listing, suggestion
from records.models import Record
from records.names import ByName, folded
from records.tables.cells import Dated
from records.tables.headers import Header, heading_key
from records.tables.reading import Row, Table

T = TypeVar("T")
SETTING = "setting: "
FIELD = "field"  # What a column means that is kept as a field of the radios. Rows add its name.
_SERIAL = ("serial no", "serial number", "serial num", "serial nr", "s/n", "ser no", "radio serial")


def _bare(serial: str) -> str:
    """What is left of a serial once a spreadsheet or a typist has had it."""
    return serial.removesuffix(".0").casefold().lstrip("0")


def _is_readable(row: Row, column: str) -> bool:
    with suppress(Refused):
        return bool(row[column])
    return False


def _as_shown(row: Row, column: str) -> str:
    """A date is refused in a column of Fleetplug's own, but is what a warranty's column has."""
    cell = row.cells[at] if (at := row.table.positions[column]) < len(row.cells) else ""
    return cell.day if isinstance(cell, Dated) else row[column]


def _parsed(row: Row, column: str, parse: Callable[[], T]) -> T:
    try:
        return parse()
    except ValueError as problem:
        raise Refused(row.fault("invalid", column, str(problem))) from None


class Radios(Sheet):
    kind, key = "radios", "serial"
    shown = ("Configuration", "Label", "State", "Other values")
    columns = {
        "serial": _SERIAL,
        "customer": CUSTOMER,
        "configuration": ("config", "configuration name", "codeplug", "template"),
        "label": ("vehicle", "unit", "unit #", "unit no"),
        "notes": ("note", "comment", "comments", "remarks"),
        "state": ("service state", "status"),
        "model": ("radio model", "make/model", "make and model", "model no", "model name"),
        "make": ("manufacturer", "brand"),
        "unit_id": ("dmr id", "dmr radio id"),
    }
    fields = {
        "serial": "serial",
        "label": "label",
        "notes": "notes",
        "unit_id": "unit_id",
    }
    _named: tuple[str, ...] = ()  # The columns of settings that the file has.
    unknown_states: Sequence[str] = ()  # The file's words that have no meaning of their own.

    def _chosen(self) -> Any:
        return Radio.objects.filter(
            **{"configuration__customer": self.customer} if self.customer else {}
        )

    @property
    def header(self) -> list[str]:
        taken = self.headings.meaning
        fields = (f"{FIELD}: {x}" if taken(x) or self._is_setting(x) else x for x in self._fields)
        return [*self._exported, *(SETTING + x for x in self._own_keys), *fields]

    @cached_property
    def _fields(self) -> list[str]:
        held = self._chosen().filter(WITH_FIELDS).values_list("fields", flat=True)
        return sorted({name for own in held for name in own})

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
        own = {"unit_id": "DMR unit ID", FIELD: "Keep it as a field of the radio"}
        return super().labels | own | {each: each.capitalize() for each in named}

    def export(self) -> Iterator[Sequence[Any]]:
        rows = []
        for *cells, own, fields in self._chosen().values_list(
            *self._exported.values(), "settings", "fields"
        ):
            held = own if self.secrets else concealed(own)
            cells += (str(held.get(key, "")) for key in self._own_keys)
            cells += (fields.get(name, "") for name in self._fields)
            rows.append(tuple(cell or "" for cell in cells))
        return iter(sorted(rows))

    def values(self, record: Radio) -> Sequence[object]:
        more = {"Unit ID": record.unit_id} | record.fields
        words = "; ".join(f"{name}: {value}" for name, value in more.items() if value)
        return record.configuration or "", record.label, record.get_state_display(), words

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
            words = {each.strip() for each in cells} - {""}
            known = any(map(statuses.state_for, words)) or bool(self.choices.states)
            if words and not known and heading_key(table.header[at]) == "state":
                found[at] = ""  # Such as the state of a truck's plates.
        if "unit_id" in found and not self._has_dmr:
            at = found.index("unit_id")  # It is then the dealer's own number, unless it says DMR.
            found[at] = "unit_id" if "dmr" in heading_key(table.header[at]) else ""
        if "make" in found and not self.choices.create:
            found[found.index("make")] = ""
        if found.count("label") > 1:
            numbered = (heading_key(each) == "unitno" for each in table.header)
            found = ["" if skip else name for name, skip in zip(found, numbered, strict=True)]
        return [
            name or self._setting(heading.strip()) or self._field(heading.strip())
            for name, heading in zip(found, table.header, strict=True)
        ]

    def _field(self, heading: str) -> str:
        """One that radios have already needs no asking."""
        known = heading.casefold().startswith(f"{FIELD}:") or heading in self._fields
        return FIELD if known or (heading and self.choices.keep_columns) else ""

    def column_name(self, meaning: str, heading: str) -> str:
        if meaning != FIELD:
            return meaning
        name = own_fields.name_for(re.sub(f"(?i)^{FIELD}:", "", heading))
        return f"{FIELD}: {ByName((x, x) for x in self._fields).get(name, name)}"

    def _is_setting(self, heading: str) -> bool:
        return bool(re.match(r"(?i)settings?[:\s]", heading)) or heading in self._offered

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
        self._inventory = Inventory() if self.choices.create else None
        words = {row["state"][:100] for row in rows if _is_readable(row, "state")} - {""}
        self.unknown_states = sorted(x for x in words if not statuses.state_for(x))[:50]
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
        self._read_state(row, radio)
        self._read_fields(row, radio)
        if not (
            self._inventory and not self._default and self._place_it(row, radio, self._inventory)
        ):
            self._into_configuration(row, radio)
        self._check_model(row, radio)
        self._read_settings(row, radio)
        return radio

    def _into_configuration(self, row: Row, radio: Radio) -> None:
        if self._default and not row["configuration"]:
            self.customer_of(row)
            self._assign(row, radio, self._default)
        elif radio.state != Life.IN_SERVICE and not row["configuration"]:
            radio.configuration = None if "configuration" in row else radio.configuration
        elif "configuration" in row:
            configurations = self._configurations[self.customer_of(row).pk]
            self._assign(row, radio, configurations.of(row, "configuration"))
        elif not radio.configuration_id:
            message = (
                "Choose the configuration that its radios go into, as with --configuration. Or "
                "give each its customer and model, and have those made, as with --create."
            )
            raise Refused(error("required", row.table.name, message, "configuration"))

    def _read_state(self, row: Row, radio: Radio) -> None:
        if "state" not in row:
            return
        word = row["state"] or Life.IN_SERVICE
        told = self.choices.states.get(heading_key(word))
        if not (state := told or statuses.state_for(word)):
            message = (
                f'"{word[:60]}" is no state that Fleetplug knows. Say which of '
                f"{listing(Life.values)} it means (on the command line, --state "
                f'"{word[:60]}=spare").'
            )
            raise Refused(row.fault("invalid", "state", message))
        radio.state = state
        if not told and heading_key(word) not in statuses.OWN:
            self.guesses = [f'"{word}" was taken for "{radio.get_state_display()}".']

    def _read_fields(self, row: Row, radio: Radio) -> None:
        """An empty cell takes the field away."""
        for column in (each for each in row.table.positions if each.startswith(f"{FIELD}: ")):
            given = radio.fields | {column.partition(": ")[2]: _as_shown(row, column)}
            radio.fields = _parsed(row, column, partial(own_fields.tidy, given))

    def _place_it(self, row: Row, radio: Radio, inventory: Inventory) -> bool:
        """By its customer and its model, which are made if need be. Says whether it has those."""
        text = row["model"] if folded(row["make"]) in folded(row["model"]) else ""
        text = text or (f"{row['make']} {row['model']}" if row["model"] else "")
        if not (text and (row["customer"] or self.customer)):
            if text and not radio.configuration_id:  # A spare on the shelf is of no customer.
                radio.fields = _parsed(
                    row, "model", lambda: own_fields.tidy(radio.fields | {"Model": text})
                )
            return False
        if self.customer:
            customer = self.customer_of(row)
        else:
            customer = _parsed(row, "customer", lambda: inventory.customer(row["customer"]))
        model = _parsed(row, "model", lambda: inventory.model(text, dmr=bool(radio.unit_id)))
        own = radio.configuration
        if name := row["configuration"]:
            own = _parsed(row, "configuration", lambda: inventory.named(customer, name, model))
        elif not own or own.customer_id != customer.pk:
            own = inventory.configuration(customer, model)
        self._models[row["model"]] = model
        self._assign(row, radio, own)
        return True

    def finish(self, result: Result) -> None:
        result.notes += self._inventory.notes if self._inventory else []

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
