"""A layout, read from TOML and checked. docs/layouts.md describes the format."""

import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

from fleet.values.ranges import LARGEST
from programming.families.esp.driver import layoutparts
from programming.families.esp.driver.arranging import SITUATIONS, SLOTS, Arrangement
from programming.families.esp.driver.layout import Layout
from programming.families.esp.driver.layoutparts import BadLayout, Table
from programming.families.esp.maps.memory_map import Habits, expanded


@cache
def reference() -> Layout:
    return parse(files(__package__).joinpath("reference.toml").read_text(encoding="utf-8"))


def parse(text: str) -> Layout:
    try:
        data = tomllib.loads(text.removeprefix("\ufeff"))
    except (ValueError, RecursionError) as failure:
        raise BadLayout(f"This is not TOML: {failure}.") from None
    keys = "name size fingerprint changed_by_radio models modes fields checksums"
    top = Table(data, "The layout", f"{keys} fills ties fixed untried")
    size = top.number("size", 1, LARGEST)
    models = Table(data.get("models", {}), "[models]").data
    modes = Table(data.get("modes", {}), "[modes]", "count stride systems packed")
    systems, listed = modes.number("systems", 0, 20, 0), modes.number("packed", 0, SLOTS, 0)
    arrangement = Arrangement(bool(listed), bool(systems))
    groups = arrangement.groups(modes.number("count", 1, 20, 1), systems, listed)
    parts = layoutparts.Reader(top, groups, modes.number("stride", 0, LARGEST, 0))
    layout = Layout(
        name=str(data.get("name", "")),
        size=size,
        places=expanded(parts.spreads(), groups),
        signatures={model: _signature(model, each, size) for model, each in models.items()},
        checksums=parts.checksums(size),
        habits=Habits(groups, tuple(parts.fills()), tuple(parts.ties()), parts.fixed()),
        arrangement=arrangement,
        untried=frozenset(top.words("untried", SITUATIONS)),
        fingerprint=top.ranges("fingerprint", size),
        changed_by_radio=frozenset(
            a for span in top.ranges("changed_by_radio", size) for a in span
        ),
    )
    if not layout.signatures:
        raise BadLayout("[models] is empty. Give the bytes that identify at least one model.")
    _check_overlaps(layout)
    return layout


def _signature(model: str, parts: Any, size: int) -> dict[int, int]:
    signature: dict[int, int] = {}
    for part in parts if isinstance(parts, list) else [parts]:
        table = Table(part, f"The model {model}", "address text hex")
        try:
            data = str(part.get("text", "")).encode("ascii") + bytes.fromhex(part.get("hex", ""))
        except (ValueError, TypeError):
            raise BadLayout(f"{table.where} needs ASCII text or pairs of hex digits.") from None
        signature |= enumerate(data, table.number("address", 0, size - len(data)))
    if len(signature) < 4:
        raise BadLayout(f"The model {model} needs at least 4 identifying bytes.")
    return signature


def _check_overlaps(layout: Layout) -> None:
    users: dict[int, list[tuple[int, object]]] = {
        address: [(0xFF, "the identifying bytes")] for address in layout.identifying
    }
    for span in layout.fingerprint:
        users |= {address: [(0xFF, "the fingerprint")] for address in span}
    for each in layout.checksums:
        if not users.keys().isdisjoint(each.addresses) or not layout.changed_by_radio.isdisjoint(
            each.covered
        ):
            raise BadLayout(
                f"The checksum at ${each.address:04X} overlaps bytes that are not the layout's."
            )
        users |= {address: [(0xFF, "a checksum")] for address in each.addresses}
    for address in (at for each in layout.memory_map.fillings for at in each.masks):
        if address in users or not 0 <= address < layout.size:
            raise BadLayout(f"A fill reaches ${address:04X}, which is not the layout's. Move it.")
    for key, place in layout.places.items():
        for address, mask in place.masks.items():
            if not 0 <= address < layout.size:
                raise BadLayout(
                    f"The field {key} reaches ${address:04X}, past the end of the memory at "
                    f"${layout.size - 1:04X}. Correct its address, the stride or the size."
                )
            for other_mask, other in users.setdefault(address, []):
                if mask & other_mask:
                    raise BadLayout(f"The field {key} overlaps {other} at ${address:04X}. Move it.")
            users[address].append((mask, key))
