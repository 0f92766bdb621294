from playwright.sync_api import expect

from programming.simulators import models
from tests.fleets import status, with_radios


def test_three_radios_on_one_port_from_the_keyboard_alone(browser, workshop):
    with_radios(3)
    page, wire = browser, workshop.cable()
    port = workshop.port(wire)
    card = page.locator(f"#port-{port.pk}")

    def scan(text):
        page.keyboard.type(f"{text}\n")

    page.goto("/admin/program/")
    expect(page.get_by_role("button", name="Start job")).to_be_focused()
    page.keyboard.press("Enter")
    page.wait_for_url("**/bench/*/")
    expect(page.get_by_placeholder("Serial", exact=True)).to_be_focused()
    scan("R9")
    expect(page.get_by_text("There is no radio with this serial")).to_be_visible()
    scan("R1")
    expect(card).to_contain_text("Programmed R1")

    page.evaluate("document.activeElement.blur()")
    scan("r2")
    expect(card).to_contain_text("R1, seems to be still on the cable")
    wire.device = second = models.make("ESP520", 22)
    scan("R2")
    expect(card).to_contain_text("Programmed R2")

    wire.device = models.make("ESP520", image=bytes(second.memory))  # A perfect twin.
    scan("R3")
    expect(card).to_contain_text("type yes")
    scan("yes")
    expect(card).to_contain_text("Unchanged R3")
    expect(page.locator("#done")).to_have_text("3")
    assert [status(f"R{n}") for n in (1, 2, 3)] == ["current"] * 3
