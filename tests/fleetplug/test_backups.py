import sqlite3
import zipfile
from contextlib import closing

import pytest

from tests import fleets, services
from tests.processes import Installation


def test_a_sqlite_backup_gives_the_same_installation_on_postgresql(
    installation, cables, tmp_path, stack
):
    try:
        postgres = stack.enter_context(services.Postgres())
    except services.Missing as missing:
        pytest.skip(str(missing))
    wire, first, second = cables.cable(), tmp_path / "first.zip", tmp_path / "second.zip"
    factory = bytes(wire.device.memory)
    installation.run("load", fleets.EXAMPLE)
    installation.run("token", "admin")
    installation.run("program", f"520-1001={wire.url}", "--fast")
    installation.run("backup", first)

    moved = Installation(tmp_path / "moved", stack, DATABASE_URL=postgres.url)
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
