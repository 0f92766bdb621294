"""Imports real sets of DMR software's files, and compares them with what a plain reader finds.

python -m benchmarks.dmr_sets FOLDER_OR_YAML...

The plain reader shares no code with Fleetplug. Each set then goes out and comes in again.
"""

import csv
import sys
from pathlib import Path
from typing import Any

import yaml

from fleetplug.cli import installation

# Receive and transmit in hertz, and for DMR the color code, slot, talk group and groups heard.
Values = tuple[Any, ...]
Zones = list[tuple[str, list[Values]]]
ALL_CALL = 2**24 - 1


def _hertz(text: str) -> int:
    return round(float(text.lower().removesuffix("mhz")) * 1e6)


def _table(folder: Path, *headings: str) -> list[dict[str, str]]:
    for path in sorted(folder.glob("*.[cC][sS][vV]")):
        rows = csv.DictReader(path.read_text("latin-1").splitlines())
        other = any(x in path.name.lower() for x in ("roam", "amzone", "nx", "digital"))
        if (
            {*headings} <= {*(rows.fieldnames or ())}
            and "City" not in rows.fieldnames
            and not other
        ):  # type: ignore[operator]
            return [{key: text.strip() for key, text in x.items() if key} for x in rows]
    return []


def _any(row: dict[str, str], *headings: str) -> str:
    return next((row[each] for each in headings if each in row), "")


def _names(text: str) -> list[str]:
    return [each.strip() for each in text.split("|") if each]


def from_csv(folder: Path) -> tuple[list[Values], Zones]:
    contacts = _table(folder, "Name", "Call Type", "Radio ID") or _table(
        folder, "Name", "ID", "Type"
    )
    ids = {x["Name"]: int(_any(x, "ID", "Radio ID")) for x in contacts if "Private" not in str(x)}
    lists = {
        _any(x, "Group Name", "RX Group Name"): _names(_any(x, "Contact", "Contact Members"))
        for x in _table(folder, "Group Name") or _table(folder, "RX Group Name")
    }
    found: list[tuple[str, str, Values | None]] = []
    for row in _table(folder, "Channel Name", "Channel Type"):
        rx_text = _any(row, "Receive Frequency", "RX Frequency[MHz]")
        rx, tx = (
            _hertz(rx_text),
            _hertz(_any(row, "Transmit Frequency", "TX Frequency[MHz]") or "0"),
        )
        if _any(row, "Talk Around", "Talk Around(Simplex)") == "On":
            tx = rx
        silent = _any(row, "PTT Prohibit", "TX Prohibit", "Forbid TX") in ("On", "1")
        own: Values | None = (rx, 0 if silent else tx)
        if "Digital" in row["Channel Type"]:
            contact = _any(row, "Contact", "Contact/Talk Group", "TX Contact")
            number = _any(row, "Contact TG/DMR ID", "Contact/Talk Group TG/DMR ID")
            group = int(number) if number else ids.get(contact)
            listed = lists.get(_any(row, "Receive Group List", "RX Group List"), ())
            heard = {ids[each] for each in listed if each in ids} - {ALL_CALL, group}
            slot = int(_any(row, "Slot", "Time Slot")[-1])
            more = (int(_any(row, "Color Code", "RX Color Code")), slot, group, heard)
            listens = silent and contact == "None"
            own = (*own, *more) if own and (group or listens) else None
            own = None if "Private Call" in row.values() else own
        elif {"60.0", "62.5", "260.0", "D000I"} & {*row.values()}:  # No standard has these tones.
            own = None
        found += [(row["Channel Name"], rx_text, own)] * (int(row["No."]) <= 4000)
    zones = []
    for row in _table(folder, "Zone Name"):
        names = _names(_any(row, "Zone Channel Member", "Channel Members"))
        given = _names(row.get("Zone Channel Member RX Frequency", "")) or [""] * len(names)
        places = (
            next((n for n, x in enumerate(found) if x[0] == name and rx in ("", x[1])), None)
            for name, rx in zip(names, given, strict=True)
        )
        members = [found[n][2] for n in dict.fromkeys(places) if n is not None]
        zones.append((row["Zone Name"], [each for each in members if each]))
    return [own for _, _, own in found if own], zones


