"""Puts a small configuration into each image of CHIRP's own test suite.

    FLEETPLUG_CHIRP_PYTHON=... python -m benchmarks.chirp_images CHIRP/tests/images

An image is exact only if a second program, with none of the driver's code, finds the same channels
in the result with CHIRP alone.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

from fleet.personality import AnalogMode, Personality
from programming.drivers import DriverError
from programming.drivers.chirp import images, process

_JUDGE = """
import builtins, json, logging, sys
builtins._ = str
logging.disable(50)
out, sys.stdout = sys.stdout, sys.stderr
from chirp import chirp_common, directory
(getattr(directory, "import_drivers", None) or directory.safe_import_drivers)([sys.argv[2]])
radio = directory.get_radio_by_image(sys.argv[1])
if radio.get_features().has_sub_devices:
    radio = radio.get_sub_devices()[0]
features = radio.get_features()
low, high = features.memory_bounds
held = []
for memory in filter(lambda m: not m.empty, map(radio.get_memory, range(low, high + 1))):
    memory.immutable = []
    memory.freq, memory.offset = int(memory.freq), int(memory.offset)
    shift = {"+": memory.offset, "-": -memory.offset, "split": memory.offset - memory.freq}
    if memory.tmode == "TSQL" and not features.has_ctone:
        memory.ctone = memory.rtone
    tones = [f"{v:.1f}" if k == "Tone" else f"D{v:03}{p}" if k else ""
             for k, v, p in chirp_common.split_tone_encode(memory)]
    sent = 0 if memory.duplex == "off" else memory.freq + shift.get(memory.duplex, 0)
    held.append([memory.number, memory.freq, sent, *tones, memory.mode])
json.dump({"held": held, "first": low, "bands": features.valid_bands,
           "modes": list(features.valid_modes), "tones": list(features.valid_tmodes)},
          out, default=int)
out.flush()
"""
# The first of these that the radio's bands hold, in MHz.
_PLACES = (146, 446, 156, 464, 410, 224, 52, 29, 42, 72, 927, 1290)


def _judge(chirp: process.Chirp, image: bytes, header: dict[str, Any]) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "result.img").write_bytes(images.as_file(image, header))
        command = [chirp.python, "-c", _JUDGE, "result.img", header["driver"].partition(":")[0]]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
    return json.loads(done.stdout)


def _configuration(facts: Any) -> tuple[AnalogMode, ...]:
    """Simplex, a repeater with CTCSS, and DCS: each as far as the driver says that it has them."""
    fitting = (
        mhz * 10**6
        for mhz in _PLACES
        if any(low <= mhz * 1e6 and mhz * 1e6 + 7e5 < high for low, high in facts["bands"])
    )
    base, first = next(fitting, 146_000_000), facts["first"]
    ctcss = "146.2" if "TSQL" in facts["tones"] else ""
    dcs = "D023N" if "DTCS" in facts["tones"] else ""
    rows = [(0, 0, ""), (25_000, 600_000, ctcss), (50_000, 0, dcs)]
    return tuple(
        AnalogMode(
            number=first + n,
            name=f"CH{n}",
            rx_hz=base + step,
            tx_hz=base + step + shift,
            rx_tone=tone,
            tx_tone=tone,
            wide="NFM" not in facts["modes"],
            high_power=n == 1,
            scan=n != 2,
        )
        for n, (step, shift, tone) in enumerate(rows)
    )


def survey(chirp: process.Chirp, path: Path) -> tuple[str, str]:
    try:
        with process.Child(chirp) as child:
            with images.understood():
                found = child.ask("identify", file=path.read_bytes().hex())
            image = bytes.fromhex(found["image"])
            wanted = _configuration(_judge(chirp, image, found["header"]))
            built = images.encode(child, image, Personality(found["model"], channels=wanted))
        held = _judge(chirp, built, found["header"])["held"]
    except DriverError as refusal:
        return "refused", str(refusal)
    except subprocess.CalledProcessError as failure:
        return "not judged", failure.stderr.strip().splitlines()[-1]
    expected = [
        [m.number, m.rx_hz, m.tx_hz, m.tx_tone, m.rx_tone, "FM" if m.wide else "NFM"]
        for m in wanted
    ]
    return ("exact", "") if held == expected else ("SILENTLY DIFFERENT", str(held))


def main(folder: str) -> int:
    if not (chirp := process.find(os.environ.get("FLEETPLUG_CHIRP_PYTHON", ""), 300)):
        sys.exit(str(process.missing()))
    paths, tally = sorted(Path(folder).glob("*.img")), Counter[str]()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for path, (result, why) in zip(
            paths, pool.map(lambda p: survey(chirp, p), paths), strict=True
        ):
            tally[result] += 1
            print(f"{path.stem}\t{result}\t{why}", flush=True)
    print(
        ", ".join(f"{count} {result}" for result, count in tally.most_common()), f"of {len(paths)}"
    )
    return "SILENTLY DIFFERENT" in tally


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
