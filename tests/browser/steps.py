"""What a user does on the admin's forms."""

from playwright.sync_api import expect


def pick(page, field, words):
    """Choose from a searchable list."""
    page.locator(f"#id_{field} + .select2").click()
    page.keyboard.type(words)
    page.locator(".select2-results__option--highlighted", has_text=words).click()


def add(page, model, picks=None, **texts):
    page.goto(f"/admin/{model}/add/")
    for field, words in (picks or {}).items():
        pick(page, field, words)
    for field, words in texts.items():
        page.fill(f"#id_{field}", words)


def save(page):
    page.click("[name=_save]")
    expect(page.get_by_text("successfully")).to_be_visible()
