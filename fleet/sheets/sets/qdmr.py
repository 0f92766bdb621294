"""qdmr's YAML. It is read as of any version, and written as 0.11 has it, which later ones read."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import yaml

from fleet.fleetfile import document
from fleet.personality import AnalogMode, Contact, DmrMode
from fleet.sheets.lists.cells import Linked
from fleet.sheets.sets.codeplug import Codeplug, as_list
from fleet.sheets.sets.layouts import Layout
from fleet.sheets.sets.outline import Outline, call_type
from fleet.values import dmr
from records.files import decode
from records.findings import Refused, error
from records.frequencies import megahertz
from records.numbers import whole_number

_ADMIT = {dmr.ALWAYS: "Always", dmr.CHANNEL_FREE: "Free", dmr.COLOR_CODE: "ColorCode"}
_MODES = {"digital": "DMR", "dmr": "DMR", "analog": "Analog", "fm": "Analog"}
_HERTZ = {"hz": 1, "khz": 10**3, "mhz": 10**6, "": 10**6, "ghz": 10**9}
_MID_W = "2.5"
_TAKEN = ("version", "contacts", "grouplists", "channels", "zones", "scanlists")


def is_named_so(name: str) -> bool:
    return name.casefold().endswith((".yaml", ".yml"))


class _Part:
    """A mapping of the file. Its keys are in lower case."""

    def __init__(self, node: document.Node, name: str) -> None:
        self.line, self._name = node.line, name
        if not (isinstance(node.value, dict) or node.null):
            raise self.refusal("This is not as qdmr writes it. Save the file again in qdmr.")
        self.nodes = node.value if isinstance(node.value, dict) else {}

    def refusal(self, message: str) -> Refused:
        return Refused(error("invalid", document.place(self._name, self.line), message))

    def __getitem__(self, key: str) -> str:
        if not (node := self.nodes.get(key)) or node.null:
            return ""
        if not isinstance(node.value, str):
            raise self.refusal(f'"{node.key or key}" has to be a single value. Correct it.')
        return node.value.strip()

    def part(self, key: str) -> "_Part":
        return _Part(self.nodes.get(key, document.Node("", null=True)), self._name)

    def _listed(self, key: str) -> list[document.Node]:
        if not (node := self.nodes.get(key)) or node.null:
            return []
        if not isinstance(node.value, list):
            raise self.refusal(f'"{node.key or key}" has to be a list. Correct it.')
        return node.value

    def parts(self, key: str) -> list["_Part"]:
        return [_Part(each, self._name) for each in self._listed(key)]

    def kinds(self, key: str) -> Iterator[tuple[str, "_Part"]]:
        return ((kind, each.part(kind)) for each in self.parts(key) for kind in each.nodes)

    def references(self, key: str, known: dict[str, Any]) -> list[Any]:
        return [self.one(str(each.plain), known) for each in self._listed(key)]

    def one(self, reference: str, known: dict[str, Any]) -> Any:
        if reference not in known:
            raise self.refusal(f'It names "{reference[:40]}", which the file does not have.')
        return known[reference]


def read(data: bytes, name: str) -> Codeplug:
    """Raises Refused."""
    top = _Part(document.parse(decode(data, name).strip(" ") or "{}", name), name)
    if "channels" not in top.nodes:
        raise top.refusal('It is no codeplug of qdmr. A fleet file comes in by "fleetplug load".')
    contacts = {
        x["id"]: _contact(x) if kind == "dmr" else None for kind, x in top.kinds("contacts")
    }
    lists = {x["id"]: x.references("contacts", contacts) for x in top.parts("grouplists")}
    channels = list(top.kinds("channels"))
    if len({x.line for _, x in channels}) < len(channels):
        raise top.refusal("It has several channels on one line. Save it again in qdmr.")
    lines: dict[str, Any] = {x["id"]: x.line for _, x in channels}
    power = top.part("settings")["power"] or "High"
    rows = {x.line: _row(kind, x, power) for kind, x in channels}
    found = Codeplug(as_list(rows), name, ["Read it as a codeplug of qdmr."])
    named = {x["scanlistref"] or x["scanlist"] for _, x in channels}
    scans = [x for x in top.parts("scanlists") if x["id"] in named]
    # An entry with no name stands for the channel that is selected.
    scanned = {line for x in scans for line in x.references("channels", lines | {"": 0})}
    for _, own in channels:
        listed = own.one(own["grouplist"], lists) if own["grouplist"] else []
        found.linked[own.line] = Linked(
            own.one(own["contact"], contacts) if own["contact"] else None,
            [x for x in listed if x and not x.private and x.number != dmr.ALL_CALL],
            own.line in scanned,
            _MID_W if rows[own.line]["Power"] == "Mid" else "",
        )
    for zone in top.parts("zones"):
        first, second = (zone.references(side, lines) for side in "ab")
        halves = [(f"{zone['name']} A", first), (f"{zone['name']} B", second)]
        found.zones += halves if first and second else [(zone["name"], first or second)]
    if any(each.power for each in found.linked.values()):
        found.notes.append(f'Guess: of the levels of power, it took "Mid" for {_MID_W} W.')
    locked = (x["name"] for _, x in channels if x.part("commercial")["encryptionkey"])
    found.encrypted(locked)
    found.left_out_contacts(filter(None, contacts.values()))
    others = (x.key or key for key, x in top.nodes.items() if key not in _TAKEN and x.plain)
    found.left_out("these parts of the file", others)
    return found


def _contact(part: _Part) -> Contact:
    if part["type"] == "AllCall":
        return Contact(dmr.ALL_CALL, name=part["name"])
    try:
        return Contact(whole_number(part["number"]), part["type"] != "GroupCall", part["name"])
    except ValueError as problem:
        raise part.refusal(str(problem)) from None


def _frequency(text: str) -> str:
    """Older versions leave a float's noise in it."""
    if given := re.fullmatch(r"(?i)([0-9]{1,12}(?:\.[0-9]{0,20})?) ?([kmg]?hz|)", text):
        return megahertz(round(Decimal(given[1]) * _HERTZ[given[2].casefold()]))
    return text


