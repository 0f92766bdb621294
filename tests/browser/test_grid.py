from playwright.sync_api import expect

from fleet.models import Channel, Configuration, Mode, Radio
from tests.fleets import put


def analog(page, count):
    channels = [{"name": f"C{n}", "rx_mhz": f"{450 + n / 80:.4f}"} for n in range(1, count + 1)]
    modes = [{"number": n, "channel": f"C{n}"} for n in range(1, count + 1)]
    own = {"name": "Vans", "model": "Baofeng UV-5R", "modes": modes}
    put({"format": 1, "customers": [{"name": "A", "channels": channels, "configurations": [own]}]})
    page.goto(Configuration.objects.get().get_absolute_url())


def type_with_tabs(keys, text):
    for key in text:
        keys.press({"\t": "Tab", "\n": "Enter"}.get(key, key))


def paste(page, text):
    script = """text => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", text);
        const options = {clipboardData, bubbles: true, cancelable: true};
        document.activeElement.dispatchEvent(new ClipboardEvent("paste", options));
    }"""
    page.evaluate(script, text)


def saved(page, shown=None):
    page.keyboard.press("Control+s")
    if shown:
        expect(page.locator("#grid-news")).to_contain_text(shown)
        page.get_by_role("button", name="Save these changes").click()
    expect(page.locator("#grid-news")).to_contain_text("Saved.")
    return list(Mode.objects.all())


def test_ten_modes_with_priority_ids_from_the_keyboard(browser, draft):
    draft.groups += [{"name": f"G{n}", "site": "Hill", "home": 3, "id": 20 + n} for n in range(10)]
    draft.load()
    page, keys = browser, browser.keyboard
    page.goto("/admin/configurations/new/")
    expect(page.locator("#id_customer")).to_be_focused()
    type_with_tabs(keys, "Acme\tVans\tESP520\tTown\t ")
    expect(page.get_by_label("Name, row 1")).to_be_focused()
    for n in range(10):
        type_with_tabs(keys, "\n" * bool(n) + f"Van {n}\tG{n}\t\t\t\t\tBoss\t\t ")
    expect(page.locator("#used")).to_contain_text("10 of 20 used")
    keys.press("Control+s")
    page.wait_for_url("**/fleet/configuration/*/")
    assert [
        (x.number, x.name, x.talk_group.group_id, x.priority_1.name, x.priority_1_horn)
        for x in Mode.objects.filter(configuration__name="Vans")
    ] == [(n + 1, f"Van {n}", 20 + n, "Boss", True) for n in range(10)]


def test_the_limit_shows_before_it_bites(browser, draft):
    draft.configuration["model"] = "ESP504"
    draft.load()
    browser.goto(Configuration.objects.get().get_absolute_url())
    browser.fill("#how-many", "9")
    browser.get_by_role("button", name="Add", exact=True).click()
    expect(browser.locator("#used")).to_contain_text("4 of 4 used")


def test_a_hundred_channels_take_under_6000_px(browser):
    analog(browser, 100)
    expect(browser.get_by_label("Name, row 100")).to_have_value("C100")
    assert 3000 < browser.evaluate("document.documentElement.scrollHeight") < 6000


def test_rows_are_moved_filled_pasted_and_corrected(browser):
    analog(page := browser, 3)
    page.get_by_label("Name, row 1").click()
    page.keyboard.press("Alt+ArrowDown")
    page.locator(".handle").nth(2).drag_to(page.locator(".handle").first)
    assert [x.channel.name for x in saved(page)] == ["C3", "C2", "C1"]

    page.get_by_label("Receive tone, row 1").fill("100.0")
    page.keyboard.press("Control+d")
    page.get_by_role("button", name="Add", exact=True).click()
    paste(page, "Gate\t464.5\t\t+5\r\n<i>Dock\t464.55\t999\tNone\r\n")
    page.keyboard.press("Control+s")
    expect(page.get_by_label("Receive tone, row 5")).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_label("Receive tone, row 5")).to_be_focused()
    page.keyboard.type("D023N")
    assert [(x.channel.name, x.channel.rx_tone, x.channel.sent_hz) for x in saved(page, "→ 100.0")][
        2:
    ] == [
        ("C1", "100.0", 450_012_500),
        ("Gate", "", 469_500_000),
        ("<i>Dock", "D023N", 0),
    ]


def test_it_asks_before_edits_are_thrown_away(browser):
    analog(page := browser, 1)
    page.get_by_label("Name, row 1").press_sequentially("x")
    with page.expect_event("dialog") as asked:
        page.evaluate("setTimeout(() => location.assign('/admin/'))")
    assert asked.value.type == "beforeunload"
    asked.value.dismiss()


def signals(modes):
    return [(x.channel.name, x.channel.rx_hz, x.channel.sent_hz, x.channel.rx_tone) for x in modes]


def test_a_pasted_channel_keeps_nothing_of_the_one_that_it_replaces(browser):
    analog(page := browser, 2)
    Channel.objects.update(tx_hz=455_000_000, rx_tone="100.0")
    page.reload()
    page.get_by_label("Name, row 1").click()
    paste(page, "Band, 452.1000")
    page.get_by_label("Name, row 2").click()
    paste(page, "C2\t452.2")
    assert signals(saved(page, "transmit frequency: 455.0000 →")) == [
        ("Band", 452_100_000, 452_100_000, ""),
        ("C2", 452_200_000, 452_200_000, ""),
    ]


