"""Import paths that a release had. Each gives the very same object as its new path.

Nothing else in the tree exists for compatibility, and the project itself uses only the new paths.
"""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import Any

# Modules that moved as a whole. A package's own modules moved with it.
MODULES = {
    "fleet.families.mdx": "programming.families.maker.mdx",
    "fleet.families.pyramid": "programming.families.maker.pyramid",
    "fleet.families.srt": "programming.families.maker.srt",
    "fleet.ids": "fleet.ltr.ids",
    "fleet.life.held_ids": "fleet.ltr.held_ids",
    "fleet.master": "fleet.ltr.master",
    "fleet.offers": "fleet.pages.offers",
    "fleet.planning": "fleet.ltr.planning",
    "fleet.positions": "fleet.values.positions",
    "fleet.power": "fleet.values.power",
    "fleet.reasons": "fleet.radios.reasons",
    "fleet.repeaters": "fleet.ltr.repeaters",
    "fleet.rules.analog": "fleet.analog.rules",
    "fleet.rules.esp": "fleet.ltr.rules",
    "fleet.service_api": "fleet.ltr.service_api",
    "fleet.signals": "fleet.values.offsets",
    "fleet.tones": "fleet.values.tones",
    "fleetplug.cli.monitor": "programming.families.esp.monitor",
    "fleetplug.cli.terminal": "records.terminal",
    "programming.api.esp": "programming.families.esp.api",
    "programming.broker": "programming.running.broker",
    "programming.chirp_models": "programming.families.chirp.chirp_models",
    "programming.cloning": "programming.families.esp.cloning",
    "programming.comparison": "programming.images.comparison",
    "programming.console": "programming.families.esp.console_task",
    "programming.drivers.chirp": "programming.families.chirp",
    "programming.drivers.esp": "programming.families.esp.driver",
    "programming.drivers.maps": "programming.families.esp.maps",
    "programming.drivers.port": "programming.cables.port",
    "programming.forms": "programming.families.esp.forms",
    "programming.imagefiles": "programming.families.esp.imagefiles",
    "programming.jobs": "programming.running.jobs",
    "programming.journal": "programming.running.journal",
    "programming.layouts": "programming.families.esp.layouts",
    "programming.procedure": "programming.writing.procedure",
    "programming.reaper": "programming.running.reaper",
    "programming.runner": "programming.running.runner",
    "programming.simulators.blocks": "programming.families.chirp.simulators.blocks",
    "programming.simulators.cloning": "programming.families.chirp.simulators.cloning",
    "programming.simulators.esp": "programming.families.esp.simulators",
    "programming.simulators.icom": "programming.families.chirp.simulators.icom",
    "programming.simulators.kenwood": "programming.families.chirp.simulators.kenwood",
    "programming.simulators.yaesu": "programming.families.chirp.simulators.yaesu",
    "programming.states": "programming.running.states",
    "programming.views.console": "programming.families.esp.console_views",
    "programming.views.esp": "programming.families.esp.cloning_views",
    "programming.walk_in": "programming.running.walk_in",
    "programming.worker": "programming.running.worker",
}

