from playwright.sync_api import expect

from programming.families.esp.driver import console
from programming.models import Job
from tests.workshop import finished


def test_ptt_asks_first_and_is_released_when_the_page_goes_away(browser, workshop, monkeypatch):
    monkeypatch.setattr(console, "PTT_S", 999)
    page, wire = browser, workshop.cable()
    port = workshop.port(wire)
    page.goto("/admin/console/")
    page.select_option("#id_port", str(port.pk))
    page.get_by_role("button", name="Open the console").click()
    expect(page.locator("#state")).to_contain_text("Receive")
    page.get_by_label("Transmit ID").fill("42")
    page.keyboard.press("Enter")
    expect(page.locator("#state")).to_contain_text("Transmit ID 42")
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Transmit", exact=True).click()
    expect(page.locator("#state")).to_contain_text("talking")
    page.goto("/admin/")
    finished(Job.objects.get())
    assert (wire.device.ram[0xC1], wire.device.ram[0xDB]) == (0, 0)
