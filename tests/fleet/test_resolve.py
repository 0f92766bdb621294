from fleet import resolve
from fleet.differences import describe
from fleet.models import Configuration
from fleet.personality import AnalogMode, Personality, Slot
from fleet.plans import plan_of


def personality(draft):
    draft.load()
    return resolve.personality(plan_of(Configuration.objects.get()))


def test_a_trunked_mode_carries_every_repeater_planned_ones_too(draft):
    draft.site["area_bit"] = 1
    (mode,) = personality(draft).modes
    assert mode.repeaters == (Slot(3, 2, True), Slot(7, 32), Slot(11, 62))
    assert (mode.area_bit, mode.home, mode.receive_id, mode.transmit_id) == (1, 3, 10, 10)


def test_a_conventional_mode_carries_its_home_alone(draft):
    draft.mode["trunked"] = False
    assert personality(draft).modes[0].repeaters == (Slot(3, 2, True),)


def test_the_transmit_id_is_the_transmit_groups_or_zero(draft):
    draft.mode["transmit_group"] = "Boss"
    draft.configuration["modes"].append({"number": 2, "talk_group": "All", "receive_only": True})
    assert [mode.transmit_id for mode in personality(draft).modes] == [11, 0]


def test_a_digest_ignores_names_that_the_radio_does_not_hold(draft):
    before = personality(draft)
    site = Configuration.objects.get().modes.get().talk_group.site
    site.name = "Mountain"
    site.save()
    assert Configuration.objects.get().digest == before.digest
    assert Personality.from_json(before.to_json()) == before


def test_a_removed_channel_is_told_first_and_those_that_only_moved_last():
    def having(*names):
        modes = (AnalogMode(n, name=x, rx_hz=ord(x) * 10**6) for n, x in enumerate(names, 1))
        return Personality("", channels=tuple(modes))

    assert [x.partition(",")[0] for x in describe(having(*"ABCD"), having(*"ACDE"))] == [
        "mode 2 removed: B",
        "mode 4 added: E",
        "mode 3 moves to mode 2: C",
        "mode 4 moves to mode 3: D",
    ]
