import json
import re
from urllib.request import urlopen

from tests.fleets import EXAMPLE
from tests.processes import Installation, line_with


def test_the_demo_programs_its_fleet_and_serves_it(stack, tmp_path):
    demo = Installation(tmp_path / "data", stack, migrated=False).start("demo", "--port", 0)
    done, total = re.findall(r"\d+", line_with(demo, "were programmed and verified"))
    assert int(done) == int(total) >= 20
    address = re.search(r"http\S+", line_with(demo, "Fleetplug is at"))[0]
    page = urlopen(address).read().decode()
    assert 'name="password"' in page
    for asset in re.findall(r'"/(static/[^"]+)"', page):
        assert urlopen(address + asset).status == 200
    demo.terminate()
    assert demo.wait() == 0
    assert not (tmp_path / "data").exists()


def test_a_new_installation_programs_radios_in_another_process(stack, tmp_path):
    installation = Installation(tmp_path / "data", stack, migrated=False)
    simulator = installation.start("simulate", "ESP504", "--count", 2, "--baud", 0)
    one, two = (line_with(simulator, "socket://") for _ in range(2))
    installation.run("load", EXAMPLE)
    run = installation.run("program", f"504-1003={one}", f"520-1001={two}", "--json", code=1)
    assert [row["state"] for row in json.loads(run.stdout)] == ["programmed", "refused"]


def test_a_data_folder_that_cannot_be_made_is_explained(installation, tmp_path):
    (tmp_path / "data").write_text("a file")
    assert "FLEETPLUG_DATA" in installation.run("status", code=1).stderr
