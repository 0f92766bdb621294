import re
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import replace
from functools import cache, partial
from itertools import chain, count, groupby
from typing import Any

from fleet import catalog, systems
from fleet.channel_plans import following
from fleet.channel_plans.uses import zoned_channels
from fleet.grid import group_cells
from fleet.models import Channel, Customer, PlanEntry, SharedRepeater
from fleet.models.channels import save_channels, with_groups
from fleet.models.dmr_groups import GroupNames
from fleet.sheets import chirp_csv, sets
from fleet.sheets.configuring import Place, configure, make_plan
from fleet.sheets.lists import digital, formats, reading, suspects
from fleet.sheets.lists.cells import Cells
from fleet.sheets.mapping import Choices
from fleet.sheets.result import Result, Skipped
from fleet.sheets.sets import layouts
from fleet.sheets.sheet import Names, Sheet
from records import values
from records.fields import composed
from records.findings import Refused, listing
from records.folders import path_of
from records.frequencies import megahertz
from records.models import Record
from records.names import ByName
from records.tables.headers import Header, Headings, heading_key
from records.tables.reading import Row, Table
from records.tables.writing import Figure

_FIELDS = ("rx_mhz", "tx_mhz", "receive_only", "rx_tone", "tx_tone", "bandwidth", "power")
_OWN = ("customer", "name", *_FIELDS)
_FREQUENCY = re.compile(
    r"(?i)\s*([0-9]{2,4}[.,][0-9]{3,6}( ?mhz)?|[0-9]{3}[.,][0-9]{1,2}|[0-9]{9})\s*"
)
_DMR = ("slot", "color_code", "talk_group", "hears", "admit")


def _exemption(text: str) -> str:
    """A sheet may say "no" for a channel that has none."""
    field = Channel._meta.get_field("exempt")
    lacking = formats.value("", text) == "no" or re.fullmatch(r"(?i)\W*|no[nt][ -]?exempt", text)
    return "" if lacking else str(values.parse(field, text))


