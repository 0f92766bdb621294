"""Run by the interpreter that Fleetplug was installed into: the demo works, and has its styles."""

import re
import subprocess
import sys
from pathlib import Path
from urllib.request import urlopen

command = [Path(sys.executable).with_name("fleetplug"), "demo", "--port", "0"]
with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as demo:
    try:
        said = ""
        while not (address := re.search(r"Fleetplug is at (\S+)", said)):
            line = demo.stdout.readline()
            assert line, said
            said += line
        assert re.search(r"\b(\d+) of \1 radios were programmed", said), said
        assets = re.findall(r'"/(static/[^"]+)"', urlopen(address[1]).read().decode())
        assert "static/fleetplug/fleetplug.css" in assets
        assert all(urlopen(address[1] + asset).read() for asset in assets)
    finally:
        demo.terminate()
