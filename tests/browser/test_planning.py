from playwright.sync_api import expect

from fleet.models import TalkGroup
from records.models import StoredFinding
from sites.models import Repeater, Site
from tests.browser.steps import add, pick, picture, save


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
    second = Repeater.objects.order_by("number")[1]
    assert TalkGroup.objects.get(name="Boss").address == f"Hill, home {second.number}, ID 77"


def test_a_second_group_is_led_through_to_signed_off_repeaters(browser, workshop, draft):
    draft.repeaters[2]["installed"] = True
    draft.repeaters[0] |= {"controller": "Zetron 49", "sync_master": True}
    draft.site |= {"call_sign": "WPAB123", "call_validator": True}
    draft.load()
    page, wire = browser, workshop.cable()
    assert workshop.run(wire).state == "programmed"

    def press(name, role="button"):
        page.get_by_role(role, name=name, exact=True).click()

    page.goto(f"/admin/planning/sites/{Site.objects.get().pk}/")
    press("Grow the site", "link")
    press("Add a group", "link")
    page.select_option("#id_channels", "7")
    press("Work it out")
    press("Save")
    expect(page.get_by_role("heading", name="Reprogram the radios")).to_contain_text("1 left")
    picture(page, "grow")
    press("They are on the air")
    expect(page.get_by_text("1 radio would lose the calls")).to_be_visible()
    growing = page.url
    press("Program them", "link")
    page.get_by_label("Port of R1").select_option(index=1)
    press("Start job")
    expect(page.get_by_text("Written and verified")).to_be_visible()
    page.goto(growing)
    press("They are on the air")
    press("Open the worksheets", "link")
    picture(page, "repeaters")
    for repeater in Repeater.objects.all():
        press(f"Sign off repeater {repeater.number}")
        expect(page.get_by_text(f"Repeater {repeater.number} is signed off")).to_be_visible()
    assert Repeater.objects.filter(installed=True).count() == 8
    assert list(StoredFinding.objects.all()) == []