def test_a_pasted_name_that_is_in_use_overwrites_no_channel(browser):
    analog(page := browser, 2)
    page.get_by_label("Name, row 2").click()
    paste(page, "C1\t464.5\n")
    expect(page.get_by_label("Receive (MHz), row 1")).to_have_value("450.0125")
    page.keyboard.press("Control+s")
    expect(page.get_by_label("Name, row 2")).to_have_attribute("aria-invalid", "true")
    paste(page, "C1\t450.0125\n")
    assert [x.channel.name for x in saved(page)] == ["C1", "C1"]


def test_a_pasted_header_says_which_column_is_which(browser):
    analog(page := browser, 1)
    page.get_by_label("Name, row 1").click()
    paste(page, "TX Freq\tName\tRX Freq\tRX Tone\tOwner\n466.2\tTower\t461.2\t127.3\tCity\n")
    expect(page.locator("#grid-news")).to_contain_text("Owner was left out")
    assert signals(saved(page)) == [("Tower", 461_200_000, 466_200_000, "127.3")]


def test_a_row_that_shares_its_channel_says_so_and_can_be_separated(browser):
    analog(page := browser, 2)
    Mode.objects.update(channel=Channel.objects.get(name="C1"))
    page.reload()
    page.get_by_label("Receive (MHz), row 1").focus()
    expect(page.locator("#grid-sharers")).to_have_text("Row 1 shares its channel with channel 2.")
    page.get_by_role("button", name="Separate").last.click()
    page.get_by_label("Receive tone, row 2").fill("67.0")
    assert [(x.display, x.channel.rx_tone) for x in saved(page)] == [("C1", ""), ("C1", "67.0")]


def test_two_tabs_that_each_add_a_row_keep_both(browser):
    analog(first := browser, 1)
    (second := first.context.new_page()).goto(first.url)
    for page, name in ((first, "Gate"), (second, "Dock")):
        page.get_by_role("button", name="Add", exact=True).click()
        paste(page, f"{name}\t464.5\n")
    saved(first)
    second.keyboard.press("Control+s")
    expect(second.locator("#grid-news")).to_contain_text("is taken")
    second.get_by_role("button", name="Close gaps").click()
    assert {x.channel.name for x in saved(second)} == {"C1", "Gate", "Dock"}


def test_the_radios_statuses_follow_a_save(browser):
    analog(page := browser, 1)
    own = Configuration.objects.get()
    Radio(configuration=own, serial="S1").save()
    Radio.objects.update(written_digest=own.digest)
    page.reload()
    expect(page.locator("#statuses")).to_contain_text("1 current")
    page.get_by_label("Receive tone, row 1").fill("67.0")
    page.keyboard.press("Control+s")
    page.get_by_role("button", name="Save these changes").click()
    expect(page.locator("#statuses")).to_contain_text("1 out of date")


def test_no_row_takes_the_number_of_a_channel_that_is_left_alone_unasked(browser):
    analog(page := browser, 3)
    Mode.objects.filter(number=3).update(number=6)
    Configuration.objects.update(keep="3")
    page.reload()
    page.get_by_role("button", name="Close gaps").click()
    assert [each.number for each in saved(page)] == [1, 2, 4]
    page.get_by_label("Insert a row above row 2").click()
    paste(page, "Gate\t464.5\n")
    assert [(x.number, x.channel.name) for x in saved(page)] == list(
        zip((1, 2, 4, 5), ("C1", "Gate", "C2", "C3"), strict=True)
    )
    page.get_by_label("No., row 3").fill("3")
    page.keyboard.press("Control+s")
    expect(page.locator("#grid-news")).to_contain_text("Channel 3 was to stay as each radio has it")


def test_different_values_pasted_over_rows_with_one_channel_are_all_kept(browser):
    analog(page := browser, 2)
    Mode.objects.update(channel=Channel.objects.get(name="C1"))
    page.reload()
    expect(page.get_by_role("button", name="Separate").first).to_be_in_viewport()
    page.get_by_label("Receive (MHz), row 1").click()
    paste(page, "452.1\n452.2\n")
    assert [x.channel.rx_hz for x in saved(page, "→ 452.1000")] == [452_100_000, 452_200_000]


def test_a_row_is_inserted_and_the_grid_fits_1280_px(browser, chirp):
    (page := browser).set_viewport_size({"width": 1280, "height": 800})
    analog(page, 4)
    page.get_by_label("Remove row 3").click()
    page.get_by_label("Insert a row above row 2").click()
    type_with_tabs(page.keyboard, "New\t464.55")
    assert [(x.number, x.channel.name) for x in saved(page)] == [
        (1, "C1"),
        (2, "New"),
        (3, "C2"),
        (4, "C4"),
    ]
    assert page.locator("#grid > .scroll").evaluate("x => x.scrollWidth - x.clientWidth") == 0
    page.keyboard.press("Control+s")
    expect(page.locator("#grid-news")).to_contain_text("Nothing had changed")