# Single names that left a module, under that module's present path. The new place is "module", or
# "module:name" if the name changed too. With no module, it is at the end of this file.
NAMES: dict[str, dict[str, str]] = {
    "fleet.analog.rules": {
        "band_words": "fleet.catalog",
        "strangers": "fleet.analog.rules:others_channels",
    },
    "fleet.catalog": {
        "ESP_MODELS": "programming.families.esp.models:MODELS",
        "Family": ":_make_family_names",
        "GET_CHIRP": "programming.families.chirp.process",
    },
    "fleet.families.descriptions": {
        "Description": ":Description",
        "described": ":described",
        "of_model": ":of_model",
    },
    "fleet.grid.columns": {
        "analog": "fleet.analog.columns:columns",
        "trunked": "fleet.ltr.columns:columns",
    },
    "fleet.ltr.master": {
        "LARGEST": "fleet.values.ranges",
        "in_words": "fleet.values.ranges",
        "parse_ranges": "fleet.values.ranges",
        "spans": "fleet.values.ranges",
    },
    "fleet.ltr.planning.api": {"OutputsViewSet": "programming.families.maker.outputs"},
    "fleet.ltr.planning.forms": {"OutputsForm": "programming.families.maker.outputs"},
    "fleet.ltr.planning.views": {"srt_outputs": "programming.families.maker.outputs"},
    "fleet.models.radios": {
        "Status": "fleet.models.radio_queries",
        "UNKNOWN_DIGEST": "fleet.models.radio_queries",
    },
    "fleet.resolve": {
        "analog_mode": "fleet.analog.resolve",
        "of_analog": "fleet.analog.resolve:personality",
        "of_esp": "fleet.ltr.resolve:personality",
    },
    "fleet.rules.equipment": {"check": "fleet.analog.by_maker", "fits": "fleet.analog.by_maker"},
    "fleet.settings.views": {"CONFIGURATIONS": ":_make_configurations"},
    "fleet.sheets.chirp_csv": {
        "COLUMNS": ":_make_chirp_columns",
        "HANDHELD_W": ":HANDHELD_W",
        "frequency": ":csv_frequency",
        "high_watts": ":csv_high_watts",
        "power": ":csv_power",
        "read": ":csv_read",
    },
    "fleet.values.offsets": {
        "NARROW": "fleet.values.bandwidths",
        "WIDE": "fleet.values.bandwidths",
        "bandwidth": "fleet.values.bandwidths:parse",
    },
    "fleetplug.cli.backups": {"FORMAT": "fleetplug.backups.archive"},
    "fleetplug.cli.demo": {
        "KEYS": "programming.families.chirp.demo",
        "SPARES": ":DEMO_SPARES",
        "TEXTS": "programming.families.chirp.demo",
        "manage_settings": "programming.families.chirp.demo",
    },
    "programming.admin": {"LayoutAdmin": "programming.families.esp.admin"},
    "programming.drivers": {
        "Driver": "programming.writing.driver",
        "DriverError": "programming.writing.driver",
        "HasSettings": "programming.writing.driver",
        "KnowsFirmware": "programming.writing.driver",
        "LineFailure": "programming.writing.driver",
        "NotBegun": "programming.writing.driver",
        "Past": "programming.writing.driver:LastSeen",
        "Progress": "programming.writing.driver",
        "Unsuitable": "programming.writing.driver",
        "Uploader": "programming.writing.driver",
        "differing": "programming.writing.driver",
    },
    "programming.equipment": {
        "Description": "programming.equipment:Family",
        "described": "programming.equipment:family_of",
    },
    "programming.families.chirp.driver": {
        "BUTTONS_S": "programming.families.chirp.cable",
        "FRESH_S": "programming.families.chirp.cable",
        "RESTART_S": "programming.families.chirp.cable",
    },
    "programming.families.chirp.images": {
        "Opened": "programming.writing.driver:ReadImage",
        "printable": "fleet.personality",
    },
    "programming.families.esp.cloning_views": {"samples": "programming.families.esp.layouts.views"},
    "programming.families.esp.driver.layout": {"Text": "programming.families.esp.maps.places"},
    "programming.families.esp.driver.learning": {
        "NAME_LENGTH": "programming.families.esp.driver.arranging"
    },
    "programming.families.esp.imagefiles": {"upload": "programming.images.uploading"},
    "programming.held_settings": {"catch_up": "programming.families.chirp.chirp_models"},
    "programming.running.journal": {"turn": "programming.running.journal:writers_turn"},
    "programming.writing": {
        "ATTEMPTS": "programming.writing.mending",
        "Result": "programming.writing.mending",
        "SWAP_S": "programming.writing.mending",
        "changes": "programming.writing.mending",
        "in_ranges": "programming.writing.mending",
        "patched": "programming.images.segments",
        "same_programming": "programming.writing.mending",
        "write": "programming.writing.mending",
    },
    "programming.writing.procedure": {
        "Known": "programming.writing.procedure:KnownMemory",
        "SWAP_S": "programming.writing.mending",
        "WRITE_ATTEMPTS": "programming.writing.mending:ATTEMPTS",
    },
    "records.changes": {
        "lone_rules": "records.changes:separate_rules",
        "told_first": "records.changes:shown_before_saving",
    },
    "records.models.record": {
        "save_in_bulk": "records.models.saving",
        "save_together": "records.models.saving",
        "withdraw": "records.models.rows",
    },
    "records.tables.workbooks": {"MOST_UNPACKED": "records.tables.cells"},
    "programming.views.job": {"report": "programming.views.report"},
}


def _present(path: str) -> str:
    for old in sorted(MODULES, key=len, reverse=True):
        if path == old or path.startswith(f"{old}."):
            return MODULES[old] + path.removeprefix(old)
    return path