def from_yaml(path: Path) -> tuple[list[Values], Zones]:
    plug = yaml.load(path.read_text(), yaml.BaseLoader)
    contacts = (x["dmr"] for x in plug.get("contacts", ()) if "dmr" in x)
    ids = {x["id"]: int(x["number"]) for x in contacts if x["type"] != "PrivateCall"}
    lists = {x["id"]: {ids.get(y) for y in x["contacts"]} for x in plug.get("groupLists", ())}
    found = {}
    for kind, own in (pair for each in plug["channels"] for pair in each.items()):
        silent = own.get("rxOnly") == "true"
        values: Values = (_hertz(own["rxFrequency"]), 0 if silent else _hertz(own["txFrequency"]))
        if kind in ("fm", "analog"):
            found[own["id"]] = values
        elif kind in ("dmr", "digital") and (group := ids.get(own.get("contact"))):
            heard = lists.get(own.get("groupList"), set()) - {None, ALL_CALL, group}
            found[own["id"]] = (
                *values,
                int(own["colorCode"]),
                int(own["timeSlot"][-1]),
                group,
                heard,
            )
    zones = []
    for zone in plug["zones"]:
        sides = {side: zone[side] for side in "AB" if zone.get(side)}
        for side, members in sides.items():
            name = f"{zone['name']} {side}" if len(sides) > 1 else zone["name"]
            zones.append((name, [found[each] for each in dict.fromkeys(members) if each in found]))
    return list(found.values()), zones


def _values(channel: Any) -> Values:
    if not channel.slot:
        return channel.rx_hz, channel.sent_hz
    group = channel.group and channel.group.group_id
    heard = {each.group_id for each in channel.hears.all()} - {group}
    return channel.rx_hz, channel.sent_hz, channel.color_code, channel.slot, group, heard


def _imported(data: bytes, name: str) -> tuple[list[Values], Zones, Any]:
    from fleet.models import Channel, Customer
    from fleet.sheets.channels import Channels
    from records.findings import Refused

    (customer := Customer(name=f"Dealer {Customer.objects.count()}")).save()
    if (result := Channels(customer).load(data, name)).errors:
        raise Refused(*result.errors)
    stored = {x.pk: _values(x) for x in Channel.objects.filter(customer=customer)}
    zones: dict[str, list[Values]] = {}
    for entry in result.plan.entries.order_by("number"):
        zones.setdefault(entry.zone, []).append(stored[entry.channel_id])
    return (
        [stored[x.record.pk] for x in result.entries if x.record],
        list(zones.items()),
        result.plan,
    )


def _on_the_air(zones: Zones) -> list[list[Values]]:
    """A channel that only listens is given one of the groups that it hears as its own."""

    def plain(own: Values) -> Values:
        return own if own[1] or not own[2:] else (*own[:4], {own[4], *own[5]} - {None, ALL_CALL})

    return [list(map(plain, members)) for _, members in zones]


def verdict(path: Path) -> str:
    from fleet.models import Configuration
    from fleet.sheets import sets
    from fleet.sheets.sets import giving
    from records import folders

    channels, zones = from_csv(path) if path.is_dir() else from_yaml(path)
    zones = [(" ".join(name.split()), own) for name, own in zones if own] or [("", channels)]
    data = sets.as_zip(folders.on_disk(path)) if path.is_dir() else path.read_bytes()
    ours, our_zones, plan = _imported(data, path.name)
    for wanted, found in ((channels, ours), (zones, our_zones)):
        if wanted != found:
            first = next((x for x in zip(wanted, found, strict=False) if x[0] != x[1]), "")
            return f"WRONG: {len(found)}, and the judge has {len(wanted)}. {str(first)[:400]}"
    (own := Configuration(customer=plan.customer, name="C", model="Any", channel_plan=plan)).save()
    for form in ("anytone", "qdmr"):
        _, again, _ = _imported(folders.zipped(giving.files(own, None, form)[0]), "again.zip")
        if _on_the_air(again) != _on_the_air(zones):
            return f"WRONG: it came back changed as {form}"
    return f"right: {len(channels)} channels in {len(zones)} zones"


def main(*names: str) -> bool:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from fleet.models import ListedModel
        from records.findings import Refused

        ListedModel(name="Any", channels=4000, zones=250, name_length=16, dmr=True).save()
        results = []
        for name in names:
            try:
                results.append(verdict(Path(name)))
            except Refused as refused:
                results.append(f"refused: {len(refused.findings)} errors. {refused.findings[0]}")
            print(name, results[-1], sep="\t", flush=True)
    return not all(each.startswith("right") for each in results)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
