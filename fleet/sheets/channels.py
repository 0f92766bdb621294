from collections.abc import Iterator, Sequence
from typing import Any

from fleet.models import Channel
from fleet.sheets import chirp_csv
from fleet.sheets.sheet import CUSTOMER, Sheet
from records.fields import composed
from records.findings import Refused
from records.frequencies import megahertz
from records.models import Record
from records.tables.reading import Row, Table
from records.tables.writing import Figure


def _either_way(side: str, word: str, *things: str) -> list[str]:
    return [f"{each} {thing}" for each in (side, word) for thing in things]


_FREQUENCY = ("", "mhz", "freq", "frequency", "freq mhz", "frequency mhz")
_TONE = ("tone", "ctcss", "pl", "ctcss/dcs")
_OWN = {
    "customer": CUSTOMER,
    "name": ("channel name", "alpha tag"),
    "rx_mhz": _either_way("rx", "receive", *_FREQUENCY),
    "tx_mhz": _either_way("tx", "transmit", *_FREQUENCY),
    "receive_only": ("rx only",),
    "rx_tone": _either_way("rx", "receive", *_TONE),
    "tx_tone": _either_way("tx", "transmit", *_TONE),
    "bandwidth": ("width",),
    "power": ("tx power",),
}


class Channels(Sheet):
    """In Fleetplug's columns, or in CHIRP's."""

    columns = {**_OWN, **chirp_csv.COLUMNS, "frequency": ("freq", "frequency mhz")}
    fields = {name: name.replace("_mhz", "_hz") for name in list(_OWN)[2:-1]}

    def _chosen(self) -> list[Channel]:
        channels = self.customer.channels if self.customer else Channel.objects
        return sorted(
            channels.select_related("customer"), key=lambda each: (each.customer.name, each.name)
        )

    @property
    def header(self) -> list[str]:
        return list(_OWN)

    def export(self) -> Iterator[Sequence[Any]]:
        for each in self._chosen():
            hertz = (
                Figure(megahertz(value) if value else "") for value in (each.rx_hz, each.tx_hz)
            )
            tones = map(Figure, (each.rx_tone, each.tx_tone))
            yield [
                each.customer.name,
                each.name,
                *hertz,
                each.receive_only,
                *tones,
                each.bandwidth,
                each.power,
            ]

    def for_chirp(self) -> list[Sequence[Any]]:
        return [
            chirp_csv.HEADER,
            *(chirp_csv.write(*each) for each in enumerate(self._chosen(), 1)),
        ]

    def begin(self, table: Table, rows: Sequence[Row]) -> None:
        self._chirp = "frequency" in table.positions
        self.require(table, *(() if self._chirp else ("name", "rx_mhz")))
        if mixed := table.positions.keys() & (
            {"rx_mhz"} if self._chirp else {"duplex", "offset", "tone", "mode"}
        ):
            message = f"It mixes CHIRP's columns with Fleetplug's ({min(mixed)}). Keep one kind."
            raise Refused(Row(table, 1, []).fault("invalid", min(mixed), message))
        self._known = self.own_records(Channel.objects.all(), rows)

    def read(self, row: Row) -> Record:
        customer, name = self.customer_of(row), composed(row["name"])
        if self._chirp:  # There, a name is only for the display: it may be absent, or used twice.
            name = name or megahertz(chirp_csv.frequency(row))
            if (customer.pk, name) in self._lines and row["location"]:
                name = f"{name} ({row['location'].removesuffix('.0')})"
        self.once(row, "name", (customer.pk, name))
        known = self._known[customer.pk]
        channel = known.exactly(known.claim(name)) or Channel(name=name)
        channel.customer = customer
        if self._chirp:
            chirp_csv.read(row, channel)
        self.fill(row, channel)
        if "power" in row:
            channel.power = chirp_csv.power_of(row, channel)
        return channel
