"""Imports one license from a generated zip of a gigabyte unpacked, through the command.

python -m benchmarks.licenses
"""

import os
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

from tests.fleet.licenses.files import license_rows

UNPACKED = 10**9


def generate(path: Path) -> int:
    """Returns the number of licenses."""
    channels = [(f"{451 + n * 0.0125:.8f}", "MO") for n in range(8)]
    pattern = license_rows("@KEY", "W@KEY", channels)
    count = UNPACKED // len("".join(pattern.values()).replace("@KEY", "1000000")) + 1
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for kind, text in pattern.items():
            with archive.open(f"{kind}.dat", "w", force_zip64=True) as member:
                for key in range(10**6, 10**6 + count):
                    member.write(text.replace("@KEY", str(key)).encode())
    return count


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        count = generate(path := Path(folder, "l_LMpriv.zip"))
        command, env = [sys.executable, "-m", "fleetplug"], os.environ | {"FLEETPLUG_DATA": folder}
        subprocess.run([*command, "status"], env=env, check=True, capture_output=True)
        started, sign = time.monotonic(), f"W{10**6 + count - 1}"
        subprocess.run(
            [*command, "import", "licenses", path, "--call-sign", sign], env=env, check=True
        )
        peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1000
        print(f"{count:,} licenses: {time.monotonic() - started:.1f} s, {peak_mb:.0f} MB")


if __name__ == "__main__":
    main()
