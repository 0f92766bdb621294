"""One mapping of a fleet file, read against its shape."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, TypeVar

from fleet import families
from fleet.fleetfile.document import Node, place
from fleet.fleetfile.shapes import Shape
from fleet.models import Channel
from records import numbers, values
from records.fields import composed
from records.findings import Finding, Refused, error, refuse_errors, suggestion
from records.models import Record

T = TypeVar("T")


class Entry:
    """Raises Refused, with the file's name, the line and the path to the record."""

    def __init__(self, node: Node, shape: Shape, file: str, path: str = "") -> None:
        self.node, self.shape, self.file, self.path = node, shape, file, path
        self.items = node.value if isinstance(node.value, dict) else {}

    def fault(self, rule: str, key: str, message: str) -> Finding:
        line = (self.items.get(key) or self._nested(key)).line
        where = place(self.file, line) + (f" ({self.path})" if self.path else "")
        return error(rule, where, message, key)

    def _nested(self, path: str) -> Node:
        """As far as a path such as "systems.0.name" leads."""
        node = self.node
        for step in path.split("."):
            inner: Any = dict(enumerate(node.value)) if isinstance(node.value, list) else node.value
            found = (
                inner.get(int(step) if step.isdecimal() else step) if type(inner) is dict else None
            )
            node = found or node
        return node

    def shape_faults(self) -> Iterator[Finding]:
        keys = self.shape.keys
        if not isinstance(self.node.value, dict):
            yield self.fault("invalid", "", f"Expected keys and values, such as {keys[0]}: ...")
            return
        for key in self.items:
            if key not in keys:
                nearest = suggestion(key, keys, cutoff=0)
                yield self.fault("unknown-key", key, f'The key "{key}" is not known.{nearest}')
        for key in self.shape.required:
            value = self.items[key].value if key in self.items else ""
            if isinstance(value, str) and (
                not value.strip() or (value == "null" and not self.has(key))
            ):
                yield self.fault("required", key, f'"{key}" is missing. Add it.')

    def has(self, key: str) -> bool:
        return key in self.items and not self.items[key].null

    def text(self, key: str) -> str:
        value = self.items[key].value if key in self.items else ""
        if not isinstance(value, str):
            message = f'"{key}" takes one value. If it is text with brackets, put it in quotes.'
            raise Refused(self.fault("invalid", key, message))
        return composed(value.strip())

    def words(self, key: str) -> list[str]:
        """A list of names, or one name alone."""
        if not self.has(key):
            return []
        value = self.items[key].value
        words = [node.value for node in value] if isinstance(value, list) else [value]
        if not all(isinstance(word, str) for word in words):
            raise Refused(self.fault("invalid", key, f'"{key}" takes a list, as in [a, b].'))
        return [composed(str(word).strip()) for word in words]

    def child(self, key: str, shape: Shape) -> "Entry":
        return Entry(self.items[key], shape, self.file, self._below(key))

    def children(self, key: str, shape: Shape) -> list["Entry"]:
        if not self.has(key):
            return []
        if not isinstance(nodes := self.items[key].value, list):
            raise Refused(
                self.fault("invalid", key, f'"{key}" takes a list: start each with "- ".')
            )
        entries = []
        for position, node in enumerate(nodes, 1):
            name = node.value.get(shape.keys[0]) if isinstance(node.value, dict) else None
            named = name.value if name and isinstance(name.value, str) else f"item {position}"
            entries.append(Entry(node, shape, self.file, self._below(f"{key}: {named[:60]}")))
        return entries

    def _below(self, step: str) -> str:
        return f"{self.path} > {step}" if self.path else step

    def fill(self, record: Record) -> None:
        """Set the shape's columns. An absent key means the column's default."""
        faults = list(self.shape_faults())
        for key, column in self.shape.columns.items():
            field: Any = record._meta.get_field(column)
            # A customer may be called Null.
            given = self.has(key) or (key in self.shape.required and self.text(key))
            try:
                if given and isinstance(record, Channel) and column == "tx_hz":
                    record.type_transmit(self.text(key))
                    continue
                value = values.parse(field, self.text(key)) if given else field.get_default()
                setattr(record, column, value)
            except ValueError as problem:
                rule = getattr(problem, "rule", "invalid")
                faults.append(self.fault(rule, key, f"{key}: {problem}"))
        refuse_errors(faults)
        if "settings" in self.shape.others:
            self._fill_settings(record)

    def _fill_settings(self, record: Any) -> None:
        node = self.items["settings"] if self.has("settings") else Node({})
        model = getattr(getattr(record, "configuration", record), "model", "")
        record.settings, inner = (
            node.as_written if families.of_name(model).named_settings else node.plain,
            Entry(node, self.shape, self.file, self._below("settings")),
        )
        inner.node = node if node.line else self.node
        faults = record.tidy_settings()
        refuse_errors(inner.fault(x.rule, x.field.partition(".")[2], x.message) for x in faults)

    def fill_part(self, key: str, shape: Shape, record: Record) -> bool:
        """Fill an optional inner mapping, and say whether it is there. `true` means defaults."""
        present = self.has(key)
        if present and not isinstance(self.items[key].value, str):
            self.child(key, shape).fill(record)
            return True
        Entry(Node({}), Shape(shape.columns), self.file).fill(record)
        with suppress(ValueError):
            if not present or not numbers.truth(self.text(key)):
                return False
            if not shape.required:
                return True
        raise Refused(*self.child(key, shape).shape_faults())

    def lookup(self, key: str, name: str, known: Mapping[str, T | None], what: str) -> T:
        """The record of that name. None in `known` marks one whose faults are already told."""
        if name not in known:
            way_out = suggestion(name, known) or " Add it, or correct the name."
            raise Refused(self.fault("unknown-name", key, f'There is no {what} "{name}".{way_out}'))
        if (record := known[name]) is None:
            raise Refused
        return record
