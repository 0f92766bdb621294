"""Fleetplug as its users run it: a process with a data folder."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent


class Installation:
    def __init__(self, folder, stack, **settings):
        inherited = {key: value for key, value in os.environ.items() if key != "DATABASE_URL"}
        self.env = inherited | {"FLEETPLUG_DATA": str(folder), "PYTHONPATH": str(ROOT)} | settings
        self.folder, self._stack = folder, stack

    def _options(self, args):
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
