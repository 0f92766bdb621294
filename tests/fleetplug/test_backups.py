import os
import shutil
import sqlite3
import subprocess
import sys
import time
import zipfile
from contextlib import closing
from datetime import date, timedelta

from django.core.management.color import no_style
from django.db import connection
from django.utils import timezone

from fleet.models import Customer
from fleetplug import numbering
from fleetplug.backups import daily
from records.models import Revision
from tests import fleets
from tests.forms import text_of
from tests.processes import Installation
from tests.workshop import until


def test_a_sqlite_backup_gives_the_same_installation_on_postgresql(
    installation, on_postgres, cables, tmp_path
):
    wire, first, second = cables.cable(), tmp_path / "first.zip", tmp_path / "second.zip"
    factory = bytes(wire.device.memory)
    installation.run("load", fleets.EXAMPLE)
    installation.run("token", "admin")
    installation.run("program", f"520-1001={wire.url}", "--fast")
    installation.run("backup", first)

    moved = on_postgres
    (tmp_path / "cut.zip").write_bytes(first.read_bytes()[:-100])
    assert "damaged" in moved.run("recover", tmp_path / "cut.zip", code=1).stderr
    moved.run("recover", first)
    for command in (["dump"], ["status", "--json"]):
        assert moved.run(*command).stdout == installation.run(*command).stdout
    moved.run("backup", second)
    with zipfile.ZipFile(first) as one, zipfile.ZipFile(second) as other:
        for table in (
            "programming.blob",
            "programming.image",
            "programming.job",
            "staff.token",
            "staff.user",
        ):
            assert one.read(f"{table}.jsonl") == other.read(f"{table}.jsonl") != b""
        assert one.read("manifest.json") == other.read("manifest.json")
    moved.run("restore", f"520-1001={wire.url}", "--fast")
    assert wire.device.memory == factory
    assert "not empty" in moved.run("recover", first, code=1).stderr


def test_sqlite_is_copied_before_it_is_migrated_and_a_newer_one_is_refused(installation, tmp_path):
    installation.run("load", fleets.EXAMPLE)
    with closing(
        sqlite3.connect(tmp_path / "data/fleetplug.sqlite3", isolation_level=None)
    ) as database:
        database.execute("DROP TABLE django_session")
        database.execute("DELETE FROM django_migrations WHERE app = 'sessions'")
        assert "A copy" in installation.run("status").stderr
        database.execute(
            "INSERT INTO django_migrations (app, name, applied) VALUES ('fleet', '9', '')"
        )
    assert "newer Fleetplug" in installation.run("status", code=1).stderr
    with closing(sqlite3.connect(next(tmp_path.glob("data/before-upgrade-*")))) as copy:
        assert copy.execute("SELECT count(*) FROM fleet_radio").fetchone() == (20,)


def test_every_column_of_every_table_comes_back_on_either_database(
    installation, on_postgres, tmp_path, stack
):
    def rows(place, *args):
        script = [sys.executable, "-m", "tests.fleetplug.every_column", *args]
        return subprocess.check_output(script, env=place.env, text=True).splitlines()

    stored, again = rows(installation, "fill"), Installation(tmp_path / "again", stack)
    assert "fleet.ServiceRecord date [datetime.date(2026, 2, 28)]" in stored
    for source, target in ((installation, on_postgres), (on_postgres, again)):
        source.run("backup", tmp_path / "all.zip")
        target.run("recover", tmp_path / "all.zip")
        assert rows(target) == stored


def test_a_backup_never_takes_the_place_of_the_database_or_the_key(installation, tmp_path):
    installation.run("load", fleets.EXAMPLE)
    key = installation.folder / "secret-key"
    (tmp_path / "link").symlink_to(installation.folder / "fleetplug.sqlite3")
    before = key.read_text()
    for command in (
        ["backup", key],
        ["backup", tmp_path / "link"],
        ["export", "radios", "--output", installation.folder / "fleetplug.sqlite3"],
    ):
        assert "own database or key" in installation.run(*command, code=1).stderr
    assert key.read_text() == before
    assert "504-1003" in installation.run("status").stdout