def _tone(part: _Part) -> str:
    if given := re.fullmatch(r"(?i)([-in]?)([0-7]{1,3})", part["dcs"]):
        return f"D{given[2]:0>3}{'N' if given[1] in ('', 'n', 'N') else 'I'}"
    if given := re.fullmatch(r"(?i)([0-9]{2,3}(\.[0-9]{1,20})?) ?(hz)?", part["ctcss"]):
        return f"{Decimal(given[1]):.1f}"
    return part["dcs"] or part["ctcss"]


def _row(kind: str, part: _Part, power: str) -> dict[str, str]:
    sent = _frequency(part["txfrequency"])
    silent = part["rxonly"].casefold() == "true" or not sent.strip("0.")
    extensions = (part.part(key)["talkaround"] for key in ("extended", "anytone", "tyt"))
    return {
        "Name": part["name"],
        "Receive frequency": _frequency(part["rxfrequency"]),
        "Transmit frequency": sent,
        "Receive only": "yes" if silent else "no",
        "Talkaround": "yes" if "true" in extensions else "no",
        "Mode": _MODES.get(kind, kind.upper()),
        "Power": part["power"] or power,
        "Bandwidth": part["bandwidth"] or "Narrow",
        "RX tone": _tone(part.part("rxtone")),
        "TX tone": _tone(part.part("txtone")),
        "Slot": part["timeslot"],
        "Color code": part["colorcode"],
        "Admit criteria": part["admit"],
    }


def write(outline: Outline, layout: Layout) -> dict[str, bytes]:
    contacts = {each: f"contact{n}" for n, each in enumerate(outline.contacts, 1)}
    groups = {each.number: key for each, key in contacts.items() if not each.private}
    channels = {each: f"channel{n}" for n, each in enumerate(outline.channels, 1)}
    lists = {name: f"list{n}" for n, name in enumerate(outline.receive_lists.values(), 1)}
    scans = {name: f"scan{n}" for n, name in enumerate(outline.scan_lists, 1)}
    unit = outline.unit or Contact(dmr.HIGHEST_ID, name="Set this ID")  # qdmr needs one.

    def channel(mode: AnalogMode) -> dict[str, Any]:
        own = {"id": channels[mode]} | _values(mode)
        if name := outline.scan_list(mode):
            own["scanListRef"] = scans[name]
        if name := outline.receive_list(mode):
            own["groupList"] = lists[name]
        if isinstance(mode, DmrMode):
            return {"digital": own | {"contact": groups[mode.group]}}
        return {"analog": own}

    whole = {
        "version": "0.11.2",
        "settings": {"power": "Low", "defaultID": "unit"},
        "radioIDs": [{"dmr": {"id": "unit", "name": unit.name, "number": unit.number}}],
        "contacts": [
            {"dmr": {"id": key, "name": x.name, "type": f"{call_type(x)}Call", "number": x.number}}
            for x, key in contacts.items()
        ],
        "groupLists": [
            {"id": lists[name], "name": name, "contacts": [groups[each] for each in heard]}
            for heard, name in outline.receive_lists.items()
        ],
        "channels": list(map(channel, outline.channels)),
        "zones": [
            {"id": f"zone{n}", "name": name, "A": [channels[each] for each in own]}
            for n, (name, own) in enumerate(outline.zones.items(), 1)
        ],
        "scanLists": [
            {"id": scans[name], "name": name, "channels": [channels[each] for each in own]}
            for name, own in outline.scan_lists.items()
        ],
    }
    return {"codeplug.yaml": yaml.safe_dump(whole, sort_keys=False).encode()}


def _values(mode: AnalogMode) -> dict[str, Any]:
    middle = "Low" if mode.power_w < 2 else "Mid" if mode.power_w <= 4 else "High"
    own: dict[str, Any] = {
        "name": mode.name,
        "rxFrequency": mode.rx_hz / 1e6,
        "txFrequency": (mode.tx_hz or mode.rx_hz) / 1e6,
        "rxOnly": not mode.tx_hz,
        "power": "High" if mode.high_power and not mode.power_w else middle,
    }
    if isinstance(mode, DmrMode):
        own |= {"admit": _ADMIT[mode.admit], "colorCode": mode.color_code}
        return own | {"timeSlot": f"TS{mode.slot}"}
    for key, tone in (("rxTone", mode.rx_tone), ("txTone", mode.tx_tone)):
        if tone.startswith("D"):
            own[key] = {"dcs": int(tone[1:4]) * (-1 if tone.endswith("I") else 1)}
        elif tone:
            own[key] = {"ctcss": float(tone)}
    return own | {"admit": "Always", "bandwidth": "Wide" if mode.wide else "Narrow"}
