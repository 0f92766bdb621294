import threading

from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from dispatch.codec import Signaling
from dispatch.link import Link, board_for
from dispatch.simulator import Modem
from tests.browser.steps import picture


def test_a_truck_changes_status_raises_an_emergency_and_acknowledges_a_message(
    browser, cables, stack
):
    page, modem = browser, Modem("msk")
    link = Link(board_for("Main", Signaling.MSK), cables.cable(modem).url, lambda heard: None)
    (thread := threading.Thread(target=link.run)).start()
    stack.callback(thread.join)
    stack.callback(link.stopped.set)
    page.add_init_script(
        """window.tones = [];
        const start = OscillatorNode.prototype.start;
        OscillatorNode.prototype.start = function (at) {
            tones.push(this.frequency.value);
            start.call(this, at);
        };"""
    )
    page.goto("/admin/board/")
    page.get_by_role("button", name="Sound is off").click()
    for status, tag in ((2, "Loading"), (4, "At job")):
        modem.report(101, status=status)
        expect(page.locator("#rows tr", has_text="101")).to_contain_text(tag)
    assert set(page.evaluate("tones")) == {880}

    modem.report(101, "emergency")
    page.wait_for_function("tones.filter(hertz => hertz === 1200).length > 1")
    expect(page.locator("#alerts")).to_contain_text("EMERGENCY: 101")
    page.locator("#rows").get_by_role("button", name="101").click()
    page.fill("#id_text", "Help is <b>coming")
    page.get_by_role("button", name="Send").click()
    expect(page.locator("#calls tr", has_text="Help is <b>coming")).to_contain_text("Acknowledged")
    assert modem.displays[101].strip() == "Help is <b>coming"

    page.select_option("#id_kind", "gps")
    page.get_by_role("button", name="Send").click()
    expect(page.locator("#alerts")).to_contain_text("47.53335")
    expect(page.locator("#plot circle")).to_have_count(1)
    picture(page, "dispatch")
    page.get_by_role("button", name="Clear the row At job").click()
    expect(page.locator("#rows")).not_to_contain_text("101")
    page.get_by_role("button", name="Clear the emergency").click()
    expect(page.locator("#alerts")).not_to_contain_text("EMERGENCY")


def test_an_emergency_stays_in_view_on_a_long_board(browser):
    board = board_for("Main", Signaling.MSK)
    board.vehicles.create(number=7, emergency_at=timezone.now())
    browser.set_viewport_size({"width": 400, "height": 500})
    browser.goto(reverse("board"))
    browser.get_by_role("button", name="Download as CSV").scroll_into_view_if_needed()
    expect(browser.get_by_text("EMERGENCY:")).to_be_in_viewport(ratio=1)
