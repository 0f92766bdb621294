import pytest
from playwright.sync_api import expect

from fleet.models import Configuration, Radio
from programming import adoption
from tests.browser.steps import picture
from tests.real_radios import take_on


@pytest.mark.samples
def test_settings_are_ticked_from_a_model_radio(browser, chirp, sample):
    file = sample("Kenwood TK-8102")
    own = take_on(file).configuration
    model = file.replace(b"Example Radio", b"Another Radio")
    adoption.from_file(own.customer, model, "model.img", serial="M1")
    (page := browser).goto(own.get_absolute_url())
    page.get_by_role("link", name="Settings", exact=True).click()
    with page.expect_navigation():
        page.get_by_label("from a model radio").select_option(
            str(Radio.objects.get(serial="M1").pk), timeout=5000
        )
    page.get_by_label("Only where radios differ (1)").check()
    expect(page.locator("[data-words]:visible")).to_have_count(1)
    page.get_by_label("Message Line 2", exact=True).check()
    page.get_by_label("Only where radios differ").uncheck()
    page.get_by_label("Find a setting").fill("busy")
    page.get_by_label("Value of Busy Channel Lockout").select_option("True")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("2 radios will go out of date")
    picture(page, "settings")
    page.get_by_role("button", name="Save all the same").click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert Configuration.objects.get().settings == {
        "messages.line2": "Another Radio 555 0100",
        "each_channel.bcl": True,
    }
    assert Radio.objects.in_status("out-of-date").count() == 2
    expect(page.locator("details.group").first).to_contain_text("Managed settings 2 settings")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Nothing had changed")).to_be_visible()


@pytest.mark.samples
def test_own_values_are_typed_and_numbered_from_the_keyboard(browser, chirp, sample):
    own = take_on(sample("Kenwood TK-8102")).configuration
    Radio(configuration=own, serial="Z2").save()
    (page := browser).goto(f"/admin/configurations/{own.pk}/own-values/")

    def enter(label, text):
        page.get_by_label(label).fill(text)
        with page.expect_navigation():
            page.keyboard.press("Enter")

    enter("Setting to add as a column", "Message Line 1")
    page.get_by_label("Value 1 of Z2").fill("BUS 1")
    page.get_by_label("Setting to number").fill("messages.line1")
    enter("First value", "BUS 1")
    picture(page, "own-values")
    page.get_by_role("button", name="Save all the same").click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    enter("Value 1 of Z2", "BUS 9")
    assert [each.settings["messages.line1"] for each in own.radios.all()] == ["BUS 2", "BUS 9"]
    page.get_by_label("Setting to number").fill("messages.line1")
    enter("First value", "CAR 1")
    expect(page.get_by_text("no radio in service lacks a value")).to_be_visible()
    page.get_by_label("Setting to number").fill("messages.line1")
    page.get_by_label("Number all of them again").check()
    enter("First value", "BUS 9")
    assert [each.settings["messages.line1"] for each in own.radios.all()] == ["BUS 9", "BUS 10"]
