"""The processor time of `fleetplug load`, for 2,000 configurations and 20,000 radios in YAML."""

import time
from itertools import count

import yaml

from benchmarks.measuring import row
from benchmarks.scale import fleet
from fleetplug.cli import installation


def fleet_file() -> bytes:
    data, serials = fleet(40_000), count()
    for customer in data["customers"]:
        for each in customer["configurations"]:
            each["radios"] = [
                {"serial": f"S-{next(serials):07}", "label": f"Truck {n}"} for n in range(10)
            ]
    return yaml.safe_dump(data, default_flow_style=None, sort_keys=False).encode()


def main() -> None:
    data = fleet_file()
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from fleet.fleetfile.load import load

        start = time.process_time()
        new = load(data, "fleet.yaml").new
        seconds = time.process_time() - start
    assert (new["configuration"], new["radio"]) == (2_000, 20_000)
    what = "`load` of 2,000 configurations and 20,000 radios"
    row(what, f"{seconds:.1f} s of processor time", "", "8 s", seconds <= 8)


if __name__ == "__main__":
    main()