def _find(module: str, name: str) -> Any:
    if name not in NAMES[module]:
        raise AttributeError(f"module {module!r} has no attribute {name!r}")
    path, _, new = NAMES[module][name].partition(":")
    if not path:
        return globals()[new]() if new.startswith("_make") else globals()[new]
    return getattr(import_module(path), new or name)


class _Moved(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_present(module.__name__))


class _WithOldNames(Loader):
    def __init__(self, loader: Any) -> None:
        self._loader = loader  # None, if nothing but old names is left of the module.

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(_find, module.__name__)
        if self._loader:
            module.__loader__ = self._loader
            if module.__spec__:
                module.__spec__.loader = self._loader
            self._loader.exec_module(module)
        if module.__name__ == "fleet.catalog":
            module.sources.append(_without_django)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name in NAMES:
            spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None, is_package=True)
            spec.loader = _WithOldNames(spec.loader)
            return spec
        if name.partition(".")[0] not in ("fleet", "fleetplug", "programming"):
            return None
        if (new := _present(name)) != name and find_spec(new):
            return ModuleSpec(name, _Moved())
        return None


sys.meta_path.insert(0, _Finder())


# What has no new place, because the project no longer needs it.


def _load_models() -> dict[str, Any]:
    folders = ("programming.families.esp", "programming.families.maker")
    return {x.name: x for each in folders for x in import_module(f"{each}.models").MODELS}


def _without_django() -> dict[str, Any]:
    """The catalog had its own models before any family had to register."""
    return {} if sys.modules["fleet.catalog"].BUILT_IN else _load_models()


def _make_family_names() -> type:
    from fleet.catalog import FamilyName

    _load_models()
    for name in ("esp", "chirp", "mdx", "srt", "pyramid"):
        setattr(FamilyName, name.upper(), FamilyName(name))
    FamilyName.value, FamilyName.name = property(str), property(str.upper)  # type: ignore[attr-defined]
    return FamilyName


@dataclass(frozen=True)
class Description:
    rules: Callable[..., Any]
    resolver: Callable[..., Any]
    columns: Callable[..., Any]
    fits: Callable[..., Any]
    trunked: bool = False
    edited_in_place: bool = False
    named_settings: bool = False
    serviced: bool = False


def _description(system: Any, family: Any) -> Description:
    steps = (system.check, system.personality, system.columns, system.fits)
    flags = (system.trunked, family.edited_in_place, family.named_settings, family.serviced)
    return Description(*steps, *flags)


def described(model: Any) -> Description:
    from fleet import families, systems

    return _description(systems.of(model), families.of(model))


def of_model(name: str) -> Description:
    from fleet import families, systems

    return _description(systems.of_name(name), families.of_name(name))


def _make_configurations() -> Any:
    return import_module("fleet.settings.views").with_named_settings()


def _make_chirp_columns() -> dict[str, tuple[()]]:
    header = import_module("fleet.sheets.chirp_csv").HEADER
    return {name.lower(): () for name in header if name not in ("Name", "Power")}


HANDHELD_W = 5
DEMO_SPARES = ("ESP504", "ESP520")


def _cells(row: Any) -> Any:
    """Of a row of any table, whatever columns that was opened with."""
    from fleet.sheets.lists import cells, formats

    row = type(row)(table := copy(row.table), row.line, row.cells)
    table.assign(formats.ChannelHeadings().settled(table.header, [row]))
    return cells.Cells(row, formats.format_of(table.header))


def csv_frequency(row: Any) -> int:
    return int(import_module("fleet.sheets.lists.reading").received(_cells(row)))


def csv_read(row: Any, channel: Any) -> None:
    import_module("fleet.sheets.lists.reading").read(_cells(row), channel)


def _watts(row: Any) -> float:
    from fleet.values import power
    from records.findings import Refused

    with suppress(ValueError, Refused):
        return power.watts(power.parse(row["power"]))
    return 0


def csv_high_watts(rows: Sequence[Any]) -> float:
    """What counts as high power: the file's highest level, or alone, one above a handheld's."""
    levels = set(map(_watts, rows)) - {0}
    return max(levels) if len(levels) > 1 else HANDHELD_W + 0.001


def csv_power(row: Any, high_w: float) -> str:
    from fleet.sheets.lists import formats

    high = _watts(row) >= high_w or formats.value("power", row["power"]) == "high"
    return "high" if high else "low"
