"""Asking the judge, which is CHIRP in a process of its own."""

import json
import subprocess
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from programming.families.chirp.simulators.cloning import Cloned
from programming.families.chirp.simulators.yaesu import ByHand
from programming.simulators.wire import TcpWire

_JUDGE = str(Path(__file__).with_name("chirp_judge.py"))
MARK = b"\x00\xffchirp\xeeimg\x00\x01"


class NotJudged(Exception):
    pass


def show(python: str, module: str, *files: bytes) -> list[dict[str, Any]]:
    """All that CHIRP shows of each .img file."""
    return _ask(python, "show", module, files)


def groups(python: str, module: str, file: bytes) -> list[dict[str, Any]]:
    """The zones or banks of an .img file."""
    return list(_ask(python, "groups", module, [file])[0])


def _ask(python: str, what: str, module: str, files: Sequence[bytes]) -> list[Any]:
    with tempfile.TemporaryDirectory() as folder:
        names = [f"{n}.img" for n in range(len(files))]
        for name, file in zip(names, files, strict=True):
            Path(folder, name).write_bytes(file)
        command = [python, _JUDGE, what, module, *names]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise NotJudged(done.stderr.strip().splitlines()[-1])
    return list(json.loads(done.stdout))


def sealed(python: str, module: str, file: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "radio.img")).write_bytes(file)
        subprocess.run([python, _JUDGE, "seal", module, path], capture_output=True, check=True)
        return path.read_bytes()


def differences(one: Any, other: Any, path: str = "") -> list[str]:
    if not (isinstance(one, dict) and isinstance(other, dict)):
        return [f"{path}: {one} became {other}"] * (one != other)
    return [
        line
        for key in one | other
        for line in differences(one.get(key), other.get(key), f"{path}/{key}")
    ]


def clone(python: str, module: str, file: bytes, radio: Cloned) -> str:
    """Downloads the radio and uploads that again. Returns what is wrong, if anything."""
    before = radio.image
    with tempfile.TemporaryDirectory() as folder, TcpWire(radio, 0) as wire:
        Path(folder, "model.img").write_bytes(file)
        command = [python, _JUDGE, "clone", module, "model.img", wire.url]
        with (
            Path(folder, "errors").open("w") as errors,
            subprocess.Popen(
                command, cwd=folder, stdout=subprocess.PIPE, stderr=errors, text=True
            ) as chirp,
        ):
            for key in chirp.stdout or ():
                if isinstance(radio, ByHand):
                    radio.press(key.strip())
        if chirp.returncode:
            return Path(folder, "errors").read_text().strip().splitlines()[-1]
        time.sleep(0.2)  # For the last block, which some drivers do not wait for.
        down, up = (Path(folder, n).read_bytes().partition(MARK)[0] for n in ("down.img", "up.img"))
    size = radio.facts.size
    if down[:size] != before[:size]:
        return "the download is not what the radio holds"
    if not radio.writes:
        return "nothing was written"
    # A driver may change the image as it uploads, and may leave parts out.
    if any(now not in (old, sent) for now, old, sent in zip(radio.image, down, up, strict=False)):
        return "the upload landed in other places"
    return ""
