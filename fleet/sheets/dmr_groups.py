from collections.abc import Iterator, Sequence
from typing import Any

from fleet.models import DmrGroup
from fleet.sheets.sheet import CUSTOMER, Sheet
from records.models import Record
from records.tables.reading import Row, Table


class DmrGroups(Sheet):
    kind, key = "dmr-groups", "id"
    shown = ("Customer", "ID")
    columns = {
        "customer": CUSTOMER,
        "name": ("talk group", "talk group name", "group", "group name"),
        "id": ("group id", "talk group id", "tg", "tg id"),
    }
    fields = {"name": "name", "id": "group_id"}

    def export(self) -> Iterator[Sequence[Any]]:
        groups = self.customer.dmr_groups if self.customer else DmrGroup.objects
        return iter(sorted(groups.values_list("customer__name", "name", "group_id")))

    def values(self, record: DmrGroup) -> Sequence[object]:
        return record.customer, record.group_id

    def begin(self, table: Table, rows: Sequence[Row]) -> None:
        self.require(table, "name", "id")
        self._known = self.own_records(DmrGroup.objects.all(), rows)

    def read(self, row: Row) -> Record:
        group: DmrGroup = self.named_record(row, self._known, DmrGroup())
        return group
