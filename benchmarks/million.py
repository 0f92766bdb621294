"""Pages of a database with 1,000,000 radios in 50,000 configurations, on PostgreSQL.

A hundredth of it is loaded as a dealer would, and then copied by SQL under other keys and names.
"""

import os
import tempfile
from statistics import median
from typing import Any

from benchmarks import scale
from benchmarks.measuring import row, timed
from fleetplug.cli import installation
from tests import services

COPIES, APART = 100, 100_000
PAGES = {name: urls for name, urls in scale.PAGES.items() if name != "ID index"}
PAGES["Search for anything"] = [f"/admin/find/?q={x}" for x in ("0001234", "461.0875", "20")]
PAGES["Customer page"] = ["/admin/fleet/customer/7/"]


def multiply() -> None:
    from django.apps import apps
    from django.db import connection

    from fleet.models import Configuration, Radio

    def copied(field: Any) -> str:
        column = f'"{field.column}"'
        if field.primary_key or field.related_model in models or field.name == "record_id":
            return f"{column} + n * {APART}"
        if field.name == "batch":
            return f"md5({column} || n)"
        return f"{column} || ' #' || n" if field.name in ("name", "serial") else column

    own = (
        x
        for x in apps.get_models(include_auto_created=True)
        if x._meta.app_label in ("sites", "fleet", "records")
    )
    models = [each for each in own if each._meta.pk.name == "id"]
    with connection.cursor() as cursor:
        cursor.execute("SET statement_timeout = 0; SET session_replication_role = replica")
        for meta in (each._meta for each in models):
            columns = ", ".join(f'"{each.column}"' for each in meta.concrete_fields)
            values = ", ".join(map(copied, meta.concrete_fields))
            cursor.execute(
                f"INSERT INTO {meta.db_table} ({columns}) SELECT {values} "
                f"FROM generate_series(1, {COPIES - 1}) n, {meta.db_table}"
            )
        cursor.execute("VACUUM ANALYZE")
    connection.close()
    assert (Radio.objects.count(), Configuration.objects.count()) == (1_000_000, 50_000)


def measure() -> None:
    from django.test import Client

    from staff.models import User

    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create_superuser("admin"))

    def ms(url: str) -> float:
        assert client.get(url).status_code == 200, url
        return 1000 * median(timed(lambda: client.get(url)) for _ in range(5))

    for what, urls in PAGES.items():
        most, url = max((ms(each), each) for each in urls)
        row(f"{what}, 1,000,000 radios", f"{most:.0f} ms", f"`{url}`", "300 ms", most <= 300)


def main() -> None:
    with services.Postgres() as server, tempfile.TemporaryDirectory() as folder:
        os.environ.update(DATABASE_URL=server.url, FLEETPLUG_DATA=folder, REDIS_URL="")
        with installation.opened(installation.Needs.DATABASE):
            scale.populate(1_000_000 // COPIES)
            multiply()
            measure()


if __name__ == "__main__":
    main()
