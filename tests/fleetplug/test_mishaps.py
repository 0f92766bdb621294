"""A closed terminal, a full disk, and a command that is killed."""

import gzip
import json
import os
import pty
import resource
import signal
import subprocess
import sys

import pytest

from programming.simulators import models
from tests import fleets
from tests.programming.running.test_benches import held_in_its_write
from tests.released.test_formats import Release

SERIAL = "504-1002"


def status(installation):
    rows = json.loads(installation.run("status", "--json").stdout)
    return next(each["status"] for each in rows if each["serial"] == SERIAL)


def command(installation, *args, before="", **options):
    script = f"import sys\n{before}\nfrom fleetplug.cli import main\nsys.exit(main())"
    line = [sys.executable, "-c", script, *map(str, args)]
    return subprocess.Popen(line, env=installation.env, text=True, **options)


def test_closing_the_terminal_lets_a_write_finish(installation, cables):
    installation.run("load", fleets.EXAMPLE)
    wire = cables.cable(radio := held_in_its_write(1))
    window, terminal = pty.openpty()
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    heeding = "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)"  # Under nohup too.
    args = ("program", f"{SERIAL}={wire.url}", "--fast")
    process = command(installation, *args, before=heeding, **streams)
    assert radio.reached.wait(120)
    os.close(window)
    for _ in range(2):  # From the kernel, and from the shell.
        process.send_signal(signal.SIGHUP)
    radio.go_on.set()
    assert (process.wait(120), status(installation)) == (0, "current")
    os.close(terminal)


def fill_the_disk(pid, room=0):
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (room, room))


@pytest.mark.parametrize(
    ("moment", "after"), [("connect", "never-programmed"), ("store", "interrupted")]
)
def test_with_a_full_disk_program_ends_and_says_so(installation, cables, moment, after):
    installation.run("load", fleets.EXAMPLE)
    radio = models.make("ESP504", 1)
    usual = getattr(radio, moment)

    def filling(*args):
        fill_the_disk(process.pid)
        return usual(*args)

    setattr(radio, moment, filling)
    before = (
        "import os, django; os.environ['DJANGO_SETTINGS_MODULE'] = 'fleetplug.settings'\n"
        "django.setup(); from programming.running import journal; journal.PATIENCE_S = 1"
    )
    url = cables.cable(radio).url
    process = command(
        installation, "program", f"{SERIAL}={url}", "--fast", before=before, stderr=subprocess.PIPE
    )
    said = process.communicate(timeout=120)[1]
    assert (process.returncode, "disk is full" in said, "Traceback" in said) == (1, True, False)
    assert (status(installation), bool(radio.writes)) == (after, moment == "store")


@pytest.fixture
def old(installation):
    installation.folder.mkdir()
    stored = gzip.decompress((Release("format-1").folder / "fleetplug.sqlite3.gz").read_bytes())
    (installation.folder / "fleetplug.sqlite3").write_bytes(stored)
    return installation


def copies(installation):
    return list(installation.folder.glob("before-upgrade*"))


def test_an_upgrade_with_a_full_disk_says_so_and_leaves_no_part_of_a_copy(old):
    process = command(
        old, "status", stderr=subprocess.PIPE, preexec_fn=lambda: fill_the_disk(0, 100_000)
    )
    said = process.communicate(timeout=120)[1]
    assert ("disk is full" in said, "Traceback" in said, copies(old)) == (True, False, [])
    assert not list(old.folder.glob(".*"))
    assert status(old) == "out-of-date"


def test_a_killed_upgrade_keeps_its_one_copy_from_before(old):
    dying = (
        "import os; from django.db.migrations.recorder import MigrationRecorder as R\n"
        "usual = R.record_applied\n"
        "R.record_applied = lambda *a: os._exit(9) if a[2].startswith('0003') else usual(*a)"
    )
    assert command(old, "status", before=dying).wait(120) == 9
    (first,) = copies(old)
    assert (status(old), copies(old)) == ("out-of-date", [first])


def test_what_a_killed_backup_leaves_is_named_as_partial_and_goes_with_the_next(
    installation, tmp_path
):
    (folder := tmp_path / "backups").mkdir()
    dying = "import os; os.fsync = lambda file: os._exit(9)"
    assert command(installation, "backup", folder / "all.zip", before=dying).wait(120) == 9
    assert [each.suffix for each in folder.rglob("*")] == [".partial"]
    installation.run("backup", folder / "other.zip")
    assert [each.name for each in folder.iterdir()] == ["other.zip"]
