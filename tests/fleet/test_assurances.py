"""A page says that a radio is right, or carries a repeater, only if that is so."""

import pytest

from fleet.ltr.master import Master
from fleet.ltr.planning import index
from fleet.ltr.repeaters import growing
from fleet.models import Configuration, Customer, Radio, TalkGroup
from programming.simulators import models
from programming.simulators.faults import Faults, Faulty
from records.changes import change
from records.models import StoredFinding
from sites.models import Site
from tests.fleets import Buses, set_id
from tests.forms import text_of
from tests.programming.running.test_benches import held_in_its_write
from tests.workshop import finished, until


@pytest.fixture
def written(workshop, draft):
    draft.mode["transmit_inhibit"] = {"from": 20, "to": 29}
    draft.load()
    workshop.run(workshop.cable())
    return draft


def page_of(client):
    return text_of(client.get(Radio.objects.get().get_absolute_url()))


def test_an_esps_page_shows_all_of_a_mode_and_calls_no_wrong_one_right(written, admin_client):
    for words in ("Area bit 0", "3 (channel 2, telephone), 7 (channel 32)", "inhibit block 20-29"):
        assert words in page_of(admin_client)
    written.configuration["time_out_s"] = 60
    written.load()
    assert " Right " in page_of(admin_client)
    Radio.objects.update(interrupted=True)
    assert " Right " not in page_of(admin_client)
    Radio.objects.update(interrupted=False)
    written.site["area_bit"] = 1
    written.load()
    assert (" Right " in page_of(admin_client), "Area bit 1" in page_of(admin_client)) == (
        False,
        True,
    )


def test_after_a_new_area_bit_no_radio_carries_the_repeaters(written, admin_client):
    written.site["area_bit"] = 1
    written.load()
    assert growing.progress(site := Site.objects.get())["radios_left"] == 1
    assert "area bit" in StoredFinding.objects.get(rule="repeater-not-carried").message
    assert "Every radio" not in text_of(admin_client.get(f"/admin/planning/sites/{site.pk}/grow/"))


@pytest.mark.parametrize("doubt", ["cloned from a master", "does not know what 1"])
def test_growing_names_the_radios_that_it_cannot_see_into(written, admin_client, doubt):
    if "cloned" in doubt:
        Configuration.objects.update(
            master=str(Master.of(bytes(range(64)), "0010-001F", "0000-0003", ""))
        )
    else:
        Radio.objects.update(written_digest="unknown")
    page = text_of(admin_client.get(f"/admin/planning/sites/{Site.objects.get().pk}/grow/"))
    assert (doubt in page, "Every radio" in page) == (True, False)


def hand_the_id_to_another_customer():
    set_id(50)
    (other := Customer(name="Other")).save()
    group = TalkGroup(customer=other, name="Ours", home=TalkGroup.objects.get(name="All").home)
    group.group_id = 10
    group.save()
    area = Configuration.objects.get().coverage_area
    own = Configuration(customer=other, name="Vans", model="ESP504", coverage_area=area)
    with change():
        own.save()
        own.modes.create(number=1, talk_group=group, name="Vans")
    return own


def test_a_radio_that_is_moved_during_its_write_holds_its_first_customers_ids(workshop, draft):
    draft.configuration["model"] = "ESP504"
    draft.load()
    job = workshop.start(workshop.cable(device := held_in_its_write(1)))
    assert device.reached.wait(120)
    (radio := Radio.objects.get()).configuration = hand_the_id_to_another_customer()
    radio.save()
    device.go_on.set()
    assert finished(job)[0].state == "programmed"
    assert Radio.objects.get().written_for.name == "Acme"
    assert (
        '"Ours" of Other' in until(StoredFinding.objects.filter(rule="id-in-radio").first).subject
    )


def test_a_cut_write_holds_the_ids_that_it_was_sending(workshop, small):
    workshop.run(workshop.cable(Faulty(models.make("ESP520", 1), Faults(silent_after=2))))
    hand_the_id_to_another_customer()
    assert StoredFinding.objects.filter(rule="id-in-radio").count() == 1


def test_the_next_free_id_is_on_a_home_that_the_customer_has(draft):
    draft.groups.pop()
    draft.load()
    site = Site.objects.get()
    assert index.next_free(site, Customer.objects.get(), 1)[0].number == 3
    assert index.next_free(site, None, 1)[0].number == 7


def test_each_printed_worksheet_names_its_site(small, admin_client):
    page = text_of(admin_client.get(f"/admin/planning/sites/{Site.objects.get().pk}/repeaters/"))
    assert all(f"Hill, repeater {number}, channel" in page for number in (3, 7, 11))


def test_a_new_mdx_offers_its_customers_channels_at_once(db, admin_client):
    Buses().load()
    given = {"customer": Customer.objects.get().pk, "model": "Ericsson MDX"}
    assert "Routes (461.0375" in text_of(admin_client.get("/admin/fleet/configuration/add/", given))
