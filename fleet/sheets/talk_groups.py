from collections.abc import Iterator, Sequence
from typing import Any

from fleet.models import TalkGroup
from fleet.sheets.sheet import CUSTOMER, Names, Sheet
from records import numbers
from records.findings import Refused, error, listing
from records.models import Record
from records.tables.reading import Row, Table
from sites.models import Site


class TalkGroups(Sheet):
    kind, key = "talk-groups", "id"
    shown = ("Customer", "Home", "ID")
    columns = {
        "customer": CUSTOMER,
        "name": ("talk group", "talk group name", "group", "group name"),
        "site": ("system", "site name"),
        "home": ("home repeater", "home channel", "repeater", "repeater no"),
        "id": ("group id", "id code", "talk group id"),
        "interconnect": ("telephone",),
    }
    fields = {"name": "name", "id": "group_id", "interconnect": "interconnect"}

    def export(self) -> Iterator[Sequence[Any]]:
        groups = self.customer.talk_groups if self.customer else TalkGroup.objects
        names = (
            "customer__name",
            "name",
            "home__site__name",
            "home__number",
            "group_id",
            "interconnect",
        )
        return iter(sorted(groups.values_list(*names)))

    def values(self, record: TalkGroup) -> Sequence[object]:
        return record.customer, record.home, record.group_id

    def begin(self, table: Table, rows: Sequence[Row]) -> None:
        if self.choices.configuration or self.choices.model:
            message = "Talk groups go into no configuration. Leave that out."
            raise Refused(error("invalid", table.name, message, "configuration"))
        self.require(table, "name", "site", "home", "id")
        self._sites = Names(Site.objects.prefetch_related("repeaters"), "site")
        self._known = self.own_records(TalkGroup.objects.all(), rows)
        self._holders: dict[tuple[int, int], Row] = {}

    def read(self, row: Row) -> Record:
        group: TalkGroup = self.named_record(row, self._known, TalkGroup())
        site = self._sites.of(row, "site")
        homes = {each.number: each for each in site.repeaters.all()}
        try:
            group.home = homes[numbers.whole_number(row["home"])]
        except (ValueError, KeyError):
            present = listing(sorted(homes), 20) or "none"
            message = f'"{site}" has no repeater "{row["home"]}". It has {present}.'
            raise Refused(row.fault("home-repeater", "home", message)) from None
        if (first := self._holders.setdefault((group.home_id, group.group_id), row)) is not row:
            message = (
                f'{group.address} is given to "{first["name"]}" on line {first.line}, and to '
                f'"{group}" on line {row.line}. Give one of them another ID.'
            )
            raise Refused(row.fault("id-taken", "id", message))
        return group
