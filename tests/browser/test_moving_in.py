import pytest
from playwright.sync_api import expect

from fleet.models import Channel, ListedModel, Radio
from tests import shop_folder
from tests.browser.steps import Effort, picture

KNOWN = [
    "Kenwood TK-8102",
    "Baofeng BF-888",
    "TK-8180",
    "Kenwood TK-760G",
    "Baofeng UV-5R",
    "AT-D878UV",
]
UNKNOWN = ["Motorola XPR 3500e", "Motorola CP200d", "Hytera PD602", "Kenwood NX-1300"]


@pytest.mark.samples
def test_a_shop_moves_in_in_25_clicks_and_finds_who_needs_a_new_frequency(
    chirp, browser, samples, tmp_path
):
    shop_folder.shop(chirp.python, samples, tmp_path / "shop", customers=6)
    rows = (
        f"S{n},Customer "
        f"{n // 50 + 1},{[*KNOWN, *UNKNOWN][n % 10]},{'Pool' if n == 299 else 'Active'},T-{n}"
        for n in range(300)
    )
    (sheet := tmp_path / "stock.csv").write_text(
        "\n".join(["Serial,Customer,Model,Status,Asset tag", *rows])
    )
    page, hand = browser, Effort(browser)
    page.set_viewport_size({"width": 1280, "height": 900})
    hand.clicks += 1
    page.goto("/admin/adopt/")
    hand.choose("#folder", tmp_path / "shop")
    picture(page, "adopt")
    hand.press("Read the images")
    expect(page.get_by_text("60 radios can be taken on")).to_be_visible(timeout=100_000)
    hand.clicks += 1
    page.get_by_label("Have C1R05 follow the others").check()
    picture(page, "folder")
    hand.press("Take them on")
    expect(page.get_by_text("60 radios were taken on")).to_be_visible(timeout=100_000)
    hand.press("Import your inventory", "link")
    hand.choose("#id_file", sheet)
    hand.press("Preview")
    hand.clicks += 1
    page.get_by_label("The status “Pool” means").select_option(label="Spare")
    hand.press("Preview again")
    picture(page, "inventory")
    hand.press("Import")
    expect(page.get_by_text("Imported: 300 new")).to_be_visible(timeout=60_000)
    assert (hand.clicks <= 25, Radio.objects.count(), ListedModel.objects.count()) == (True, 360, 4)
    assert Radio.objects.get(serial="S7").fields == {"Asset tag": "T-7"}

    gate = Channel.objects.get(customer__name="Customer 2", name="GATE")
    page.goto(f"/admin/fleet/channel/{gate.pk}/change/")
    page.fill("#id_rx_hz", "462.1")
    page.click("[name=_save]")
    expect(page.get_by_text("10 radios").first).to_be_visible()
    page.click("[name=_save]")
    expect(page.get_by_role("link", name="10 out of date")).to_be_visible()
    expect(page.get_by_role("link", name="50 never programmed")).to_be_visible()
    hand.press("Radios that should have it", "link")
    expect(page.get_by_role("heading", name="60 results")).to_be_visible()
