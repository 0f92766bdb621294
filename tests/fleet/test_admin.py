import pytest
from django.contrib import admin

from fleet.models import Configuration, TalkGroup
from sites.models import Repeater, Site
from tests.forms import edit_url, submit, text_of


@pytest.mark.parametrize("filled", [False, True])
def test_every_page_opens_with_data_and_without(admin_client, request, filled):
    if filled:
        request.getfixturevalue("example")
    for model in admin.site._registry:
        root = f"/admin/{model._meta.app_label}/{model._meta.model_name}/"
        assert admin_client.get(root).status_code == 200
        assert admin_client.get(root, {"q": "5'%"}).status_code == 200
        assert admin_client.get(f"{root}add/", follow=True).status_code in (200, 403)
        if record := model._default_manager.first():
            assert admin_client.get(edit_url(record), follow=True).status_code == 200
            assert admin_client.get(f"{root}{record.pk}/", follow=True).status_code == 200
    assert "First steps" in text_of(admin_client.get("/admin/"))


def test_a_home_cannot_be_removed_inside_its_site(small, admin_client):
    url = edit_url(Site.objects.get())
    assert "[home-repeater]" in submit(admin_client, url, {"repeaters-0-DELETE": "on"}).text
    assert submit(admin_client, url, {"repeaters-2-DELETE": "on"}).status_code == 302
    assert [each.number for each in Repeater.objects.all()] == [3, 7]


def test_a_copy_has_the_modes_and_no_radios(small, admin_client):
    original = Configuration.objects.get()
    admin_client.post(f"/admin/copy/{original.pk}/")
    twin = Configuration.objects.get(name="Trucks (copy)")
    assert (twin.digest, twin.radios.count()) == (original.digest, 0)


def test_radios_are_found_by_serial(example, admin_client):
    page = text_of(admin_client.get("/admin/fleet/radio/", {"q": "604-4002"}))
    assert "604-4002" in page
    assert "604-4003" not in page


def test_a_warning_shows_on_the_record_and_the_dashboard_as_text(draft, admin_client):
    draft.groups[1].update(home=11, name="<b>Boss</b>")
    draft.load()
    for url in (edit_url(TalkGroup.objects.get(group_id=11)), "/admin/"):
        page = admin_client.get(url)
        assert "is not installed yet" in text_of(page)
        assert b"<b>Boss" not in page.content
