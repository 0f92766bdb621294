"""On what the maker's software wrote to a real radio, with `dmrconf` and `dmrconfig` as judges."""

import pytest

from fleet.models import Channel, Customer, Radio
from fleet.personality import DmrMode
from programming import adoption
from programming.families.anytone.driver import decoding, dfu, driver
from programming.families.anytone.driver.flash import Flash
from programming.simulators import models
from tests import dmr
from tests.dmr import D878, Desk, wanted
from tests.fleets import status
from tests.workshop import finished

pytestmark = pytest.mark.samples
POWER = {"Low": (False, 0), "Mid": (False, 2.5), "High": (False, 5), "Max": (True, 0)}
ADMIT = {"ColorCode": "color-code", "Free": "channel-free", "Always": "always"}


@pytest.fixture
def desk(samples):
    radio = models.make(D878, 1, (samples / "dmr/d878uv.sparse").read_bytes())
    (desk := Desk(driver.connect, radio, D878)).run()
    return desk


def ours(image):
    tables = decoding.read(Flash(image))
    return [tables.mode(number) for number in sorted(tables.channels)]


def as_dmrconf_has(mode):
    plain = (mode.name, mode.rx_hz, mode.tx_hz, mode.high_power, mode.power_w)
    if isinstance(mode, DmrMode):
        return *plain, mode.color_code, mode.slot, mode.admit, mode.group, set(mode.hears)
    return *plain, mode.wide, mode.rx_tone, mode.tx_tone


def from_dmrconf(own):
    def tone(key):
        given = own.get(key, {})
        if "dcs" in given:
            return f"D{abs(int(given['dcs'])):03}{'I' if given['dcs'][0] == '-' else 'N'}"
        return f"{float(given['ctcss']):.1f}" if given else ""

    rx, tx = (round(float(own[each]) * 1e6) for each in ("rxFrequency", "txFrequency"))
    plain = (own["name"], rx, tx * (own["rxOnly"] == "false"), *POWER[own["power"]])
    if own["kind"] == "analog":
        return *plain, own["bandwidth"] == "Wide", tone("rxTone"), tone("txTone")
    heard = (own["heard"] or set()) - {own["group"], 16_777_215}
    return (
        *plain,
        int(own["colorCode"]),
        int(own["timeSlot"][2]),
        ADMIT[own["admit"]],
        own["group"],
        heard,
    )


def agrees_with_dmrconfig(folder, modes):
    tables = dmr.by_dmrconfig((folder / "device.conf").read_text())
    ids = {row[0]: int(row[3]) for row in tables["Contact"]}
    rows = sorted([*tables["Digital"], *tables["Analog"]], key=lambda row: int(row[0]))
    assert len(rows) == len(modes)
    for row, mode in zip(rows, modes, strict=True):
        rx, shift = round(float(row[2]) * 1e6), round(float(row[3]) * 1e6)
        assert (row[1], rx, rx + shift) == (mode.name.replace(" ", "_"), mode.rx_hz, mode.tx_hz)
        assert POWER[row[4].replace("Turbo", "Max")] == (mode.high_power, mode.power_w)
        if isinstance(mode, DmrMode):
            assert (int(row[9]), int(row[10]), ids[row[12]]) == (
                mode.color_code,
                mode.slot,
                mode.group,
            )
            assert (
                row[8] == {"color-code": "Color", "channel-free": "Free", "always": "-"}[mode.admit]
            )
        else:
            assert row[10:] == [
                mode.rx_tone or "-",
                mode.tx_tone or "-",
                "25" if mode.wide else "12.5",
            ]


def test_both_judges_agree_on_all_130_channels(desk, judges):
    (judges / "image.dfu").write_bytes(dfu.write(desk.seen))
    dmr.run(judges, "dmrconf", "decode", "--radio=d878uv", "--yaml", "image.dfu", "out.yaml")
    channels, _ = dmr.by_dmrconf(judges / "out.yaml")
    assert len(channels) == 130
    assert list(map(as_dmrconf_has, ours(desk.seen))) == list(map(from_dmrconf, channels))
    with dmr.on_usb(desk.radio, judges) as run:
        run("dmrconfig", "-r")
    agrees_with_dmrconfig(judges, ours(desk.seen))


def test_both_read_what_we_wrote_and_we_read_what_dmrconf_wrote(desk, judges, harbor):
    harbor.configuration["settings"] = {"startup_line1": "{label}", "time_out_s": 90, "squelch": 4}
    harbor.load()
    assert desk.run(wanted()).state == "programmed"
    with dmr.on_usb(desk.radio, judges) as run:
        run("dmrconfig", "-r")
        agrees_with_dmrconfig(judges, ours(desk.seen))
        run("dmrconf", "read", "out.yaml")
        channels, plug = dmr.by_dmrconf(judges / "out.yaml")
        named = {each["id"]: each for each in channels}
        zones = [(x["name"], [from_dmrconf(named[y]) for y in x["A"]]) for x in plug["zones"]]
        security = ("Security", 461_200_000, 466_200_000, False, 0, 3, 1, "color-code", 101, {102})
        direct = ("Direct", 464_500_000, 464_500_000, True, 0, 1, 2, "always", 101, set())
        shuttle = ("Shuttle", 452_100_000, 457_100_000, False, 0, False, "127.3", "D023I")
        assert zones == [("Guards", [security, direct]), ("Front desk", [shuttle, direct])]
        assert [plug["settings"][x] for x in ("introLine1", "tot")] == ["Guard 1", "90"]
        assert plug["radioIDs"][0]["dmr"] == {"id": "id1", "name": "Guard 1", "number": "1001"}
        assert sum("dmr" in each for each in plug["contacts"]) == 27 + 2

        text = (judges / "out.yaml").read_text().replace("colorCode: 3", "colorCode: 9")
        (judges / "in.yaml").write_text(text.replace("452.1", "453.2"))
        run("dmrconf", "write", "in.yaml")
    desk.run(accept_changes=True)
    channels, _ = dmr.by_dmrconf(judges / "in.yaml")
    assert sorted(map(as_dmrconf_has, ours(desk.seen))) == sorted(map(from_dmrconf, channels))


def test_it_is_taken_on_and_goes_back_unchanged_until_a_channel_is_edited(desk, workshop):
    (customer := Customer(name="Club")).save()
    radio, before = desk.radio, desk.radio.image
    port = workshop.port(wire := workshop.cable(radio))
    (task,) = finished(adoption.from_port(customer, D878, port, "", "R1"))
    held = Radio.objects.get()
    assert (task.changes, held.unit_id, held.label, status()) == ([], 103, "Unit 3", "current")
    assert held.assigned.zone_names.splitlines()[:3] == ["KW A", "KW B", "TH Wildau"]
    assert (workshop.run(wire).state, radio.writes) == ("unchanged", 0)

    # A second radio with the same ID is taken on from a file, and shares the configuration.
    twin = adoption.from_file(customer, dfu.write(desk.seen), "a.dfu", serial="R2")
    assert (twin.configuration, twin.radio.unit_id) == (held.configuration, None)

    (edited := Channel.objects.get(name="TG9 DB0LDS TS2")).admit = "always"
    edited.save()
    frames, task = radio.frames, workshop.run(wire)
    assert (task.state, radio.frames - frames <= 4000) == ("programmed", True)
    assert '"TG9 DB0LDS TS2": transmit color code set to 1' in task.changes
    assert radio.peek(0x008000DA, 1) + radio.peek(0x008020C3, 1) == b"\0\1"
    radio.poke(0x008000DA, b"\3")
    radio.poke(0x008020C3, b"\0")
    assert radio.image == before
