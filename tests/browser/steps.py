"""What a user does on the admin's forms."""

import os

from playwright.sync_api import expect


def pick(page, field, words):
    """Choose from a searchable list."""
    page.locator(f"#id_{field} + .select2").click()
    page.keyboard.type(words)
    page.locator(".select2-results__option--highlighted", has_text=words).click()


def add(page, kind, picks=None, **texts):
    page.goto(f"/admin/{kind}/add/")
    for field, words in (picks or {}).items():
        pick(page, field, words)
    for field, words in texts.items():
        page.fill(f"#id_{field}", words)


def save(page):
    page.click("[name=_save]")
    expect(page.get_by_text("successfully")).to_be_visible()


class Effort:
    """Counts the pages that load, and the times that the hand goes to a control."""

    def __init__(self, page):
        self.page, self.pages, self.clicks = page, 1, 0
        page.on("load", self._loaded)

    def _loaded(self, page):
        self.pages += 1

    def press(self, name, role="button"):
        self.clicks += 1
        self.page.get_by_role(role, name=name, exact=True).first.click()

    def choose(self, field, file):
        self.clicks += 1
        self.page.set_input_files(field, file)

    def fill(self, label, text):
        self.clicks += 1
        self.page.get_by_label(label, exact=True).fill(text)


def picture(page, name):
    """The docs' pictures are taken again when FLEETPLUG_PICTURES names a folder."""
    if folder := os.environ.get("FLEETPLUG_PICTURES"):
        page.wait_for_load_state()
        page.screenshot(path=f"{folder}/{name}.png")
