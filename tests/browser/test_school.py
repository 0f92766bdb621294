from playwright.sync_api import expect

from fleet.models import Radio
from programming.simulators import models
from tests.browser.steps import Effort, picture

NAMES = ["Dispatch", "Route A", "Route B", "Yard", "Office", "Nurse", "Gym", "Kitchen"]
NAMES += ["Grounds", "Security", "Events", "Library", "Stadium", "Parking", "Spare 1", "Spare 2"]
HEADER = "Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,cToneFreq,DtcsCode,DtcsPolarity,Mode"


def test_a_schools_job_takes_at_most_ten_pages_and_thirty_clicks(
    browser, workshop, chirp, tmp_path
):
    rows = [
        f"{n},{name},{461.0125 + n * 0.025:.4f},{'+' * (n < 4)},5.0,TSQL,88.5,146.2,023,NN,NFM"
        for n, name in enumerate(NAMES, 1)
    ]
    (file := tmp_path / "lincoln.csv").write_text("\n".join([HEADER, *rows]))
    page, wire = browser, workshop.cable(models.make("Kenwood TK-8102", 1))
    user = Effort(page)

    user.press("Import a customer's channel list", "link")
    user.clicks += 1
    page.set_input_files("[name=file]", file)
    user.fill("Or a new customer", "Lincoln School")
    user.press("Preview")
    expect(page.get_by_role("heading", name="16 new")).to_be_visible()
    picture(page, "preview")
    user.press("Import")
    for model, serials, label in (
        ("Kenwood TK-8102", "B3100001-B3100024", "Bus 1"),
        ("Baofeng UV-5R", "H0001-H0016", "Handheld 1"),
    ):
        user.fill("Model", model)
        user.fill("Serials", serials)
        user.fill("First label", label)
        expect(page.locator("#counted")).to_contain_text(serials.replace("-", " to "))
        user.press("Add radios")
        expect(page.get_by_text(f'{model}" now also has')).to_be_visible()
    page.locator("summary", has_text="Add radios").evaluate("summary => summary.click()")
    picture(page, "grid")
    user.press("Scan them at the bench", "link")
    user.press("Add one by its address", "link")
    page.fill("#id_name", "Cable 1")
    page.fill("#id_url", wire.url)
    user.clicks += 2
    user.press("Save")
    for unit in (1, 2, 3):
        wire.device = models.make("Kenwood TK-8102", unit)
        expect(page.get_by_placeholder("Serial", exact=True)).to_be_focused()
        page.keyboard.type(f"B310000{unit}\n")
        expect(page.locator(".bench")).to_contain_text(f"Programmed B310000{unit}")
    picture(page, "bench")
    assert (Radio.objects.count(), Radio.objects.in_status("current").count()) == (40, 3)
    assert user.pages <= 10
    assert user.clicks <= 30

    page.keyboard.type("B3100003\n")
    expect(page.locator(".bench")).to_contain_text("Verified B3100003")
    wire.device = models.make("Kenwood TK-8102", 4)
    page.keyboard.type("X9\n")
    chosen = page.get_by_label("Add it to").locator("option:checked")
    expect(chosen).to_have_text("Main, Kenwood TK-8102 (Lincoln School)")  # As last on this cable.
    page.get_by_role("button", name="Add it and program it").click()
    expect(page.locator(".bench")).to_contain_text("Programmed X9")
    page.get_by_role("link", name="Report", exact=True).click()
    expect(page.get_by_text("Received for Lincoln School")).to_be_visible()
    expect(page.get_by_role("row", name="Dispatch")).to_contain_text("466.0375, tone 146.2")
    picture(page, "report")
