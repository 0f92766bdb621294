import os
import re
import shutil
import subprocess
import sys

import pytest

from programming.families.esp.driver import layoutfile
from programming.simulators import models
from staff.models import Token
from tests.processes import ROOT


def example_in(page, language):
    return re.search(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)[1]


def test_the_api_pages_example_runs(workshop, example, admin_user, live_server):
    if not (shutil.which("curl") and shutil.which("jq")):
        pytest.skip("curl and jq are not installed")
    wire = workshop.cable(models.make("ESP504"))
    given = {"URL": live_server.url, "TOKEN": Token(user=admin_user).issue(), "DEVICE": wire.url}
    script = [
        "bash",
        "-euo",
        "pipefail",
        "-c",
        example_in("api.md", "sh") + example_in("api.md", "bash"),
    ]
    assert (
        subprocess.check_output(script, env=os.environ | given, text=True, timeout=120)
        == "current\n1\n"
    )


def test_the_layout_pages_example_is_a_layout():
    assert layoutfile.parse(example_in("layouts.md", "toml")).checksums[0].address == 0x300


def test_the_documented_production_set_up_passes_djangos_checks(installation):
    settings = {
        "FLEETPLUG_URL": "https://radios.example.com",
        "DJANGO_SETTINGS_MODULE": "fleetplug.settings",
        "DJANGO_ALLOW_ASYNC_UNSAFE": "",  # Only the tests set that.
    }
    command = [sys.executable, ROOT / "manage.py", "check", "--deploy", "--fail-level", "WARNING"]
    assert "no issues" in subprocess.check_output(
        command, env=installation.env | settings, text=True
    )
