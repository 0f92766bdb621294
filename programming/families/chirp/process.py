"""Finding a CHIRP, and running it in a child process that can crash or hang at no cost to us."""

import json
import os
import queue
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from platformdirs import user_data_path

from programming.writing.driver import LineFailure, Unsuitable

DOWNLOADS = "https://archive.chirpmyradio.com/download?stream=next"
GET_CHIRP = (
    'Install CHIRP: download its ".whl" file from chirpmyradio.com, and give that to the page '
    'under Set-up, or to "fleetplug chirp install FILE".'
)
LONGEST_REQUEST_S = 1800
_START = "import sys; sys.path.append(sys.argv[1]); from child.main import main; main()"
# Prints something that changes whenever CHIRP is upgraded. PyPI's "chirp" has no chirp_common.
# The number goes up when child/registry.py would list the same CHIRP's models differently.
_PROBE = """
import hashlib, importlib.util, pathlib
folder = pathlib.Path(importlib.util.find_spec("chirp.chirp_common").origin).parent
files = sorted((p.name, p.stat().st_size) for p in folder.glob("drivers/*.py"))
import serial
print(hashlib.sha256(repr([4, files]).encode()).hexdigest())
"""


@dataclass(frozen=True)
class Chirp:
    python: str
    signature: str
    timeout_s: float = 60  # With no sign of life.
    folder: str = ""  # Where its package is, unless that Python has it installed.


def _environment(folder: str) -> dict[str, str]:
    own = {"CHIRP_TESTENV": "1"}  # Keeps it from opening its own log file.
    if folder:
        own["PYTHONPATH"] = os.pathsep.join(filter(None, [folder, os.environ.get("PYTHONPATH")]))
    return os.environ | own


def _probe(python: str, folder: str, script: str) -> str:
    """Raises OSError or SubprocessError."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty:
        return subprocess.run(
            [python, "-c", script],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            cwd=empty,
            env=_environment(folder),
            timeout=30,
            check=True,
        ).stdout.strip()[-64:]


def _usual_pythons() -> list[str]:
    """pipx comes before the system, whose CHIRP is often years old."""
    home = Path(os.path.expanduser("~"))
    homes = [
        home / ".local/share/pipx",
        home / ".local/pipx",
        home / "pipx",
        user_data_path("pipx"),
    ]
    inside = "Scripts/python.exe" if sys.platform == "win32" else "bin/python"
    chosen = filter(None, [os.environ.get("PIPX_HOME"), *homes, "/opt/pipx"])
    pipx = [os.path.join(each, "venvs/chirp", inside) for each in chosen]
    # On Windows, a "python" on the path may only open the shop.
    names = [] if sys.platform == "win32" else ["python3", "python", "/usr/bin/python3"]
    found = [sys.executable, *filter(os.path.isfile, pipx), *map(shutil.which, names)]
    return list(dict.fromkeys(filter(None, found)))


def find(python: str = "", timeout_s: float = 60, folder: str = "") -> Chirp | None:
    """Under the given interpreter, or else under the first one that can import it."""
    for candidate in [python] if python else _usual_pythons():
        path = os.path.abspath(shutil.which(candidate) or candidate)
        with suppress(OSError, subprocess.SubprocessError):
            return Chirp(path, _probe(path, folder, _PROBE), timeout_s, folder)
    return None


def try_copy(python: str, folder: str, timeout_s: float) -> Chirp:
    """Raises Unsuitable, with the reason why the CHIRP in that folder does not load."""
    script = f"import builtins; builtins._ = str; import chirp.bitwise, chirp.directory{_PROBE}"
    try:
        return Chirp(python, _probe(python, folder, script), timeout_s, folder)
    except subprocess.CalledProcessError as failure:
        why = failure.stderr.strip().rpartition("\n")[2][:200] or "it stops with no reason"
    except subprocess.TimeoutExpired:
        why = "it hangs"
    raise Unsuitable(f"This CHIRP does not load: {why.rstrip('.')}.")


def missing() -> Unsuitable:
    return Unsuitable(f"This radio needs CHIRP, which was not found. {GET_CHIRP}")


class Failed(LineFailure):
    """CHIRP raised an error. The process can take another request."""

    def __init__(self, words: str, code: int | None) -> None:
        super().__init__(words)
        self.code = code


class Child:
    def __init__(self, chirp: Chirp) -> None:
        self._chirp = chirp
        self.line: Any = None  # An open port, if the child works that through us.
        self._answers: queue.Queue[str] = queue.Queue()

    def __enter__(self) -> Self:
        self._folder = tempfile.TemporaryDirectory(prefix="fleetplug-", ignore_cleanup_errors=True)
        try:
            self._process = subprocess.Popen(
                [self._chirp.python, "-c", _START, str(Path(__file__).parent)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                text=True,
                cwd=self._folder.name,
                env=_environment(self._chirp.folder),
                # Ctrl-C in the terminal, or closing it, must not reach a child that is writing.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError:
            raise missing() from None
        threading.Thread(target=self._listen, daemon=True).start()
        return self

    def __exit__(self, *exception: object) -> None:
        # At the end of its input it gives its port back, and ends.
        with suppress(OSError):
            self._process.stdin.close()  # type: ignore[union-attr]
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self._process.kill()
        self._process.wait()
        self._folder.cleanup()

    def _listen(self) -> None:
        assert self._process.stdout
        with self._process.stdout as lines:
            for line in lines:
                self._answers.put(line)
        self._answers.put("")

    def ask(self, do: str, progress: Callable[[int, int], None] | None = None, **given: Any) -> Any:
        self._tell({"do": do, **given})
        deadline = time.monotonic() + LONGEST_REQUEST_S
        while (answer := self._next(deadline)).keys() & {"progress", "line"}:
            if "line" in answer:
                self._tell(self._work_line(*answer["line"]))
            elif progress:
                progress(*answer["progress"])
        if "refusal" in answer:
            raise Unsuitable(answer["refusal"])
        if "failure" in answer:
            raise Failed(answer["failure"].strip().rstrip("."), answer["code"])
        return answer["result"]

    def _tell(self, message: dict[str, Any]) -> None:
        with suppress(OSError):  # If it has died, its answers say so.
            print(json.dumps(message), file=self._process.stdin, flush=True)

    def _work_line(self, what: str, given: Any) -> dict[str, Any]:
        """One step on the port, as child/relay.py asks for it."""
        steps: dict[str, Callable[[], object]] = {
            "read": lambda: self.line.read(given).hex(),
            "write": lambda: self.line.write(bytes.fromhex(given)),
            "settings": lambda: self.line.apply_settings(given),
            "signal": lambda: setattr(self.line, *given),
            "waiting": lambda: self.line.in_waiting,
            "discard": lambda: self.line.reset_input_buffer(),
            "flush": lambda: self.line.flush(),
        }
        try:
            return {"result": steps[what]()}
        except (OSError, ValueError) as failure:
            return {"failure": str(failure)}

    def _next(self, deadline: float) -> dict[str, Any]:
        limit_s = min(self._chirp.timeout_s, max(deadline - time.monotonic(), 0))
        try:
            if limit_s and (line := self._answers.get(timeout=limit_s)):
                return dict(json.loads(line))
            how = "crashed" if limit_s else f"ran for {LONGEST_REQUEST_S} s"
        except queue.Empty:
            how = f"hung for {limit_s:g} s"
        self._process.kill()
        self._answers.put("")
        raise LineFailure(f"CHIRP's driver {how}, and was stopped. Upgrade CHIRP, and try again.")
