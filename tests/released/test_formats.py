"""What each release stored, and what it answered about that. make.py made the files."""

import gzip
import json
from pathlib import Path

import pytest
import yaml

from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load


class Release:
    def __init__(self, name):
        self.folder = Path(__file__).with_name(name)
        self.answers = json.loads(gzip.decompress((self.folder / "answers.json.gz").read_bytes()))


@pytest.fixture(params=["format-1", "format-2"])
def release(request):
    return Release(request.param)


REWORDED = {"Interrupted": "Half written. Do not use it."}


def within(old, new):
    """The new answer, less what has been added to the old one."""
    if isinstance(old, dict) and isinstance(new, dict):
        return {key: within(old[key], new[key]) for key in old if key in new}
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [within(*pair) for pair in zip(old, new, strict=True)]
    return new


def by_key(rows):
    """The databases sort text differently, and the keys of a revision's changes too."""
    rows = [row | {"words": sorted(row["words"])} if "words" in row else row for row in rows]
    return sorted(rows, key=lambda row: row.get("id", 0))


def check(installation, release, less=()):
    then = release.answers
    installation.run("validate")  # No upgrade puts an error on a stored record.
    now = installation.answers()
    statuses = json.loads(installation.run("status", "--json").stdout)
    assert sorted(statuses, key=str) == sorted(then["status"], key=str)
    assert now["downloads"] == then["downloads"]
    # A report leaves the technician's messages to the tasks, which are compared below.
    messages = [task["message"] for task in then["rest"]["tasks"]]
    for job, cells in then["reports"].items():
        told = (x for x in cells if not any(y.startswith(x.rstrip("…")) for y in messages))
        assert {REWORDED.get(x, x) for x in told} <= set(now["reports"][job])
    for route, old in then["rest"].items():
        if route in ("findings", "catalog"):  # Those may grow.
            assert all(any(within(x, y) == x for y in now["rest"][route]) for x in old), route
        elif route not in less:
            later = [x for x in now["rest"][route] if x["id"] <= max(y["id"] for y in old or [x])]
            assert within(by_key(old), by_key(later)) == by_key(old), route
    return now


@pytest.fixture
def upgraded(installation, release):
    installation.folder.mkdir()
    stored = gzip.decompress((release.folder / "fleetplug.sqlite3.gz").read_bytes())
    (installation.folder / "fleetplug.sqlite3").write_bytes(stored)
    return installation


def test_its_database_opens_whole_and_its_routes_and_flags_are_there(upgraded, release):
    now = check(upgraded, release)
    assert set(release.answers["routes"]) - set(now["routes"]) == set()
    assert set(release.answers["flags"]) - set(now["flags"]) == set()
    assert len([x for x in now["rest"]["findings"] if x["rule"] == "twin"]) == 6


def test_its_database_moves_to_postgresql(upgraded, release, on_postgres, tmp_path):
    upgraded.run("backup", tmp_path / "all.zip")
    on_postgres.run("recover", tmp_path / "all.zip")
    check(on_postgres, release)


@pytest.mark.parametrize("place", ["installation", "on_postgres"])
def test_its_backup_opens_whole(request, release, place):
    target = request.getfixturevalue(place)
    assert target.run("recover", release.folder / "backup.zip").stderr == ""
    if release.folder.name == "format-1":  # Its backup could not hold the service record.
        now = check(target, release, less=["service-records", "history"])
        assert len(now["rest"]["history"]) == len(release.answers["rest"]["history"]) - 1
    else:
        check(target, release)


def test_with_chirp_too_no_radio_is_outdated(upgraded, release, installed_chirp):
    upgraded.env["FLEETPLUG_CHIRP_PYTHON"] = installed_chirp[0].python
    upgraded.run("validate")
    assert json.loads(upgraded.run("status", "--json").stdout) == release.answers["status"]
    assert upgraded.run("load", release.folder / "fleet.yaml").stdout.startswith("Nothing changed.")


def test_its_fleet_file_loads_and_dumps_the_same(db, release):
    text = (release.folder / "fleet.yaml").read_bytes()
    load(text, "fleet.yaml")
    assert yaml.safe_load(dump()) == yaml.safe_load(text)
