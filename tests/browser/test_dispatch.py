import threading

from playwright.sync_api import expect

from dispatch.codec import Signaling
from dispatch.link import Link, board_for
from dispatch.simulator import Modem


def test_a_truck_changes_status_raises_an_emergency_and_acknowledges_a_message(
    browser, cables, stack
):
    page, modem = browser, Modem("msk")
    link = Link(board_for("Main", Signaling.MSK), cables.cable(modem).url, lambda heard: None)
    (thread := threading.Thread(target=link.run)).start()
    stack.callback(thread.join)
    stack.callback(link.stopped.set)
    page.goto("/admin/board/")
    for status, tag in ((2, "Loading"), (4, "At job")):
        modem.report(101, status=status)
        expect(page.locator("#rows tr", has_text="101")).to_contain_text(tag)

    modem.report(101, "emergency")
    expect(page.locator("#alerts")).to_contain_text("EMERGENCY: 101")
    page.locator("#rows").get_by_role("button", name="101").click()
    page.fill("#id_text", "Help is <b>coming")
    page.get_by_role("button", name="Send").click()
    expect(page.locator("#calls tr", has_text="Help is <b>coming")).to_contain_text("Acknowledged")
    assert modem.displays[101].strip() == "Help is <b>coming"

    page.select_option("#id_kind", "gps")
    page.get_by_role("button", name="Send").click()
    expect(page.locator("#alerts")).to_contain_text("47.53335")
    page.get_by_role("button", name="Clear the emergency").click()
    expect(page.locator("#alerts")).not_to_contain_text("EMERGENCY")
