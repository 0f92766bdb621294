"""Puts a three-zone plan into each of CHIRP's images with zones or banks. CHIRP alone judges.

FLEETPLUG_CHIRP_PYTHON=... python -m benchmarks.chirp_zones CHIRP/tests/images [NAME...]
"""

import base64
import json
import os
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks import chirp_alone
from benchmarks.chirp_images import SILENT, Verdict, chosen, three_channels
from fleet import catalog
from fleet.personality import Personality
from fleetplug.cli import installation
from programming.families.chirp import images, process
from programming.writing.driver import DriverError
from records.findings import Refused

# Each with its channels. One channel is in two zones.
ZONES = {"GATE": [0, 1], "DESK": [2], "POOL": [3, 0]}


def _is_flat(file: bytes) -> bool:
    """As far as the file's own note of its model tells, which saves opening most of them."""
    if not (note := file.partition(chirp_alone.MARK)[2]):
        return False
    named = json.loads(base64.b64decode(note))
    model = catalog.find(f"{named['vendor']} {named['model']} {named.get('variant') or ''}")
    return bool(model and not model.zoning)


def _personality(name: str, model: str, hertz: list[int], *, wide: bool) -> Personality:
    from fleet import resolve
    from fleet.fleetfile.load import load
    from fleet.models import Configuration
    from fleet.plans import plan_of

    width = "wide" if wide else "narrow"
    zones = [{"name": x, "channels": [f"C{n}" for n in own]} for x, own in ZONES.items()]
    customer = {
        "name": name,
        "channels": [
            {"name": f"C{n}", "rx_mhz": f"{x / 1e6:.6f}", "bandwidth": width}
            for n, x in enumerate(hertz)
        ],
        "channel_plans": [{"name": "Hotel", "zones": zones, "scanned": ["C0", "C2"]}],
        "configurations": [{"name": "All", "model": model, "channel_plan": "Hotel"}],
    }
    load(json.dumps({"format": 1, "customers": [customer]}).encode(), name)
    return resolve.personality(plan_of(Configuration.objects.get(customer__name=name)))


def _wrong(found: list[dict[str, Any]], hertz: list[int], *, named: bool) -> list[str]:
    wanted = [[hertz[n] for n in own] for own in ZONES.values()]
    held = [[each[1] for each in group["channels"]] for group in found]
    wrong = [f"it holds {held[:4]}"] if held[:3] != wanted or any(held[3:]) else []
    for name, group in zip(ZONES, found, strict=False):
        if named and group["named"] and group["name"].removeprefix("Zone ") != name:
            wrong.append(f'{name} is called "{group["name"]}"')
    return wrong


def _trial(chirp: process.Chirp, path: Path) -> Verdict | None:
    with process.Child(chirp) as child:
        try:
            opened = images.identify(child, path.read_bytes())
        except DriverError as failure:
            return "not opened", str(failure)
        if not ((model := catalog.find(opened.personality.model)) and model.zoning):
            return None
        module = opened.header["driver"].partition(":")[0]
        (before,) = chirp_alone.show(chirp.python, module, path.read_bytes())
        first = three_channels(before)[0]
        hertz = [first.rx_hz + 25_000 * n for n in range(4)]
        wanted = _personality(path.stem, model.name, hertz, wide=first.wide)
        built = images.as_file(images.encode(child, opened.image, wanted), opened.header)
    found = chirp_alone.groups(chirp.python, module, built)
    wrong = _wrong(found, hertz, named=model.zoning.named)
    return (SILENT, "; ".join(wrong)) if wrong else ("exact", "")


def trial(chirp: process.Chirp, path: Path) -> Verdict | None:
    try:
        return None if _is_flat(path.read_bytes()) else _trial(chirp, path)
    except (DriverError, Refused) as refusal:
        return "refused", " ".join(str(refusal).split())
    except chirp_alone.NotJudged as failure:
        return "not judged", str(failure)


def main(folder: str, *names: str) -> int:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from programming.families.chirp import chirp_models

        chirp_models.refresh()
        chirp, paths = replace(chirp_models.required(), timeout_s=300), list(chosen(folder, names))
        tally = Counter[str]()
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for path, verdict in zip(
                paths, pool.map(lambda x: trial(chirp, x), paths), strict=True
            ):
                if verdict:
                    tally[verdict[0]] += 1
                    print(path.stem, *verdict, sep="\t", flush=True)
    print(", ".join(f"{n} {result}" for result, n in tally.most_common()))
    return SILENT in tally


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
