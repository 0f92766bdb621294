from playwright.sync_api import expect

from programming.simulators import models
from programming.simulators.wire import PtyWire
from tests import chirp_archive
from tests.browser.steps import Effort, picture
from tests.processes import ROOT, Installation, line_with

# No system lists a pseudo-terminal, so this stands in for its list of ports.
PORT_LIST = """
import pathlib
from serial.tools import list_ports, list_ports_common

def comports():
    plugged = pathlib.Path(__file__).with_name("plugged").read_text()
    return [list_ports_common.ListPortInfo(each) for each in plugged.split()]

list_ports.comports = comports
"""


def test_from_an_empty_folder_with_no_chirp_to_a_programmed_radio_in_twenty_clicks(
    chromium, installed_chirp, cables, stack, tmp_path
):
    download = chirp_archive.make(installed_chirp[0].python, tmp_path / "chirp.whl")
    (channels := tmp_path / "list.csv").write_text("Name,Frequency\nYard,464.55\n")
    (hooks := tmp_path / "hooks").mkdir()
    (hooks / "sitecustomize.py").write_text(PORT_LIST)
    (hooks / "plugged").touch()
    env = {"FLEETPLUG_CHIRP_PYTHON": "", "PYTHONPATH": f"{ROOT}:{hooks}"}
    server = Installation(tmp_path / "new", stack, migrated=False, **env).start(
        "serve", "--port", 0
    )
    password = line_with(server, "password").split()[-1]
    page = stack.enter_context(chromium.new_context()).new_page()
    page.goto(line_with(server, "Fleetplug is at").split()[3])
    user = Effort(page)
    page.fill("[name=username]", "admin")
    page.fill("[name=password]", password)
    page.keyboard.press("Enter")

    user.press("Analog radios, such as Kenwood, Baofeng or Icom", "checkbox")
    user.press("Continue")
    expect(page.get_by_role("link", name="CHIRP's download page")).to_be_visible()
    picture(page, "first-start")
    user.choose("[name=file]", download)
    page.set_default_timeout(120_000)
    user.press("Install CHIRP")
    expect(page.get_by_text("CHIRP is installed")).to_be_visible(timeout=120_000)
    page.set_default_timeout(30_000)
    user.press("Import a customer's channel list", "link")
    user.choose("[name=file]", channels)
    user.fill("Or a new customer", "Acme")
    user.press("Preview")
    user.press("Import")
    user.fill("Model", "Baofeng BF-888")
    user.fill("Serials", "B1")
    user.press("Add radios")
    user.press("Scan them at the bench", "link")
    user.press("Add your cable", "link")
    expect(page.get_by_text("Plug the cable in now")).to_be_visible()
    wire = cables.cable(radio := models.make("Baofeng BF-888", 1), kind=PtyWire)
    (hooks / "plugged").write_text(wire.url)
    expect(page.get_by_text("A cable has just appeared")).to_be_visible()
    picture(page, "cable")
    user.press("Use this cable")
    user.press("Test")
    expect(page.get_by_text("The cable works")).to_be_visible(timeout=120_000)
    assert radio.writes == 0
    user.press("Scan radios at the bench", "link")
    expect(page.get_by_placeholder("Serial", exact=True)).to_be_focused()
    page.keyboard.type("B1\n")
    expect(page.locator(".bench")).to_contain_text("Programmed B1", timeout=120_000)
    assert bytes.fromhex("00504546") in radio.memory  # 464.55000, in the radio's reversed BCD.
    assert user.clicks <= 20
