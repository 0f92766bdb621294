"""Unfold's settings: the colors, and our own style sheet and script."""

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
    "SIDEBAR": {"navigation": "fleetplug.menu.sections"},
}
