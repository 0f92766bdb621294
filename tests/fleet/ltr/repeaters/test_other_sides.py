"""A rule holds from whichever record the change comes."""

import pytest

from fleet import resolve
from fleet.fleetfile.dump import dump
from fleet.fleetfile.load import load
from fleet.life.steps import release_ids
from fleet.ltr.planning import index
from fleet.ltr.repeaters import worksheet
from fleet.models import Customer, Firmware, Radio, Reservation, SentPersonality, TalkGroup
from fleet.plans import plan_of
from programming.models import Image
from records.findings import Refused
from records.history.reverting import revert
from records.models import Revision, StoredFinding
from sites import planning
from sites.bandplan import group_channels
from sites.models import Repeater, Site
from tests.fleets import set_id
from tests.workshop import until

ROAMERS = {"home": 11, "from": 1, "to": 9, "holder": "Roamers"}


def written():
    radio = Radio.objects.get()
    SentPersonality.keep(resolve.personality(plan_of(radio.configuration)))
    Radio.objects.update(
        written_digest=radio.configuration.digest, written_for=radio.configuration.customer
    )


def edit(model, **values):
    vars(record := model.objects.get()).update(values)
    record.save()


def next_id():
    return index.next_free(Site.objects.get(), None, 1, number=3)[1][0]


def rules():
    return set(StoredFinding.objects.values_list("rule", flat=True))


def test_a_file_drops_a_repeater_with_its_firmware_but_not_with_a_reservation(draft):
    draft.site["reservations"] = [ROAMERS]
    draft.load()
    Firmware(repeater=Repeater.objects.get(number=11), part="OPS-1000-U2R", revision="V2.01").save()
    del draft.repeaters[-1], draft.site["reservations"]
    with pytest.raises(Refused, match=r"Roamers.* is in the way"):
        draft.load()
    draft.site["reservations"] = []
    draft.load()
    assert [each.objects.count() for each in (Repeater, Reservation, Firmware)] == [2, 0, 0]


def test_reservations_do_not_overlap_but_can_be_moved(draft):
    draft.site["reservations"] = [ROAMERS]
    draft.load()
    draft.site["reservations"] = [ROAMERS | {"from": 5}]
    draft.load()
    with pytest.raises(Refused, match="overlaps 5-9 for Roamers"):
        Reservation(home=Repeater.objects.get(number=11), first_id=9, last_id=20, holder="B").save()


@pytest.mark.parametrize(
    ("model", "away", "back"),
    [
        (Radio, {"state": "lost"}, {"state": "in-service"}),
        (Customer, {"archived": True}, {"archived": False}),
    ],
)
def test_a_radio_that_returns_holds_its_ids_and_lacks_a_new_repeater(draft, model, away, back):
    draft.groups[0]["id"] = 1
    draft.load()
    written()
    edit(model, **away)
    release_ids(Radio.objects.all())
    set_id(50)
    Repeater(site=Site.objects.get(), number=15, channel=92).save()
    assert (next_id(), "repeater-not-carried" in rules()) == (1, False)
    edit(model, **back)
    assert (next_id(), "repeater-not-carried" in rules()) == (2, True)


@pytest.mark.parametrize("kind", ["block", "transmit_inhibit"])
def test_a_block_that_radios_still_hold_is_not_handed_out(draft, kind):
    draft.mode[kind] = {"from": 1, "to": 20}
    draft.load()
    written()
    del draft.mode[kind]
    draft.load()
    assert next_id() == 21


def test_a_restore_that_brings_back_another_customers_id_warns(workshop, small):
    workshop.run(wire := workshop.cable())
    first = Image.objects.first()
    set_id(20)
    workshop.run(wire)
    (other := Customer(name="Plumber")).save()
    TalkGroup(customer=other, name="V", home=Repeater.objects.get(number=3), group_id=10).save()
    assert "id-in-radio" not in rules()
    workshop.run(wire, "restore", image=first)
    until(lambda: "id-in-radio" in rules())


def test_a_name_that_two_customers_share_is_not_guessed(draft):
    draft.groups[0]["shared_with"] = ["Plumber"]
    modes = [{"number": 1, "talk_group": "All"}]
    draft.top["customers"] += [
        {"name": "Beta", "talk_groups": [draft.groups[0] | {"id": 40}]},
        {
            "name": "Plumber",
            "configurations": [draft.configuration | {"modes": modes, "radios": []}],
        },
    ]
    with pytest.raises(Refused, match="unknown-name"):
        draft.load()


def test_of_planned_repeaters_only_the_lowest_identifies(db):
    planning.equip(Site(name="A"), list(range(171, 181)), True)
    planning.equip(Site.objects.get(), group_channels(2), True)
    sheets = worksheet.worksheets(Site.objects.get())
    assert {x.repeater.channel for x in sheets if "30" in x.wanted["settings"]["Station ID"]} == {
        2,
        171,
    }


def test_a_spares_settings_come_back_from_a_dump(db):
    own = {
        "button_A primary": "Scan",
        "squelch": 7,
        "beep": True,
        "ge_marc_tones": ["508.6", "604.2"],
    }
    Radio(serial="S", state="spare", settings=own).save()
    load(dump().encode(), "dump")
    assert Radio.objects.get().settings == own


def test_reverting_a_new_repeater_does_not_take_its_later_firmware(small, admin_user):
    (repeater := Repeater(site=Site.objects.get(), number=15, channel=92, installed=False)).save()
    added = Revision.objects.first()
    Firmware(repeater=repeater, part="OPS-1000-U2R", revision="V2.01").save()
    with pytest.raises(Refused, match="came since"):
        revert(added, admin_user)