def test_the_database_is_private_and_its_file_alone_has_every_change(installation, tmp_path):
    installation.folder.mkdir(mode=0o755)
    (path := installation.folder / "fleetplug.sqlite3").touch(mode=0o644)
    installation.run("status")
    with closing(sqlite3.connect(path)) as reader:  # As `serve` would, it keeps the log alive.
        reader.execute("SELECT count(*) FROM fleet_radio").fetchall()
        installation.run("load", fleets.EXAMPLE)
        shutil.copy(path, tmp_path / "copy")
        assert {each.stat().st_mode & 0o077 for each in path.parent.glob("*.sqlite3*")} == {0}
    with closing(sqlite3.connect(tmp_path / "copy")) as copy:
        assert copy.execute("SELECT count(*) FROM fleet_radio").fetchone() == (20,)


def test_serve_makes_the_days_backup(installation):
    installation.run("load", fleets.EXAMPLE)
    installation.start("serve", "--port", 0)
    (made,) = until(lambda: list(installation.folder.glob("backups/*.zip")))
    assert zipfile.ZipFile(made).read("fleet.radio.jsonl").count(b"\n") == 20


def test_two_weeks_and_a_year_of_months_are_kept_and_the_dashboard_says_the_age(
    transactional_db, small, admin_client, settings, tmp_path
):
    settings.DATA_DIR = settings.BACKUP_DIR = tmp_path
    assert "The first backup is made within" in text_of(admin_client.get("/admin/"))
    Revision.objects.update(at=timezone.now() - timedelta(hours=2))
    assert "no backup yet" in text_of(admin_client.get("/admin/"))
    for back in range(1, 500):
        (tmp_path / f"fleetplug-{date(2026, 12, 20) - timedelta(back)}.zip").touch()
    (tmp_path / "mine.zip").touch()
    daily.make(date(2026, 12, 20))
    kept = {each.stem.removeprefix("fleetplug-") for each in tmp_path.glob("*.zip")}
    days, months = range(7, 21), range(1, 13)
    assert kept == {
        "mine",
        *(f"2026-12-{d:02}" for d in days),
        *(f"2026-{m:02}-01" for m in months),
    }
    os.utime(tmp_path / "last-backup", (0, time.time() - 3.01 * 86400))
    assert "3 days" in text_of(admin_client.get("/admin/"))


def test_a_new_record_does_not_get_the_number_of_a_deleted_one_when_numbers_start_again(
    transactional_db,
):
    gone = Customer.objects.create(name="Gone")
    number = gone.pk
    gone.delete()
    with connection.cursor() as cursor:
        sequences = [{"table": "fleet_customer", "column": "id"}]
        for statement in connection.ops.sequence_reset_by_name_sql(no_style(), sequences):
            cursor.execute(statement)
    numbering.skip_used()
    assert Customer.objects.create(name="New").pk == number + 1


def test_an_empty_installation_puts_no_daily_backup_on_top_of_real_ones(
    transactional_db, settings, tmp_path
):
    settings.BACKUP_DIR = tmp_path
    (real := tmp_path / "fleetplug-2026-01-01.zip").touch()
    daily.make(date(2026, 1, 2))
    assert list(tmp_path.iterdir()) == [real]


def test_the_first_days_backup_waits_for_records_and_keeps_up_with_them(
    transactional_db, settings, tmp_path
):
    def customers(day):
        daily.make(date(2026, 1, day))
        with zipfile.ZipFile(tmp_path / f"fleetplug-2026-01-0{day}.zip") as made:
            return made.read("fleet.customer.jsonl").count(b"\n")

    settings.BACKUP_DIR = tmp_path
    daily.make(date(2026, 1, 1))
    assert list(tmp_path.iterdir()) == []
    counts = []
    for number, day in enumerate((1, 1, 2, 2)):
        time.sleep(0.02)  # A file's time is coarser than the clock.
        Customer(name=f"Customer {number}").save()
        counts.append(customers(day))
    assert counts == [1, 2, 3, 3]
