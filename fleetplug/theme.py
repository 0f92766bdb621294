"""Unfold's settings: the sidebar, the colors, and our own style sheet and script."""

from typing import Any

from django.urls import reverse_lazy


def _section(title: str, *items: tuple[str, ...]) -> dict[str, Any]:
    return {"title": title, "items": [_item(*each) for each in items]}


def _item(title: str, icon: str, target: str, needed: str = "") -> dict[str, Any]:
    """`target` is a model, as "fleet.radio", or the name of a URL. `needed` is a permission."""
    app, dot, model = target.partition(".")
    if dot:
        target, needed = f"admin:{app}_{model}_changelist", f"{app}.view_{model}"
    return {
        "title": title,
        "icon": icon,
        "link": reverse_lazy(target),
        "permission": lambda request: not needed or request.user.has_perm(needed),
    }


_TEAL = "f0fdfa ccfbf1 99f6e4 5eead4 2dd4bf 14b8a6 0f766e 115e59 134e4a 0f3d3a 042f2e"

UNFOLD = {
    "SITE_TITLE": "Fleetplug",
    "SITE_HEADER": "Fleetplug",
    "SITE_SYMBOL": "cell_tower",
    "SITE_URL": None,
    "SITE_FAVICONS": [{"rel": "icon", "href": "/static/fleetplug/icon.svg"}],
    "STYLES": ["/static/fleetplug/fleetplug.css"],
    "SCRIPTS": ["/static/fleetplug/fleetplug.js"],
    "DASHBOARD_CALLBACK": "fleetplug.dashboard.context",
    "COLORS": {
        "primary": {
            str(weight): f"#{color}"
            for weight, color in zip([50, *range(100, 1000, 100), 950], _TEAL.split(), strict=True)
        }
    },
    "SIDEBAR": {
        "navigation": [
            _section("", ("Dashboard", "dashboard", "admin:index")),
            _section(
                "Fleet",
                ("Customers", "groups", "fleet.customer"),
                ("Talk groups", "forum", "fleet.talkgroup"),
                ("Channels", "graphic_eq", "fleet.channel"),
                ("Configurations", "tune", "fleet.configuration"),
                ("Radios", "radio", "fleet.radio"),
            ),
            _section(
                "Workshop",
                ("Bench", "barcode_scanner", "bench-choose"),
                ("Jobs", "checklist", "programming.job"),
                ("Dispatch", "local_shipping", "board"),
                ("Take on a radio", "move_to_inbox", "adopt"),
                ("Radio models", "menu_book", "models"),
                ("Benches and ports", "cable", "benches"),
            ),
            _section(
                "Real ESP radios",
                ("Clone from a master", "content_copy", "clone"),
                ("Layouts", "memory", "programming.layout"),
                ("Remote console", "settings_remote", "console-choose"),
                ("Service records", "build", "fleet.servicerecord"),
                ("Firmware", "developer_board", "fleet.firmware"),
            ),
            _section(
                "System",
                ("Sites", "cell_tower", "sites.site"),
                ("Coverage areas", "map", "sites.coveragearea"),
                ("Findings", "warning", "records.storedfinding"),
            ),
            _section(
                "Planning",
                ("New site helper", "add_location_alt", "new-site", "sites.add_site"),
                ("ID index", "grid_on", "id-index"),
                ("Who hears whom", "hearing", "who-hears"),
                ("Antenna system", "settings_input_antenna", "antenna"),
            ),
            _section(
                "Data and access",
                ("Import and export", "swap_vert", "exchange"),
                ("History", "history", "records.revision"),
                ("Deleted radios", "delete", "deleted-radios"),
                ("Users", "person", "staff.user"),
                ("Tokens", "key", "staff.token"),
                ("REST API", "api", "api-docs"),
            ),
        ]
    },
}