class Channels(Sheet):
    """In Fleetplug's columns, or in any that lists/formats.toml knows."""

    kind, key = "channels", "rx_mhz"
    columns = formats.COLUMNS
    fields = {name: name.replace("_mhz", "_hz") for name in _FIELDS}
    shown = ("Receive", "Tone or slot", "Transmit", "Tone or talk group", "Bandwidth", "Power")

    def __init__(self, customer: Customer | None = None, choices: Choices | None = None) -> None:
        super().__init__(customer, choices)
        self.headings: formats.ChannelHeadings = formats.ChannelHeadings()
        self._group_names = cache(GroupNames)
        self._takes_dmr = cache(self._is_for_dmr)
        self._repeats: dict[str, int] = {}
        self._zones: dict[str, str] = {}  # The first spelling of each.
        self._places: dict[int, Place] = {}  # By the identity of each row.
        self._set: sets.Codeplug | None = None

    @property
    def labels(self) -> dict[str, str]:
        return formats.LABELS

    def _chosen(self) -> list[Channel]:
        channels = self.customer.channels if self.customer else Channel.objects
        return sorted(
            channels.select_related("customer", "repeater"),
            key=lambda each: (each.customer.name, each.name),
        )

    @property
    def header(self) -> list[str]:
        """With the exemption, the zone and the columns for DMR only where a channel has them."""
        channels = self.customer.channels if self.customer else Channel.objects
        more = {
            "exempt": channels.exclude(exempt="").exists(),
            **dict.fromkeys(("mode", "mode_details"), channels.exclude(other_mode="").exists()),
            "shared_repeater": channels.exclude(repeater=None).exists(),
            "zone": zoned_channels(self.customer),
            **dict.fromkeys(_DMR, channels.exclude(slot=None).exists()),
        }
        return [*_OWN, *(name for name, used in more.items() if used)]

    def export(self) -> Iterator[Sequence[Any]]:
        """A channel is there once for each of its zones, and those in no zone come last."""
        header, zoned = self.header, zoned_channels(self.customer)
        for customer, own in groupby(self._chosen(), lambda each: each.customer):
            channels = {each.pk: each for each in own}
            with_groups(channels.values())
            listed = zoned.get(customer.pk, [])
            zone_of = dict(listed)
            for pk, zone in [*listed, *((pk, "") for pk in channels if pk not in zone_of)]:
                each = channels[pk]
                hertz = (Figure(megahertz(x) if x else "") for x in (each.rx_hz, each.tx_hz))
                tones = map(Figure, (each.rx_tone, each.tx_tone))
                more: dict[str, Any] = dict(
                    zip(_DMR, group_cells.shown(each).values(), strict=True)
                )
                more |= {x: Figure(more[x]) for x in _DMR[:2]} | {
                    "exempt": each.exempt,
                    "zone": zone,
                }
                more |= {"mode": each.other_mode, "mode_details": each.mode_details}
                more["shared_repeater"] = each.repeater.name if each.repeater else ""
                yield [
                    *(customer.name, each.name, *hertz, each.receive_only, *tones),
                    *(each.bandwidth, each.power, *(more[x] for x in header[len(_OWN) :])),
                ]

    def for_chirp(self) -> list[Sequence[Any]]:
        """CHIRP would take a digital channel for FM, so those are left out."""
        analog = (each for each in self._chosen() if not each.digital_part)
        return [chirp_csv.HEADER, *(chirp_csv.write(*each) for each in enumerate(analog, 1))]

    def pages(self, data: bytes, name: str, headings: Headings) -> tuple[list[Header], str]:
        self._set = found = sets.read(data, name, headings)
        if not found:
            return super().pages(data, name, headings)
        if not (self.choices.plan or self.choices.configuration):
            self.choices = replace(self.choices, plan=path_of(name).stem.strip()[:100] or "Main")
        self.survey.notes += found.notes
        return [found.channels], found.place

    def with_header(self, header: Header, notes: list[str]) -> Header:
        """A line with a frequency in it is a channel, whatever words it has besides."""
        return header.as_values() if any(map(_FREQUENCY.fullmatch, header.cells)) else header

    def meanings(self, table: Table, rows: Sequence[Row]) -> list[str]:
        return self.headings.settled(table.header, rows)

    def suspicion(self, table: Table, position: int, rows: Sequence[Row]) -> str:
        heading, texts = table.header[position], formats.texts_at(position, rows)
        if self.headings.meaning(heading) in ("name", "number", "zone", *formats.DMR):
            return ""
        return suspects.looks_like(heading, texts, formats.format_of(table.header))

    def values(self, record: Channel) -> Sequence[object]:
        sent = megahertz(record.sent_hz) if record.sent_hz else "Receive only"
        power = record.power + " W" * record.power[0].isdigit()
        group = record.group.label_for(record.customer_id) if record.group else ""
        return (
            megahertz(record.rx_hz),
            f"Color code {record.color_code}, slot {record.slot}"
            if record.slot
            else record.rx_tone,
            sent,
            group or record.sent_tone,
            record.bandwidth,
            power,
        )

    def begin(self, table: Table, rows: Sequence[Row]) -> None:
        self.require(table, "rx_mhz")
        self._last_zone = ""
        self._format = formats.format_of(table.header)
        if any(map(reading.spells_out_simplex, (Cells(row, self._format) for row in rows))):
            self._format = replace(self._format, blank_is_no_transmit=True)
        self._repeaters = Names(SharedRepeater.objects.all(), "shared repeater")
        self._known = self.own_records(Channel.objects.all(), rows)
        self._spelled = formats.texts_at(table.positions.get("name", len(table.header)), rows)
        if self._format.name not in ("Fleetplug", "hand-made") and not self._set:
            self.survey.notes.append(f"Read it in the format of {self._format.name}.")
        for side, word, does in (("rx", "output", "receive"), ("tx", "input", "transmit")):
            at = table.positions.get(f"{side}_mhz")
            if at is not None and word in heading_key(table.header[at]):
                note = f'Guess: "{table.labels[at]}" is the repeater\'s, and so what radios {does}.'
                self.survey.notes.append(note)

    def screen(self, row: Row) -> None:
        first = row.cells[0].strip()
        if first.startswith("#") and not (
            row.table.positions.get("name") == 0 and _has_digits(row)
        ):
            raise Skipped("It is a comment.")
        if self._format.is_form and not _has_digits(row):
            raise Skipped(f'"{next(filter(str.strip, row.cells))[:40]}" has no frequency.')
        if self._format.name == "AnyTone" and row["number"] in ("4001", "4002"):
            raise Skipped("It is a VFO, and no channel.")
        if self._format.name == "CHIRP":  # Its reader lets a comment have commas.
            row.cells = row.cells[: len(row.table.header)]
        super().screen(row)

    def read(self, row: Row) -> Record:
        cells = Cells(row, self._format, self._set.linked.get(row.line) if self._set else None)
        if not (rx_hz := reading.received(cells)):
            if re.search("[1-9]", row["tx_mhz"]):
                raise cells.refusal("rx_mhz", "It has only a transmit frequency. Fill this in.")
            words = row["name"] or next(filter(str.strip, row.cells))
            raise Skipped(f'"{words[:40]}" has no frequency, so it is an empty memory.')
        customer, given = self.customer_of(row), self._name(cells)
        zone = self._zone(cells, row)
        self._skip_repeat(
            cells, row, self._lines.get((customer.pk, given or megahertz(rx_hz))), zone
        )
        name = self._unused(cells, customer, given or megahertz(rx_hz))
        known = self._known[customer.pk]
        channel = known.exactly(known.claim(name)) or Channel(name=name)
        channel.customer = customer
        try:
            reading.read(cells, channel, self._groups(customer))
        except Refused as refused:
            if self._set and {each.rule for each in refused.findings} == {"tone"}:
                words = f'"{channel}" has a tone that Fleetplug does not program.'
                raise Skipped(f"{words} {refused.findings[0].message}") from None
            raise
        if "shared_repeater" in cells:
            channel.repeater = (
                self._repeaters.of(row, "shared_repeater") if row["shared_repeater"] else None
            )
        if "exempt" in cells:
            channel.exempt = cells.parsed("exempt", _exemption)
            if channel.exempt and not channel.stored.get("exempt"):
                cells.guesses.append(f'With "{channel.exempt}", no license is checked for it.')
        self._lines[customer.pk, name] = row
        self._places[id(row)] = Place(channel, given, reading.scanned(cells), row["number"], zone)
        self.guesses = cells.guesses
        return channel

    def _groups(self, customer: Customer) -> digital.Groups | None:
        """None, if the channels are going straight into an analog model's configuration."""
        if self.choices.configuration and not self.choices.plan and not self._takes_dmr(customer):
            return None
        return partial(self._group_names, customer)

    def _is_for_dmr(self, customer: Customer) -> bool:
        known = ByName(customer.configurations.values_list("name", "model"))
        model = catalog.find(self.choices.model or known.get(self.choices.configuration, ""))
        return bool(model and systems.of(model).has_unit_ids)

    def list_changes(self, record: Channel) -> list[str]:
        if record.hearing is None or not record.stored:
            return []
        was, now = (listing(sorted(map(str, x)), 64) for x in (record.hears.all(), record.hearing))
        return [] if was == now else [f"also hears: {was or 'none'} → {now or 'none'}"]

    def save(self, records: Sequence[Any]) -> None:
        save_channels(records)

    def _zone(self, cells: Cells, row: Row) -> str:
        """A hand-made list often names a zone only in its first row."""
        if not (self.choices.plan or self.choices.configuration):
            return row["zone"]
        field = PlanEntry._meta.get_field("zone")
        zone = cells.parsed("zone", lambda text: values.parse(field, " ".join(text.split())))
        if zone or self._format.name == "Fleetplug":
            self._last_zone = self._zones.setdefault(zone.casefold(), zone)
        return self._last_zone

    def _skip_repeat(self, cells: Cells, row: Row, earlier: Row | None, zone: str) -> None:
        """A list has a channel once for each zone that it is in. Raises Skipped for the later."""
        if not earlier or (first := self._places[id(earlier)]).zone == zone:
            return
        again, was = copy(first.channel), first.channel
        reading.read(cells, again, self._groups(was.customer))
        if (again.columns(), again.digital_part) == (was.columns(), was.digital_part):
            self._places[id(row)] = first._replace(zone=zone, number=row["number"])
            raise Skipped(f'It makes no channel, but puts "{again}" into "{zone}" too.')

    def _name(self, cells: Cells) -> str:
        field = Channel._meta.get_field("name")
        return str(
            cells.parsed("name", lambda text: values.parse(field, " ".join(text.split("\n"))))
        )

    def _unused(self, cells: Cells, customer: Customer, name: str) -> str:
        """In a radio a name is only for the display, so it may be absent or be used twice."""
        if (customer.pk, name) not in self._lines:
            return composed(name)
        number = cells["number"].removesuffix(".0")[:10]
        first = self._repeats[name] = self._repeats.get(name, 1) + 1
        names = (f"{name[:85]} ({end})" for end in chain([number] * number.isalnum(), count(first)))
        cells.guesses.append("Its name is used twice, so a number was added to it.")
        return next(
            x for x in names if (customer.pk, x) not in self._lines and x not in self._spelled
        )

    def finish(self, result: Result) -> None:
        places = [self._places[id(x.row)] for x in result.entries if id(x.row) in self._places]
        if self._set:
            lines = (x.line for x in result.entries if id(x.row) in self._places)
            places = self._set.in_zones(dict(zip(lines, places, strict=True)), result.notes)
            if places:
                layouts.remember(places[0].channel.customer, self._set.layout)
        if self.choices.plan:
            result.plan = make_plan(self.choices.plan, places, result.notes)
        if self.choices.configuration or self.choices.model:
            result.configuration = configure(self.choices, places, result.notes, result.plan)
        if result.plan:
            result.notes += following.previews(result.plan)
        elif not result.configuration and (
            unscanned := [f'"{each.channel}"' for each in places if each.scan is False]
        ):
            result.notes.append(
                f"The file's scan skips {listing(unscanned)}. That is kept only in a "
                "configuration or a plan that is made from the file."
            )


def _has_digits(row: Row) -> bool:
    at = row.table.positions["rx_mhz"]
    return at < len(row.cells) and bool(re.match(r"\s*[0-9]{2}", row.cells[at]))
