"""Fleetplug as its users run it: a process with a data folder."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

from fleetplug import datafolder

ROOT = Path(__file__).parent.parent


def once(name, make):
    """A path that `make` has filled, once for all the workers of a run."""
    shared = Path(os.environ["FLEETPLUG_TEST_SHARED"]) / name
    shared.mkdir(exist_ok=True)
    with datafolder.lock(shared):
        if not (made := shared / "made").exists():
            make(partial := shared / "partial")
            partial.rename(made)
    return made


def copy_migrated_database(target):
    """Migrating takes seconds, and copying takes none."""
    made = once("migrated", lambda x: Installation(x, None, migrated=False).run("validate"))
    target.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    shutil.copy(made / datafolder.DATABASE, target)


class Installation:
    def __init__(self, folder, stack, migrated=True, **settings):
        """Unless `migrated`, its first command finds no data folder at all."""
        self._needs_database = migrated and "DATABASE_URL" not in settings
        inherited = {key: value for key, value in os.environ.items() if key != "DATABASE_URL"}
        self.env = inherited | {"FLEETPLUG_DATA": str(folder), "PYTHONPATH": str(ROOT)} | settings
        self.folder, self._stack = folder, stack

    def _options(self, args):
        if self._needs_database and not self.folder.exists():
            copy_migrated_database(self.folder / datafolder.DATABASE)
        command = [sys.executable, "-m", "fleetplug", *map(str, args)]
        return {"args": command, "env": self.env, "text": True}

    def answers(self):
        """Everything that it tells over REST and in reports."""
        script = [sys.executable, ROOT / "tests/released/answers.py"]
        return json.loads(subprocess.check_output(script, env=self.env))

    def run(self, *args, code=0):
        done = subprocess.run(**self._options(args), capture_output=True, timeout=180)
        assert (done.returncode, "Traceback" in done.stderr) == (code, False), (
            done.stdout + done.stderr
        )
        return done

    def start(self, *args):
        process = subprocess.Popen(**self._options(args), stdout=subprocess.PIPE)
        self._stack.enter_context(process)
        self._stack.callback(process.kill)
        return process


def line_with(process, words):
    for line in process.stdout:
        if words in line:
            return line.strip()
    raise AssertionError(f"it ended without saying {words!r}")
