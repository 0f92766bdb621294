"""Chromium's own Web Serial, on a pseudo-terminal that it is made to take for its only port."""

import json
import shutil
import subprocess

import pytest
from playwright.sync_api import expect

from programming.models import Port
from programming.simulators import models
from programming.simulators.wire import PtyWire
from tests import lent
from tests.browser.steps import picture
from tests.dmr import D878, Harbor
from tests.fleets import Buses, status
from tests.workshop import until


def launcher(folder, terminal, origin):
    """It starts Chromium with a /sys, a list of drivers and policies of its own."""
    (device := folder / "sys/devices/cable/tty/ttyACM0").mkdir(parents=True)
    for each in ("sys/bus", "sys/class/tty", "etc/policies/managed"):
        (folder / each).mkdir(parents=True)
    (device / "uevent").write_text(
        f"MAJOR=166\nMINOR=0\nDEVNAME={terminal.removeprefix('/dev/')}\n"
    )
    (device / "subsystem").symlink_to("../../../../class/tty")
    (folder / "sys/class/tty/ttyACM0").symlink_to("../../devices/cable/tty/ttyACM0")
    (folder / "drivers").write_text("acm /dev/ttyACM 166 0-255 serial\n")
    policy = json.dumps({"SerialAllowAllPortsForUrls": [origin]})
    (folder / "etc/policies/managed/serial.json").write_text(policy)
    mounts = {"sys": "/sys", "drivers": "/proc/tty/drivers", "etc": "/etc/chromium"}
    steps = " && ".join(f"mount --bind {folder / x} {over}" for x, over in mounts.items())
    (script := folder / "chromium").write_text(
        "#!/bin/sh\nexport SYSTEMD_DEVICE_VERIFY_SYSFS=0\n"
        f'exec unshare -m sh -c \'{steps} && exec {shutil.which("chromium")} "$@"\' sh "$@"\n'
    )
    script.chmod(0o755)
    return script


@pytest.fixture
def origin(workshop, stack, settings):
    settings.ALLOWED_HOSTS, settings.ON_LOOPBACK = ["127.0.0.1"], False
    return f"http://127.0.0.1:{stack.enter_context(lent.server())}"


def bench(browser, origin):
    page = browser.new_page(base_url=origin, viewport={"width": 1280, "height": 800})
    page.goto("/admin/bench/")
    page.fill("[name=username]", "admin")
    page.fill("[name=password]", "a password")
    page.keyboard.press("Enter")
    page.wait_for_url("/admin/bench/")
    return page


def result(page):
    expect(page.get_by_role("link", name="Report")).to_be_visible(timeout=120_000)
    return page.inner_text(".bench")


def test_a_chirp_radio_and_an_anytone_are_programmed_through_a_tab(
    chirp, chromium, origin, workshop, admin_user, tmp_path, stack
):
    if not shutil.which("chromium") or subprocess.run(["unshare", "-m", "true"]).returncode:
        pytest.skip("Chromium cannot be given a mount namespace")
    (buses := Buses()).load()
    serial = buses.supervisors["radios"][0]["serial"]
    Harbor().load()
    wire = workshop.cable(models.make(buses.supervisors["model"], 1), kind=PtyWire)
    browser = chromium.browser_type.launch(executable_path=launcher(tmp_path, wire.url, origin))
    stack.callback(browser.close)
    page, trouble, warnings = bench(browser, origin), [], []
    page.on("pageerror", trouble.append)
    page.get_by_role("button", name="Use a cable on this computer").click()
    (field := page.get_by_label("Serial on Cable 1, lent by admin")).fill(serial)
    field.press("Enter")
    assert "Written and verified" in result(page)
    picture(page, "lent")

    wire.device = radio = models.make(D878, 1)
    page.wait_for_timeout(1100)  # Until it no longer warns.
    page.reload()  # It is remembered.
    field.fill("R1")
    field.press("Enter")
    expect(page.get_by_text("a radio that you can spare")).to_be_visible(timeout=90_000)
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.dismiss()))
    page.evaluate("setTimeout(() => location.reload())")
    until(lambda: page.wait_for_timeout(100) or warnings)
    field.press("Enter")
    assert "Written and verified" in result(page)
    assert (status(serial), status("R1"), radio.forbidden) == ("current", "current", [])
    assert radio.peek(0x02580000, 4).hex() == "00001001"
    assert (warnings, trouble) == (["beforeunload"], [])

    page.get_by_role("button", name="Stop using this cable").click()
    until(lambda: page.wait_for_timeout(100) or not Port.objects.get().listed)


def test_without_https_the_page_says_why_and_shows_the_other_way(
    chromium, origin, admin_user, settings, stack
):
    settings.ALLOWED_HOSTS = ["shop.test"]
    rule = "--host-resolver-rules=MAP shop.test 127.0.0.1"
    browser = chromium.browser_type.launch(executable_path=shutil.which("chromium"), args=[rule])
    stack.callback(browser.close)
    page = bench(browser, origin := origin.replace("127.0.0.1", "shop.test"))
    page.get_by_role("button", name="Use a cable on this computer").click()
    expect(page.get_by_text("the page is not on HTTPS")).to_be_visible()
    expect(page.get_by_text(f"fleetplug cable {origin} --token")).to_be_visible()
