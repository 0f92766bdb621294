from playwright.sync_api import expect

from tests.browser.steps import add, save


def test_from_an_empty_database_to_a_programmed_radio_that_goes_out_of_date(browser, workshop):
    page, wire = browser, workshop.cable()
    add(page, "sites/site", name="Hill")
    for row, (number, channel) in enumerate([("3", "2"), ("7", "32")]):
        page.fill(f"#id_repeaters-{row}-number", number)
        page.fill(f"#id_repeaters-{row}-channel", channel)
    save(page)
    add(page, "sites/coveragearea", {"sites": "Hill"}, name="Town")
    save(page)
    add(page, "fleet/customer", name="Acme")
    save(page)
    add(
        page,
        "fleet/talkgroup",
        {"customer": "Acme", "home": "Hill, repeater 7"},
        name="All",
        group_id="10",
    )
    save(page)
    add(page, "fleet/configuration", name="Trucks", model="ESP520")
    page.select_option("#id_customer", label="Acme")
    page.select_option("#id_coverage_area", label="Town")
    page.get_by_role("button", name="Next").click()
    page.select_option("[name=talk_group]", label="All (Hill, home 7, ID 10)")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("link", name="Add radios")).to_be_visible()
    add(page, "fleet/radio", {"configuration": "Trucks"}, serial="520-1")
    save(page)
    add(page, "programming/port", name="Cable 1", url=wire.url)
    save(page)

    page.goto("/admin/fleet/radio/")
    page.check(".action-select")
    page.select_option("[name=action]", "program")
    page.click("[name=index]")
    page.get_by_label("Port of 520-1").select_option(label="Cable 1")
    page.get_by_role("button", name="Start job").click()
    expect(page.get_by_text("Written and verified")).to_be_visible()
    assert wire.device.memory[0x108] == 10
    page.get_by_role("link", name="520-1", exact=True).click()
    expect(page.locator("#status")).to_have_text("Current")
    radio = page.url

    page.goto("/admin/fleet/talkgroup/")
    page.get_by_role("link", name="All", exact=True).click()
    page.get_by_role("link", name="Edit", exact=True).click()
    page.fill("#id_group_id", "11")
    page.click("[name=_save]")
    expect(page.get_by_role("alert")).to_contain_text("1 radio of Acme will go out of date")
    page.get_by_role("button", name="Save and outdate").click()
    expect(page.get_by_text("successfully")).to_be_visible()
    page.goto(radio)
    expect(page.locator("#status")).to_have_text("Out of date")
