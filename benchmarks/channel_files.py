"""Imports real channel files with no help, and compares every frequency and tone with a judge's.

FLEETPLUG_CHIRP_PYTHON=... python -m benchmarks.channel_files FILE...
"""

import json
import os
import subprocess
import sys
from collections import Counter
from pathlib import Path

from fleetplug.cli import installation
from records.findings import Refused

JUDGE = Path(__file__).with_name("channel_judge.py")
WRONG = "WRONG"


def verdict(path: Path) -> tuple[str, str, str, int]:
    """The format, the result, the reason, and the number of channels."""
    from fleet.models import Customer
    from fleet.sheets.channels import Channels

    command = [os.environ["FLEETPLUG_CHIRP_PYTHON"], "-P", str(JUDGE), str(path)]
    judged = subprocess.run(command, capture_output=True, text=True)
    kind, expected = ("", None) if judged.returncode else json.loads(judged.stdout)
    try:
        result = Channels(Customer.objects.get()).load(path.read_bytes(), path.name, dry_run=True)
        if result.errors:
            raise Refused(*result.errors)
    except Refused as refused:
        return kind, "refused", str(refused.findings[0]), 0
    channels = [each.record for each in result.entries if each.record and not each.record.slot]
    read = [[x.rx_hz, x.sent_hz, x.rx_tone, x.sent_tone] for x in channels]
    if expected is None:
        return kind, "not judged", judged.stderr.splitlines()[-1], 0
    if read == expected:
        return kind, "right" if read else "no FM channel", "", len(read)
    first = next((pair for pair in zip(read, expected, strict=False) if pair[0] != pair[1]), "")
    return kind, WRONG, f"{len(read)} channels, and the judge has {len(expected)}. {first}", 0


def main(*names: str) -> int:
    files, channels = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    distinct = {Path(name).read_bytes(): Path(name) for name in names}
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from fleet.models import Customer

        Customer(name="Dealer").save()
        for path in distinct.values():
            kind, result, why, count = verdict(path)
            files[kind, result] += 1
            channels[kind, result] += count
            print(path, kind, result, why, sep="\t", flush=True)
    for key, count in sorted(files.items()):
        print(f"{': '.join(key)}: {count} files, {channels[key]} channels")
    return any(result == WRONG for _, result in files)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
