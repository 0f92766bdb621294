"""An archive like CHIRP's own, made of a CHIRP that is installed.

python tests/chirp_archive.py PYTHON FILE
"""

import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

# Debian's CHIRP also needs the last three, which Fleetplug does not install.
_WHERE = """
import importlib.util
for found in filter(None, map(importlib.util.find_spec, ["chirp", "six", "future", "past"])):
    print((found.submodule_search_locations or [found.origin])[0])
"""


def make(python, target):
    said = subprocess.check_output([python, "-c", _WHERE], text=True, cwd=target.parent)
    files = [
        (file, file.relative_to(top.parent).as_posix())
        for top in map(Path, said.splitlines())
        for file in ([top] if top.is_file() else top.rglob("*.py"))
    ]
    if target.suffix == ".whl":
        with zipfile.ZipFile(target, "w", strict_timestamps=False) as wheel:
            for file, name in files:
                wheel.write(file, name)
    else:
        with tarfile.open(target, "w:gz", compresslevel=1) as source:
            for file, name in files:
                source.add(file, f"chirp-1/{name}")
    return target


if __name__ == "__main__":
    make(sys.argv[1], Path(sys.argv[2]))
