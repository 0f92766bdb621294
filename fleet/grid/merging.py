"""A grid's rows, brought up to date with what others have saved since it was opened."""

from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from fleet.grid.columns import Column
from records.editing.merging import contest, merge

Row = dict[str, Any]
Rows = dict[Hashable, Row]  # In order, by what makes each the same row in all three versions.


def _number(value: object) -> int | None:
    return value if type(value) is int else None


class Merger:
    """`opened` and `stored` each have the grid's `rows`, and the customer's `channels`."""

    def __init__(self, opened: dict[str, Any], stored: dict[str, Any], *, ordered: bool) -> None:
        """`ordered`: a row is known by its channel and stands where it is, as in a plan."""
        columns: Sequence[Column] = stored["columns"]
        self._ordered = ordered
        self._first = next(each["key"] for each in columns if not each.get("place"))
        self._shared = [each["key"] for each in columns if each.get("shared")]
        self._own = ["channel", *(each["key"] for each in columns if not each.get("shared"))]
        self._opened, self._stored = self._keyed(opened["rows"]), self._keyed(stored["rows"])
        self._channels_opened, self._channels_stored = (
            {_number(each.get("channel")): each for each in (*side["channels"], *side["rows"])}
            for side in (opened, stored)
        )
        self._contested: list[tuple[Hashable, str, str]] = []

    def _keyed(self, rows: Sequence[Row]) -> Rows:
        if not self._ordered:
            return {_number(row.get("id")): row for row in rows}
        keyed, times = Rows(), Counter[int | None]()
        for row in rows:
            times[channel := _number(row.get("channel"))] += 1
            keyed[channel, times[channel]] = row
        return keyed

    def run(self, rows: Sequence[Row]) -> tuple[list[Row], list[dict[str, Any]]]:
        """The rows with both users' changes, and a fault for each thing that both changed."""
        keys = {_number(row.get("id")): key for key, row in self._opened.items()}
        typed = {keys.pop(_number(row.get("id")), f"new {at}"): row for at, row in enumerate(rows)}
        merged: Rows = {}
        for key in self._order(typed):
            if row := self._row(key, typed.get(key)):
                merged[key] = row
        places = {key: at for at, key in enumerate(merged)}
        faults = [
            {"row": places.get(key), "column": column if key in places else None, "message": words}
            for key, column, words in self._contested
        ]
        return list(merged.values()), faults

    def _order(self, typed: Rows) -> list[Hashable]:
        common = typed.keys() & self._opened.keys() & self._stored.keys()
        was, mine, theirs = (
            [key for key in side if key in common] for side in (self._opened, typed, self._stored)
        )
        if self._ordered and was != mine != theirs != was:
            words = "The order was changed after you opened it. Save again to use your order."
            self._contested.append((None, "", words))
        order = list(typed)
        if mine == was:  # The rows that both have trade places as the other user had them.
            moved = dict(zip(mine, theirs, strict=True))
            order = [moved.get(key, key) for key in order]
        at = 0
        for key in self._stored:
            if key not in typed:
                order.insert(at, key)
            at = order.index(key) + 1
        return order

    def _row(self, key: Hashable, typed: Row | None) -> Row | None:
        was, now = self._opened.get(key), self._stored.get(key)
        if typed is None:
            if was and now and self._cells(was) != self._cells(now):
                name = now.get("channel_name") or now.get("name") or now.get("number")
                words = (
                    f'You removed "{name}", which was changed after you opened it. Save again to '
                    "remove it all the same."
                )
                self._contested.append((None, "", words))
            return None if was else now
        if was is None:
            return self._with_channel(key, typed)
        if now is None:
            if self._cells(typed) == self._cells(was):
                return None
            words = "This row was removed after you opened it. Save again to add it anew."
            self._contested.append((key, self._first, words))
            return self._with_channel(key, typed | {"id": None})
        row = typed | self._merge(key, self._own, was, typed, now) | {"id": now["id"]}
        if row["channel"] == typed.get("channel"):
            return self._with_channel(key, row)
        if self._cells(typed) != self._cells(was):  # What was typed is about the old channel.
            words = (
                f'After you opened it, this row was given the channel "{now.get("channel_name")}". '
                "Load the page anew to change that one, or save again to put your channel back."
            )
            self._contested.append((key, self._first, words))
            return self._with_channel(key, typed | {"id": now["id"]})
        return now

    def _cells(self, row: Row) -> list[Any]:
        return [row.get(name) for name in (*self._own, *self._shared)]

    def _with_channel(self, key: Hashable, row: Row) -> Row:
        if (pk := _number(row.get("channel"))) is None:
            return row
        if not (now := self._channels_stored.get(pk)):
            words = "This channel was deleted after you opened it. Save again to make it anew."
            self._contested.append((key, self._first, words))
            return row | {"channel": None}
        was = self._channels_opened.get(pk, now)
        return row | self._merge(key, self._shared, was, row, now) | {"version": now["version"]}

    def _merge(self, key: Hashable, names: Sequence[str], was: Row, typed: Row, now: Row) -> Row:
        """A column that came since the grid was opened stays as it is stored."""
        values, contested = merge(*({x: side.get(x) for x in names} for side in (was, typed, now)))
        for name in contested:
            column = self._first if name == "channel" else name
            self._contested.append((key, column, contest(str(now.get(column, "")))))
        return {"channel": None} | values if "channel" in names else values
