"""Between a grid's rows, which hold text as it was typed, and records."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from copy import copy
from functools import cached_property
from typing import Any

from fleet.families.settings import in_words
from fleet.grid import group_cells
from fleet.grid.columns import SETTING, Column
from fleet.models import Channel, Customer, Mode, PlanEntry, SharedRepeater, TalkGroup
from fleet.models.channels import with_groups
from fleet.models.customers import usable_by
from fleet.models.dmr_groups import GroupNames
from fleet.models.modes import BLOCKS, TALK_GROUP_ROLES
from fleet.values import zones
from records import values
from records.fields import composed
from records.frequencies import megahertz
from records.names import ByName

Row = Mapping[str, Any]
NO_TRANSMIT, NO_NAME = "None", "(none)"
OWN_POWER = "power_here"
_RARE = ("exempt", "other_mode", "mode_details")  # A grid may have no column for these.
_CHANNEL_FIELDS = {"rx": "rx_hz", "rx_tone": "rx_tone", "tx_tone": "tx_tone"}
_CHANNEL_FIELDS |= {"bandwidth": "bandwidth", "power": "power"} | {x: x for x in _RARE}


def of_channel(channel: Channel) -> dict[str, Any]:
    sent = megahertz(channel.tx_hz) if channel.tx_hz else ""
    return {
        "channel": channel.pk,
        "version": channel.version,
        "channel_name": channel.name,
        "rx": megahertz(channel.rx_hz),
        "repeater": str(channel.repeater_id or ""),
        "tx": NO_TRANSMIT if channel.receive_only else sent,
        **{key: getattr(channel, key) for key in list(_CHANNEL_FIELDS)[1:]},
        **group_cells.shown(channel),
    }


def of_record(record: Mode | PlanEntry, columns: Sequence[Column]) -> dict[str, Any]:
    row = {"id": record.pk} | (of_channel(record.channel) if record.channel else {})
    for column in (each for each in columns if not each.get("shared")):
        row[column["key"]] = _cell(record, column)
    return row


def _cell(mode: Any, column: Column) -> Any:
    if (key := column["key"]).startswith(SETTING):
        value = mode.settings.get(key.removeprefix(SETTING), column.get("blank", ""))
        return value if column["kind"] == "check" else in_words(value)
    if key in BLOCKS:
        return f"{block[0]}-{block[-1]}" if (block := mode.id_block(key)) else ""
    if key in TALK_GROUP_ROLES:
        return str(getattr(mode, f"{key}_id") or "")
    if key == "zone" and isinstance(mode, Mode):
        return zones.label(mode.zone, mode.configuration.zone_names.splitlines())
    if key == OWN_POWER:
        return mode.power
    if key == "name" and mode.unnamed:
        return NO_NAME
    return getattr(mode, key) if column["kind"] == "check" else str(getattr(mode, key))


def _text(row: Row, key: str) -> str:
    return composed(str(row.get(key) or "").strip())


def _signal(channel: Channel) -> dict[str, Any]:
    return channel.columns() | {"tx_hz": channel.sent_hz, "group_id": channel.digital_part}


class Reader:
    """Notes what is wrong with each cell, and goes on."""

    def __init__(self, customer: Customer, rows: Sequence[Row]) -> None:
        self.faults: list[dict[str, Any]] = []
        self.customer = customer
        self._channels = {each.pk: each for each in customer.channels.all()}
        with_groups(self._channels.values())
        self._named = ByName((each.name, each) for each in self._channels.values())
        self._groups = {str(x.pk): x for x in TalkGroup.objects.filter(usable_by(customer.pk))}
        self._repeaters = {str(each.pk): each for each in SharedRepeater.objects.all()}
        # A row that shows each channel, by its identity; and the row that edited it, by its key.
        self._rows = {id(own): at for at, row in enumerate(rows) if (own := self._own(row))}
        self._edits: dict[int, int] = {}

    @cached_property
    def _dmr_groups(self) -> GroupNames:
        return GroupNames(self.customer)

    def _own(self, row: Row) -> Channel | None:
        return self._channels.get(row["channel"]) if type(row.get("channel")) is int else None

    def fault(self, at: int, key: str, message: str) -> None:
        self.faults.append({"row": at, "column": key, "message": message[:600]})

    @contextmanager
    def _cell(self, at: int, key: str) -> Iterator[None]:
        try:
            yield
        except ValueError as problem:
            self.fault(at, key, str(problem))

    def channel(self, at: int, row: Row) -> Channel:
        """The row's own, or the one of that name, or a new one. Only an edited row changes it."""

        name = _text(row, "channel_name") or _text(row, "rx")
        if own := self._own(row):
            own.customer = self.customer
            return self._edited(at, row, own, name) if row.get("edited") else own
        if not (named := self._named.get(name)):
            named = self._named[name] = self._typed(at, row, Channel(customer=self.customer), name)
            self._rows[id(named)] = at
        elif _text(row, "rx"):
            self._refuse_other_values(at, row, named)
        return named

    def _edited(self, at: int, row: Row, own: Channel, name: str) -> Channel:
        if row.get("version") != own.version:
            self.fault(at, "channel_name", "Someone changed this channel meanwhile. Load it anew.")
        elif self._edits.setdefault(own.pk, at) == at:
            if self._named.exactly(own.name) is own and own.name != name:
                del self._named[own.name]
            self._named.setdefault(name, self._typed(at, row, own, name))
        else:
            self._refuse_other_values(at, row, own)
        return own

    def _refuse_other_values(self, at: int, row: Row, channel: Channel) -> None:
        """A row that only has a channel's name never changes that channel."""
        typed = self._typed(at, row, copy(channel), channel.name)
        if _signal(typed) == _signal(channel):
            return
        if (first := self._rows.get(id(channel), at)) != at:
            message = f"Row {first + 1} has this name with other values. Rename one of them."
        else:
            message = (
                f'The channel "{channel}" has other values ({channel.summary}, '
                f"{channel.sent_words}). Give this one a name of its own."
            )
        self.fault(at, "channel_name", message)

    def _typed(self, at: int, row: Row, channel: Channel, name: str) -> Channel:
        with self._cell(at, "channel_name"):
            channel.name = values.parse(Channel._meta.get_field("name"), name)
        row = self._with_repeater(at, row, channel)
        for key, column in _CHANNEL_FIELDS.items():
            field: Any = Channel._meta.get_field(column)
            if key in _RARE and key not in row:
                continue
            with self._cell(at, key):
                if not (text := _text(row, key)) and key == "rx":
                    raise ValueError("Fill in the frequency, or name a channel that exists.")
                setattr(channel, column, values.parse(field, text) if text else field.get_default())
        with self._cell(at, "tx"):
            channel.receive_only = False
            channel.type_transmit(_text(row, "tx") if channel.rx_hz else "")
        if channel.slot or any(row.get(key) for key in group_cells.KEYS):
            texts = {key: _text(row, key) for key in group_cells.KEYS if key in row}
            for key, problem in group_cells.read(texts, channel, self._dmr_groups):
                self.fault(at, key, problem)
        return channel

    def _with_repeater(self, at: int, row: Row, channel: Channel) -> Row:
        """A repeater that was just chosen brings its frequencies."""
        if "repeater" not in row or (chosen := _text(row, "repeater")) == str(
            channel.repeater_id or ""
        ):
            return row
        channel.repeater = self._repeaters.get(chosen)
        if not channel.repeater:
            if chosen:
                self.fault(at, "repeater", "There is no such shared repeater. Choose another.")
            return row
        sent = NO_TRANSMIT if _text(row, "tx") == NO_TRANSMIT else megahertz(channel.repeater.tx_hz)
        brought = {"rx": megahertz(channel.repeater.rx_hz), "tx": sent}
        return {**row, **brought, **({"color_code": ""} if "color_code" in row else {})}

    def fill(self, at: int, row: Row, mode: Any, columns: Sequence[Column]) -> None:
        for column in (each for each in columns if not each.get("shared")):
            with self._cell(at, key := column["key"]):
                given = row.get(key, column.get("blank", ""))
                self._set(
                    mode, column, bool(given) if column["kind"] == "check" else str(given).strip()
                )

    def _set(self, mode: Any, column: Column, value: Any) -> None:
        if (key := column["key"]).startswith(SETTING):
            others = {k: v for k, v in mode.settings.items() if SETTING + k != key}
            mode.settings = others | ({} if value == "" else {key.removeprefix(SETTING): value})
        elif key in BLOCKS:
            if not (ends := re.fullmatch(r"(?:([0-9]{1,3})(?:\s*-\s*([0-9]{1,3}))?)?", value)):
                raise ValueError(f'"{value}" is no block of IDs. Write it as 20-29.')
            setattr(mode, f"{key}_from", int(ends[1]) if ends[1] else None)
            setattr(mode, f"{key}_to", int(ends[2] or ends[1]) if ends[1] else None)
        elif key in TALK_GROUP_ROLES:
            if value and value not in self._groups:
                raise ValueError(f'This customer has no talk group "{value}". Choose one.')
            setattr(mode, key, self._groups.get(value))
        elif column["kind"] == "check":
            setattr(mode, key, value)
        else:
            key = "power" if key == OWN_POWER else key
            if key == "name":
                mode.unnamed = bool(mode.channel) and value == NO_NAME
                value = "" if mode.unnamed else value
            setattr(mode, key, values.parse(mode._meta.get_field(key), value))
