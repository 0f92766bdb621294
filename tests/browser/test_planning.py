from playwright.sync_api import expect

from fleet.models import TalkGroup
from tests.browser.steps import add, pick, save


def test_from_an_empty_database_to_a_numbered_site_and_a_customer_with_ids(browser):
    page = browser
    page.get_by_role("link", name="Plan a site").click()
    page.select_option("#id_channels", "2")
    page.fill("#id_name", "Hill")
    page.get_by_role("button", name="Work it out").click()
    expect(page.get_by_text("220.1575")).to_be_visible()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Station ID")).to_be_visible()

    add(page, "fleet/customer", name="Acme")
    save(page)
    page.get_by_role("link", name="ID index").click()
    page.select_option("#id_customer", label="Acme")
    page.fill("#id_name", "Van")
    page.fill("#id_count", "3")
    page.get_by_role("button", name="Make the talk groups").click()
    expect(page.locator(".ids .held")).to_have_count(3)

    page.locator(".ids").nth(1).get_by_text("77", exact=True).click()
    pick(page, "customer", "Acme")
    page.fill("#id_name", "Boss")
    save(page)
    assert TalkGroup.objects.get(name="Boss").address == "Hill, home 5, ID 77"
