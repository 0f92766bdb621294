"""Removing the first channel of a plan that ten models follow, through its grid."""

import json
import time
from collections.abc import Callable
from statistics import median
from typing import Any

from benchmarks.measuring import row
from fleetplug.cli import installation

MODELS = 10


def fleet(name: str, size: int) -> bytes:
    """The models hold every channel, so each of them has all its positions changed."""
    models = [{"name": f"Model {n}", "channels": 1000, "name_length": 8} for n in range(MODELS)]
    channels = [{"name": f"C{n}", "rx_mhz": f"{450 + n / 80:.4f}"} for n in range(size)]
    followers = [
        {"name": x["name"], "model": x["name"], "channel_plan": name}
        | {"radios": [{"serial": f"{name} {x['name']}"}]}
        for x in models
    ]
    plan = {"name": name, "channels": [each["name"] for each in channels]}
    own = {"channels": channels, "channel_plans": [plan], "configurations": followers}
    return json.dumps({"format": 1, "models": models, "customers": [{"name": name} | own]}).encode()


def cost(request: Callable[[], Any]) -> tuple[float, int]:
    """Processor time, and queries."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    with CaptureQueriesContext(connection) as queries:
        start = time.process_time()
        assert request().status_code == 200
        return time.process_time() - start, len(queries)


def remove_first(client: Any, name: str) -> tuple[tuple[float, int], tuple[float, int]]:
    """The cost of that save, and of opening its revert."""
    from fleet.models import ChannelPlan
    from records.models import Revision

    plan = ChannelPlan.objects.get(name=name)
    size, address = plan.entries.count(), plan.get_absolute_url()
    page = client.get(address).text
    grid = json.loads(page.split('id="grid-data" type="application/json">')[1].split("</")[0])
    given = {"rows": grid["rows"][1:], "opened": {x: grid[x] for x in ("rows", "channels")}}
    saving = cost(lambda: client.post(address, given, "application/json"))
    assert plan.entries.count() == size - 1
    last = Revision.objects.latest("pk").pk
    return saving, cost(lambda: client.get(f"/admin/history/{last}/revert/"))


def main() -> None:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from django.test import Client

        from fleet.fleetfile.load import load
        from staff.models import User

        (client := Client(HTTP_HOST="localhost")).force_login(User.objects.create_superuser("a"))
        for size, target in ((100, 0.5), (1000, 3)):
            load(fleet(name := f"Plan of {size}", size), "benchmark")
            saves, reverts = zip(*(remove_first(client, name) for _ in range(3)), strict=True)
            what = f"Removing the first of {size:,} channels from a plan that ten models follow"
            saved, reverted = median(x for x, _ in saves), median(x for x, _ in reverts)
            row(what, f"{saved:.2f} s of processor time", "", f"{target} s", saved <= target)
            measured = f"{reverted:.2f} s, {reverts[0][1]} queries"
            against = f"{saved:.2f} s, {saves[0][1]} queries for the save"
            met = reverted <= saved and reverts[0][1] <= saves[0][1]
            row('Opening "Revert" for that', measured, against, "the cost of the save", met)


if __name__ == "__main__":
    main()
