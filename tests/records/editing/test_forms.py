"""A form saves only what its user changed, and asks only where both changed the same thing."""

import pytest
from django.contrib import admin

from fleet.fleetfile.load import load
from fleet.models import Channel, Configuration, Customer, License, Radio
from records.models import Record, Revision
from sites.models import Repeater, Site
from staff.models import User
from tests.fleets import Buses, put
from tests.forms import edit_url, submit, text_of, values_of
from tests.released.test_formats import Release


class Tab:
    def __init__(self, client, record):
        self.client, self.url = client, edit_url(record)
        self.page = client.get(self.url)

    def save(self, **changes):
        changes = {name.replace("__", "-"): value for name, value in changes.items()}
        self.page = submit(self.client, self.url, changes, shown=self.page)
        return self.page.status_code == 302


@pytest.fixture
def tabs(admin_client):
    return lambda record: (Tab(admin_client, record), Tab(admin_client, record))


def test_a_renewal_outlasts_a_later_edit_of_the_holder(db, tabs):
    (held := License(call_sign="WQ1", expires="2027-01-01")).save()
    mine, theirs = tabs(held)
    assert theirs.save(expires="2037-01-01")
    assert mine.save(holder="Acme")
    held.refresh_from_db()
    assert (str(held.expires), held.holder) == ("2037-01-01", "Acme")


def test_a_lost_radio_stays_lost_although_the_label_is_contested(small, tabs):
    mine, theirs = tabs(Radio.objects.get())
    assert theirs.save(state="lost", label="Theirs")
    assert not mine.save(label="Mine", notes="Dented")
    assert list(mine.page.context["adminform"].form.errors) == ["label"]
    assert 'It is now "Theirs"' in text_of(mine.page)
    assert mine.save()
    assert Radio.objects.values_list("state", "label", "notes").get() == ("lost", "Mine", "Dented")


def test_a_deactivated_viewer_does_not_become_a_technician_again(db, tabs):
    mine, theirs = tabs(user := User.objects.create(username="kim"))
    assert theirs.save(role="viewer", is_active=False)
    assert mine.save(first_name="Kim")
    user.refresh_from_db()
    assert (user.role, user.is_active, user.first_name) == ("viewer", False, "Kim")


def test_a_new_password_brings_no_old_role_back(db):
    user = User.objects.get(pk=User.objects.create(username="kim").pk)
    User.objects.update(role="viewer")
    user.set_password("another one")
    user.save()
    assert User.objects.get().role == "viewer"
    assert User.objects.get().check_password("another one")


def test_a_list_of_licenses_that_was_left_alone_keeps_the_other_users(small, tabs):
    (held := License(call_sign="WQ1")).save()
    mine, _ = tabs(customer := Customer.objects.get())
    customer.licenses.add(held)
    assert mine.save(phone="555")
    assert list(customer.licenses.all()) == [held]


def test_rows_that_came_went_or_changed_meanwhile_stay_so(small, tabs):
    mine, theirs = tabs(Site.objects.get())
    added = {"repeaters__TOTAL_FORMS": 4, "repeaters__3__number": 19, "repeaters__3__channel": 122}
    assert theirs.save(repeaters__0__hang_time_ms=500, repeaters__2__DELETE="on", **added)
    assert mine.save(repeaters__0__controller="TC-1", repeaters__0__sync_master="on")
    assert list(Repeater.objects.values_list("number", "hang_time_ms", "controller")) == [
        (3, 500, "TC-1"),
        (7, None, ""),
        (19, None, ""),
    ]


@pytest.mark.parametrize("remover", [0, 1])
def test_a_row_that_one_removed_and_the_other_changed_is_asked_about(small, tabs, remover):
    edits = [{"repeaters__2__DELETE": "on"}, {"repeaters__2__hang_time_ms": 500}]
    theirs, mine = tabs(Site.objects.get())
    assert theirs.save(**edits[remover])
    assert not mine.save(**edits[1 - remover])
    assert "after you opened" in text_of(mine.page)
    assert mine.save()
    assert Repeater.objects.filter(number=11).exists() == (remover == 0)


def test_the_impact_is_shown_again_if_it_has_grown(db, tabs):
    Buses().load()
    mine, _ = tabs(channel := Channel.objects.get(name="Trips"))
    assert not mine.save(rx_tone="67.0")
    Configuration.objects.get(name="Supervisors").modes.create(number=9, channel=channel)
    assert not mine.save()
    assert 'channel 9 in the configuration "Supervisors"' in text_of(mine.page)
    assert mine.save()


def test_no_form_of_any_record_takes_its_own_values_for_an_edit(db, admin_client, tabs):
    load((Release("format-2").folder / "fleet.yaml").read_bytes(), "fleet.yaml")
    before = Revision.objects.count()
    kinds = [each for each in admin.site._registry if issubclass(each, Record)]
    records = [record for kind in kinds for record in kind.objects.all()[:40:3]]
    for record in records:
        tab = Tab(admin_client, record)
        assert values_of(tab.page)["_opened"]
        assert tab.save(), (record, tab.page.context["errors"])
    assert (len(records) > 30, Revision.objects.count()) == (True, before)


@pytest.mark.parametrize(
    "opened", ["[", "[]", '{"": 1, "repeaters": {"1": 2}}', '{"repeaters": 3}']
)
def test_a_damaged_account_of_what_was_opened_is_no_fault(small, tabs, opened):
    mine, _ = tabs(Site.objects.get())
    mine.save(_opened=opened)
    assert mine.page.status_code in (200, 302)


@pytest.mark.parametrize(
    ("number", "words"), [(25, "Use 1 to 20"), (3, "is taken"), (8, "Set C has 7 here")]
)
def test_a_bad_repeater_number_or_set_is_marked_at_its_cell(small, tabs, number, words):
    mine, _ = tabs(Site.objects.get())
    assert not mine.save(repeaters__1__number=number)
    errors = mine.page.context["inline_admin_formsets"][0].formset.errors
    assert [list(each) for each in errors] == [[], ["number"], []]
    assert words in errors[1]["number"][0]


def test_the_settings_page_saves_only_the_settings_that_were_changed(db, admin_client):
    fleet = Buses()
    fleet.configuration["settings"] = {"a": 1, "b": 1, "c": 1}
    put(fleet.top)
    record = Configuration.objects.get(name="Buses")
    url = f"/admin/configurations/{record.pk}/settings/"
    opened = admin_client.get(url)
    submit(admin_client, url, {"others": "a: 2\nb: 2\nd: 2"}, shown=opened)
    asked = submit(admin_client, url, {"others": "a: 1\nb: 3\nc: 1\ne: 3"}, shown=opened)
    assert 'b: This was changed after you opened it. It is now "2"' in text_of(asked)
    submit(admin_client, url, {}, shown=asked)
    record.refresh_from_db()
    assert record.settings == {"a": 2, "b": 3, "d": 2, "e": 3}
