"""YAML or JSON as a tree of text that remembers its lines.

Scalars stay text until a column parses them: to YAML, 00123 is octal and NO is false.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import yaml

from records.findings import Refused, error

MOST_DEPTH = 20
MOST_VALUES = 3_000_000  # Each takes some 150 bytes of memory, and a radio has about five.
MOST_REPEATED = 200_000  # Values that aliases may add.

_TOO_MANY = f"It has more than the limit of {MOST_VALUES:,} keys and values. Split it."
_Parser = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


@dataclass(slots=True)
class Node:
    value: "str | list[Node] | dict[str, Node]"
    line: int = 0  # 0: not known.
    null: bool = False
    size: int = 1
    key: str = ""  # The key that it stands under, as written, if `_key` has changed that.

    @property
    def as_written(self) -> Any:
        """As `plain`, for keys that are another program's."""
        if isinstance(self.value, dict):
            return {each.key or key: each.plain for key, each in self.value.items()}
        return self.plain

    @property
    def plain(self) -> Any:
        if isinstance(self.value, dict):
            return {key: each.plain for key, each in self.value.items()}
        if isinstance(self.value, list):
            return [each.plain for each in self.value]
        return None if self.null else self.value


def place(name: str, line: int) -> str:
    return f"{name}, line {line}" if line else name


def parse(text: str, name: str) -> Node:
    try:
        return _Composer(text, name).document()
    except yaml.YAMLError as failure:
        # JSON is YAML but for two things that programs do write: tabs, and surrogate pairs.
        if text.lstrip().startswith("{") and (tree := _from_json(text, name)):
            return tree
        mark = getattr(failure, "problem_mark", None)
        problem = getattr(failure, "problem", None) or getattr(failure, "reason", "")
        where = f"{name}, line {mark.line + 1}, column {mark.column + 1}" if mark else name
        way_out = "Check the indentation (spaces, not tabs), quotes and brackets."
        message = f"This is not YAML or JSON: {problem}. {way_out}"
        raise Refused(error("syntax", where, message)) from None


class _Composer:
    def __init__(self, text: str, name: str) -> None:
        self.events: Iterator[Any] = yaml.parse(text, _Parser)
        self.name = name
        self.anchors: dict[str, Node] = {}
        self.repeated = self.count = 0

    def document(self) -> Node:
        root = None
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if root is None:
                    root = node
                elif not node.null:
                    raise self.refusal("syntax", node.line, "A second document starts. Join them.")
        if root is None or root.null:
            raise self.refusal("syntax", 0, 'The file is empty. Start it with "format: 1".')
        return root

    def refusal(self, rule: str, line: int, message: str) -> Refused:
        return Refused(error(rule, place(self.name, line), message))

    def node(self, event: Any, depth: int) -> Node:
        line = event.start_mark.line + 1
        self.count += 1
        if self.count > MOST_VALUES:
            raise self.refusal("too-large", line, _TOO_MANY)
        if depth > MOST_DEPTH:
            raise self.refusal("too-large", line, f"Nesting is past the limit of {MOST_DEPTH}.")
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), line)
        if isinstance(event, yaml.ScalarEvent):
            null = not event.style and event.value in ("", "~", "null", "Null", "NULL")
            node = Node(event.value, line, null)
        else:
            items = []
            while not isinstance(inner := next(self.events), yaml.CollectionEndEvent):
                items.append(self.node(inner, depth + 1))
            value = items if isinstance(event, yaml.SequenceStartEvent) else self.mapping(items)
            node = Node(value, line, size=1 + sum(item.size for item in items))
        if event.anchor:
            self.anchors[event.anchor] = node
        return node

    def alias(self, anchor: str, line: int) -> Node:
        if anchor not in self.anchors:
            message = f"*{anchor} refers to no anchor before it. If it is text, put it in quotes."
            raise self.refusal("syntax", line, message)
        self.repeated += self.anchors[anchor].size
        if self.repeated > MOST_REPEATED:
            message = f"Aliases repeat more than the limit of {MOST_REPEATED:,} values."
            raise self.refusal("too-large", line, message)
        return self.anchors[anchor]

    def mapping(self, items: list[Node]) -> dict[str, Node]:
        merged: dict[str, Node] = {}
        own: dict[str, Node] = {}
        for key, value in zip(items[::2], items[1::2], strict=True):
            if not isinstance(key.value, str):
                raise self.refusal("syntax", key.line, "A key must be a word.")
            if key.value == "<<":
                for source in value.value if isinstance(value.value, list) else [value]:
                    if not isinstance(source.value, dict):
                        raise self.refusal("syntax", key.line, '"<<" can merge only mappings.')
                    merged = source.value | merged
            elif (word := _key(key.value)) in own:
                raise self.refusal("duplicate", key.line, f'"{word}" is given twice. Keep one.')
            else:
                own[word] = _under(key.value, value)
        return merged | own


@lru_cache(maxsize=500)
def _key(word: str) -> str:
    return re.sub(r"[\s-]+", "_", word.strip().lower())


def _under(key: str, node: Node) -> Node:
    return node if key == _key(key) else replace(node, key=key)


def _from_json(text: str, name: str) -> Node | None:
    def mapping(pairs: list[tuple[str, Any]]) -> Node:
        own = {}
        for key, value in pairs:
            if _key(key) in own:
                raise Refused(error("duplicate", name, f'"{key}" is given twice. Keep one.'))
            own[_key(key)] = _under(key, node(value))
        return Node(own)

    def node(value: Any) -> Node:
        if isinstance(value, Node):
            return value
        if isinstance(value, list):
            return Node([node(each) for each in value])
        return Node(value if isinstance(value, str) else json.dumps(value), null=value is None)

    if sum(map(text.count, ",[{")) > MOST_VALUES:
        raise Refused(error("too-large", name, _TOO_MANY))
    try:
        return node(json.loads(text, parse_int=str, parse_float=str, object_pairs_hook=mapping))
    except (ValueError, RecursionError):
        return None
