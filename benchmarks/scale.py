"""A large dealer's database, against one of a tenth the size. Each size runs in its own process."""

import json
import subprocess
import sys
from statistics import median
from typing import Any

from benchmarks.measuring import peak_mb, row, timed
from fleetplug.cli import installation

PAGES = {
    "Dashboard": ["/admin/"],
    "Lists": [
        *(f"/admin/fleet/{each}/" for each in ("radio", "configuration", "talkgroup", "customer")),
        *(
            "/admin/fleet/radio/?status=out-of-date",
            "/admin/sites/site/",
            "/admin/records/revision/",
        ),
    ],
    "Search by serial": ["/admin/fleet/radio/?q=S-0001234", "/api/v1/radios/by-serial/S-0001234/"],
    "ID index": ["/admin/planning/ids/"],
    "REST pages": [
        *(f"/api/v1/{each}/" for each in ("radios", "configurations", "talk-groups", "sites")),
        "/api/v1/radios/?status=out-of-date&page=2",
    ],
}


def fleet(radios: int) -> dict[str, Any]:
    """For every 500 radios a site, and five customers with five configurations of four modes."""
    sites, customers = [], []
    for n in range(radios // 500):
        group, first = n % 9 + 1, n // 9 % 20
        repeaters = [
            {"number": (first + 4 * p) % 20 + 1, "channel": group + 30 * p} for p in range(5)
        ]
        place = {"latitude": 30 + n // 20 * 1.5, "longitude": -120 + n % 20 * 2}
        sites.append({"name": f"Site {n}", "area_bit": 0, "repeaters": repeaters} | place)
        for c, home in enumerate(repeaters):
            groups = [
                {"name": f"G{g}", "site": f"Site {n}", "home": home["number"], "id": g}
                for g in range(1, 9)
            ]
            configurations = [
                {"name": f"C{k}", "model": "ESP520", "coverage_area": f"Site {n}"}
                | {"modes": [{"number": m, "talk_group": f"G{m + k}"} for m in range(1, 5)]}
                for k in range(5)
            ]
            customers.append(
                {
                    "name": f"Customer {5 * n + c}",
                    "talk_groups": groups,
                    "configurations": configurations,
                }
            )
    areas = [{"name": each["name"], "sites": [each["name"]]} for each in sites]
    return {"format": 1, "sites": sites, "coverage_areas": areas, "customers": customers}


def populate(radios: int) -> float:
    """Every radio is current, but for those of one site. Returns how long their import took."""
    from django.db.models import OuterRef, Subquery

    from fleet import resolve
    from fleet.fleetfile.load import load
    from fleet.models import Configuration, Radio, SentPersonality
    from fleet.plans import plans
    from fleet.sheets import SHEETS
    from sites.models import Repeater

    load(json.dumps(fleet(radios)).encode(), "benchmark")
    rows = (f"S-{n:07},Customer {n // 100},C{n % 5},Truck {n % 100},\n" for n in range(radios))
    sheet = ("serial,customer,configuration,label,notes\n" + "".join(rows)).encode()
    seconds = timed(lambda: SHEETS["radios"]().load(sheet, "radios.csv"))
    assert Radio.objects.count() == radios
    digest = Configuration.objects.filter(pk=OuterRef("configuration")).values("digest")
    Radio.objects.update(written_digest=Subquery(digest))
    for plan in plans(Configuration.objects.filter(coverage_area__name="Site 0")):
        SentPersonality.keep(resolve.personality(plan))
    repeater = Repeater.objects.filter(site__name="Site 0").earliest("channel")
    repeater.interconnect = True
    repeater.save()
    return seconds


def measure(radios: int) -> dict[str, Any]:
    from django.db import connection
    from django.test import Client
    from django.test.utils import CaptureQueriesContext

    from records.changes import change, review_everything
    from sites.models import Site
    from staff.models import User

    figures: dict[str, Any] = {"import": populate(radios), "memory": peak_mb()}
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_superuser("admin"))
    for url in (url for urls in PAGES.values() for url in urls):
        assert client.get(url).status_code == 200, url
        with CaptureQueriesContext(connection) as queries:
            client.get(url)
            count = len(queries)
        figures[url] = median(timed(lambda url=url: client.get(url)) for _ in range(5)), count  # type: ignore[misc]

    def impact() -> None:
        with change() as current:
            site = Site.objects.get(name="Site 1")
            site.area_bit = 1
            site.save()
        assert current.outdated.total() == 500

    return figures | {"impact": timed(impact), "validate": timed(review_everything)}


def main() -> None:
    command = [sys.executable, "-m", "benchmarks.scale"]
    small, large = (
        json.loads(subprocess.check_output([*command, str(n)])) for n in (10_000, 100_000)
    )
    for what, urls in PAGES.items():
        ms = [1000 * max(size[url][0] for url in urls) for size in (large, small)]
        same = all(small[url][1] == large[url][1] for url in urls)
        queries = (
            f"at most {max(large[url][1] for url in urls)} queries, "
            f"{'the same' if same else 'NOT the same'}"
        )
        row(
            f"{what}, 100,000 radios (the slowest)",
            f"{ms[0]:.0f} ms, {queries}",
            f"{ms[1]:.0f} ms at 10,000",
            "300 ms",
            ms[0] < 300 and same,
        )
    for what, key, most in (
        ("Which radios a site change outdates", "impact", 2),
        ("`validate` on all", "validate", 15),
    ):
        row(
            what,
            f"{large[key]:.2f} s",
            f"{small[key]:.2f} s at 10,000",
            f"{most} s",
            large[key] < most,
        )
    growth = large["import"] / small["import"]
    met = large["import"] < 60 and large["memory"] < 500 and growth < 13
    row(
        "Importing 100,000 radios",
        f"{large['import']:.1f} s, {large['memory']:.0f} MB",
        f"{small['import']:.1f} s for 10,000",
        "60 s, 500 MB, linear",
        met,
    )


if __name__ == "__main__":
    if len(sys.argv) == 1:
        main()
    else:
        with installation.opened(installation.Needs.SCRATCH_DATABASE):
            print(json.dumps(measure(int(sys.argv[1]))))
