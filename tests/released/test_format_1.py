"""What the first release stored, and what it answered about that. make.py made the files."""

import gzip
import json
from pathlib import Path

import pytest
import yaml

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load

STORED = Path(__file__).with_name("format-1")
THEN = json.loads(gzip.decompress((STORED / "answers.json.gz").read_bytes()))


def within(old, new):
    """The new answer, less what has been added to the old one."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: within(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [within(*pair) for pair in zip(old, new, strict=True)]
    return new


def by_key(rows):
    return sorted(rows, key=lambda row: row.get("id", 0))  # The databases sort text differently.


def check(installation, less=()):
    installation.run("validate")  # No upgrade puts an error on a stored record.
    now = installation.answers()
    statuses = json.loads(installation.run("status", "--json").stdout)
    assert sorted(statuses, key=str) == sorted(THEN["status"], key=str)
    assert now["downloads"] == THEN["downloads"]
    for job, cells in THEN["reports"].items():
        assert set(cells) <= set(now["reports"][job])
    for route, old in THEN["rest"].items():
        if route in ("findings", "catalog"):  # Those may grow.
            assert all(any(within(x, y) == x for y in now["rest"][route]) for x in old), route
        elif route not in less:
            later = [x for x in now["rest"][route] if x["id"] <= max(y["id"] for y in old or [x])]
            assert within(by_key(old), by_key(later)) == by_key(old), route
    return now


@pytest.fixture
def upgraded(installation):
    installation.folder.mkdir()
    stored = gzip.decompress((STORED / "fleetplug.sqlite3.gz").read_bytes())
    (installation.folder / "fleetplug.sqlite3").write_bytes(stored)
    return installation


def test_its_database_opens_whole_and_its_routes_and_flags_are_there(upgraded):
    now = check(upgraded)
    assert set(THEN["routes"]) - set(now["routes"]) == set()
    assert set(THEN["flags"]) - set(now["flags"]) == set()
    assert len([x for x in now["rest"]["findings"] if x["rule"] == "twin"]) == 6


def test_its_database_moves_to_postgresql(upgraded, on_postgres, tmp_path):
    upgraded.run("backup", tmp_path / "all.zip")
    on_postgres.run("recover", tmp_path / "all.zip")
    check(on_postgres)


@pytest.mark.parametrize("place", ["installation", "on_postgres"])
def test_its_backup_opens_whole(request, place):
    target = request.getfixturevalue(place)
    assert target.run("recover", STORED / "backup.zip").stderr == ""
    now = check(target, less=["service-records", "history"])
    assert len(now["rest"]["history"]) == len(THEN["rest"]["history"]) - 1


def test_with_chirp_too_no_radio_is_outdated(upgraded, installed_chirp):
    upgraded.env["FLEETPLUG_CHIRP_PYTHON"] = installed_chirp[0].python
    upgraded.run("validate")
    assert json.loads(upgraded.run("status", "--json").stdout) == THEN["status"]
    assert upgraded.run("load", STORED / "fleet.yaml").stdout.startswith("Nothing changed.")


def test_its_fleet_file_loads_and_dumps_the_same(db):
    text = (STORED / "fleet.yaml").read_bytes()
    load(text, "fleet.yaml")
    assert yaml.safe_load(dump()) == yaml.safe_load(text)
