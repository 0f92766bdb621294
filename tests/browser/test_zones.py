from playwright.sync_api import expect

from fleet.models import ChannelPlan
from tests.browser.steps import picture
from tests.browser.test_grid import type_with_tabs
from tests.hotel import Hotel, list_models, places


def test_zones_are_folded_renamed_moved_and_added_in_the_grid(browser):
    list_models()
    Hotel("Acme Zoned", "Acme Flat").load()
    (page := browser).goto(ChannelPlan.objects.get().get_absolute_url())

    def press(name):
        page.get_by_role("button", name=name, exact=True).click()

    press("Show or hide the zone Guards")
    expect(page.get_by_label("Name, row 1")).to_be_hidden()
    page.get_by_label("Name of zone 2").fill("Lobby")
    press("Add a channel to the zone Front desk")  # It has its new name once it is left.
    type_with_tabs(page.keyboard, "Valet\t464.6")
    press("Move up the zone Lobby")
    press("Add a zone")
    type_with_tabs(page.keyboard, "Spa\nPool\t")
    page.get_by_label("Name, row 6").click()
    page.keyboard.press("Alt+ArrowDown")
    page.keyboard.press("Control+s")
    news = page.locator("#grid-news")
    expect(news).to_contain_text("gets 4 zones: Lobby (2 channels), Guards (2 channels)")
    expect(news).to_contain_text("has no zones, and gets one list of 5 channels")
    picture(page, "zones")
    press("Save these changes")
    expect(news).to_contain_text("Saved.")
    assert places("Acme Zoned") == [
        *("1:1 Shuttle", "1:2 Valet", "2:1 Security", "2:2 Direct"),
        *("3:1 Pool", "4:1 Direct", "4:2 Pool"),
    ]
    expect(page.locator("#followers")).to_contain_text("gets 4 zones")
