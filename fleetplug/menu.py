"""The sidebar. Daily work comes first, and what a dealer has no equipment for is left out."""

from typing import Any

from django.urls import reverse

from fleetplug import shop_equipment
from fleetplug.shop_equipment import ANALOG, DMR, OTHER, SEA

# Sections and entries, by title.
_ONLY_FOR = {
    "Channels": {ANALOG, DMR, OTHER},
    "DMR talk groups": {DMR},
    "Shared repeaters": {ANALOG, DMR, OTHER},
    "Take on radios": {ANALOG, DMR},
    "CHIRP": {ANALOG},
    "SEA trunking": {SEA},
    "SEA tools": {SEA},
    "Dispatch": {OTHER},
}


def sections(request: Any) -> list[dict[str, Any]]:
    answer = shop_equipment.answer(request)
    every = [
        _section(
            "",
            ("Dashboard", "dashboard", "admin:index"),
            ("Bench", "barcode_scanner", "bench-choose"),
            ("Customers", "groups", "fleet.customer"),
            ("Radios", "radio", "fleet.radio"),
            ("Configurations", "tune", "fleet.configuration"),
            ("Channels", "graphic_eq", "fleet.channel"),
            ("DMR talk groups", "forum", "fleet.dmrgroup"),
            ("Shared repeaters", "cell_tower", "fleet.sharedrepeater"),
            ("Licenses", "verified", "fleet.license"),
            ("Jobs", "checklist", "programming.job"),
            ("Import and export", "swap_vert", "exchange"),
            ("Take on radios", "move_to_inbox", "adopt"),
        ),
        _section(
            "SEA trunking",
            ("Sites", "cell_tower", "sites.site"),
            ("Talk groups", "forum", "fleet.talkgroup"),
            ("Coverage areas", "map", "sites.coveragearea"),
            ("ID index", "grid_on", "id-index"),
            ("Reserved IDs", "bookmark", "fleet.reservation"),
            ("Who hears whom", "hearing", "who-hears"),
            folded=SEA not in answer.chosen | answer.recorded,
        ),
        _section(
            "SEA tools",
            ("New site helper", "add_location_alt", "new-site", "sites.add_site"),
            ("Antenna system", "settings_input_antenna", "antenna"),
            ("Clone from a master", "content_copy", "clone"),
            ("Layouts", "memory", "programming.layout"),
            ("Remote console", "settings_remote", "console-choose"),
            ("Service records", "build", "fleet.servicerecord"),
            ("Firmware", "developer_board", "fleet.firmware"),
        ),
        _section(
            "More",
            ("Findings", "warning", "records.storedfinding"),
            ("History", "history", "records.revision"),
            ("Deleted radios", "delete", "deleted-radios"),
            ("Radio models", "menu_book", "models"),
            ("Dispatch", "local_shipping", "board"),
        ),
        _section(
            "Set-up",
            ("Your shop", "storefront", "shop", "fleet.change_shop"),
            ("Your equipment", "checklist_rtl", "equipment", "fleet.change_shop"),
            ("CHIRP", "extension", "chirp", "programming.change_bench"),
            ("Benches and ports", "cable", "benches"),
            ("Users", "person", "staff.user"),
            ("Tokens", "key", "staff.token"),
            ("Webhooks", "webhook", "webhooks", "programming.change_webhook"),
            ("REST API", "api", "api-docs"),
        ),
    ]
    hidden = {title for title, kinds in _ONLY_FOR.items() if not kinds & answer.shown}
    return [
        section | {"items": [each for each in section["items"] if each["title"] not in hidden]}
        for section in every
        if section["title"] not in hidden
    ]


def _section(title: str, *items: tuple[str, ...], folded: bool = True) -> dict[str, Any]:
    return {"title": title, "collapsible": folded, "items": [_item(*each) for each in items]}


def _item(title: str, icon: str, target: str, needed: str = "") -> dict[str, Any]:
    """`target` is a model, as "fleet.radio", or the name of a URL. `needed` is a permission."""
    app, dot, model = target.partition(".")
    if dot:
        target, needed = f"admin:{app}_{model}_changelist", f"{app}.view_{model}"
    return {
        "title": title,
        "icon": icon,
        "link": reverse(target),
        "permission": lambda request: not needed or request.user.has_perm(needed),
    }
