"""A configuration of 1,000 channels, in Chromium: opening it, and saving one change."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.measuring import row, started, timed

CHANNELS = range(1, 1001)
_LOG_IN = """
from django.test import Client
from staff.models import User
client = Client()
client.force_login(User.objects.create_superuser("timed"))
for name, cookie in client.cookies.items():
    print(name, cookie.value)
"""


def fleet() -> str:
    channels = [{"name": f"C{n}", "rx_mhz": f"{450 + n / 80:.4f}"} for n in CHANNELS]
    modes = [{"number": n, "channel": f"C{n}"} for n in CHANNELS]
    vans = {"name": "Vans", "model": "Yaesu FT-60", "modes": modes, "radios": [{"serial": "V1"}]}
    customer = {"name": "Acme", "channels": channels, "configurations": [vans]}
    return json.dumps({"format": 1, "customers": [customer]})


def _round(page: Page, address: str, number: int) -> tuple[float, float]:
    def load() -> None:
        page.goto(address)
        page.wait_for_selector('[aria-label="Receive tone, row 5"]')

    def save() -> None:
        page.keyboard.press("Control+s")
        page.click("#grid-news button")  # It first lists what the change reaches.
        page.wait_for_function("document.querySelector('#grid-news .good')")

    opening = timed(load)
    page.fill('[aria-label="Power, row 5"]', ("high", "low")[number % 2])
    return opening, timed(save)


def main() -> None:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        os.environ.update(FLEETPLUG_DATA=str(folder), DATABASE_URL="", REDIS_URL="")
        (folder / "fleet.json").write_text(fleet())
        started(stack, "load", folder / "fleet.json").read()
        shell = [sys.executable, "manage.py", "shell", "--verbosity=0", "-c", _LOG_IN]
        name, value = subprocess.check_output(shell, text=True).split()
        (address,) = re.findall(r"http\S+", started(stack, "serve", "--port", 0).readline())
        chromium = stack.enter_context(sync_playwright()).chromium
        page = chromium.launch(executable_path=shutil.which("chromium")).new_page()
        page.context.add_cookies([{"name": name, "value": value, "url": address}])
        rounds = [_round(page, f"{address}admin/fleet/configuration/1/", n) for n in range(5)]
    opening, saving = map(median, zip(*rounds, strict=True))
    what = "A configuration of 1,000 channels, in Chromium"
    measured = f"{opening:.2f} s to open, {saving:.2f} s to save"
    row(what, measured, "", "1 s each", max(opening, saving) <= 1)


if __name__ == "__main__":
    main()
