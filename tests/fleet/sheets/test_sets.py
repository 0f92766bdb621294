"""The files of DMR software, in and out."""

import csv
import io
import re
import zipfile

import pytest

from fleet.fleetfile.dump import dump
from fleet.models import Channel, ChannelPlan, Configuration, Customer, ListedModel, Radio
from fleet.sheets.channels import Channels
from fleet.sheets.mapping import Choices
from fleet.sheets.sets import giving
from records.findings import Refused
from records.folders import zipped
from tests import dmr

DM32 = {
    "a.csv": """No.,Channel Name,Channel Type,RX Frequency[MHz],TX Frequency[MHz],Power,Band Width,\
Scan List,TX Admit,Forbid TX,TX Contact,RX Group List,Color Code,Time Slot,Encryption,\
CTC/DCS Decode,CTC/DCS Encode
1,Gate,Digital,461.20000,466.20000,Middle,12.5KHz,All,Channel Idle,0,Guards,Both,3,Slot 2,1,,
2,Boss,Digital,461.20000,466.20000,High,12.5KHz,None,Always,0,Boss,None,3,Slot 1,0,None,None
3,Van,Analog,452.10000,457.10000,Low,25KHz,None,Allow TX,0,None,None,0,Slot 1,0,127.3,D023N
4,Spare,Analog,452.20000,452.20000,Low,25KHz,None,Allow TX,1,None,None,0,Slot 1,0,None,None
5,Which,Digital,461.20000,466.20000,High,12.5KHz,None,Always,0,Twice,None,3,Slot 1,0,None,None
""",
    "b.csv": "No.,Zone Name,Channel Members\n1,Day,Van|Gate|Gone\n2,day,Gate|Boss\n3,Own,Boss\n",
    "c.csv": "No.,Name,ID,Type\n1,Guards,101,Group Call\n2,Crew,102,Group Call\n"
    "3,Boss,7,Private Call\n4,Old,9,Group Call\n5,Twice,1,Group Call\n6,Twice,2,Group Call\n",
    "d.csv": "No.,RX Group Name,Contact Members\n1,Both,Guards|Crew|\n",
    "e.csv": "No.,Scan Name,Channel Members\n1,All,Gate|Van|\n",
    "roaming_zones.csv": "No.,Zone Name,Channel Members\n1,Far,Van\n",
}


def bring(files, customer="Shop", name="set.zip", **choices):
    if not (owner := Customer.objects.filter(name=customer).first()):
        (owner := Customer(name=customer)).save()
    data = files if isinstance(files, bytes) else zipped(files)
    return Channels(owner, Choices(**choices)).load(data, name)


def zones(plan):
    return [(x.zone, x.channel.name, x.scan) for x in plan.entries.order_by("number")]


def values(customer):
    return {
        x.name: (x.rx_hz, x.sent_hz, x.rx_tone, x.sent_tone, x.bandwidth, x.power, x.digital_part)
        for x in Channel.objects.filter(customer__name=customer)
    }


def out(form, serial="R1"):
    radio = Radio.objects.filter(serial=serial).first()
    return giving.files(Configuration.objects.get(name="Guards"), radio, form)


def test_a_set_becomes_a_zoned_plan_and_names_all_that_it_leaves_out(db):
    result = bring(DM32)
    assert (result.errors, result.plan.name) == ([], "set")
    assert zones(result.plan) == [
        ("Day", "Van", True),
        ("Day", "Gate", True),
        ("day (2)", "Gate", True),
    ]
    gate = (
        461_200_000,
        466_200_000,
        "",
        "",
        "narrow",
        "4",
        (2, 3, "channel-free", 101, {101, 102}),
    )
    assert values("Shop")["Gate"] == gate
    assert values("Shop")["Spare"][1] == 0
    said = "\n".join(result.notes)
    for words in (
        '"Boss" calls one unit',
        'no ID for its talk group "Twice"',
        'files do not have: "Gone"',
        'no channel uses: "Old" and "Twice"',
        '"Gate" is encrypted in the file',
        'these files: "roaming_zones.csv"',
        'no channel to take: "Own"',
        'in no radio: "Spare"',
    ):
        assert words in said


def test_into_an_analog_models_configuration_its_dmr_rows_are_skipped_and_named(db):
    ListedModel(name="Acme FM").save()
    result = bring(DM32, configuration="Vans", model="Acme FM")
    assert [x.channel.name for x in result.configuration.modes.all()] == ["Van"]
    assert '"Gate" is Digital, and this model is analog' in " ".join(result.notes)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"notes.txt": "x"}, "no list of channels"),
        ({"a/a.csv": DM32["a.csv"], "b/a.csv": DM32["a.csv"]}, "several codeplugs"),
        (
            DM32 | {"c.csv": "No.,Name,ID,Type\n1,Guards,x,Group Call\n"},
            'c.csv, line 2, column "ID"',
        ),
        ({"a.yaml": "format: 1"}, "fleetplug load"),
        ({"a.yaml": "channels: [{dmr: {id: a, contact: b}}]"}, 'names "b"'),
        ({"a.yaml": "channels: [1]"}, "not as qdmr writes"),
        ({"z.xml": '<!DOCTYPE a [<!ENTITY b "ZoneItems">]><a>&b;</a>'}, "not plain XML"),
    ],
)
def test_a_bad_set_is_refused_with_its_place(db, files, words):
    with pytest.raises(Refused, match=words):
        bring(files)


@pytest.mark.parametrize("form", ["anytone", "qdmr", "cps2"])
def test_each_export_comes_back_in_unchanged(harbor, form):
    harbor.groups[1]["name"] = "=1+1"
    harbor.security["hears"] = ["=1+1"]
    harbor.channels.append({"name": "@Wx, <&>", "rx_mhz": 162.55, "receive_only": True})
    harbor.channels.append(harbor.direct | {"name": "-All", "group": "All", "power": "2.5"})
    harbor.groups.append({"name": "All", "id": 16_777_215})
    harbor.zones[1]["channels"] += ["@Wx, <&>", "-All"]
    harbor.zones[1]["name"] = "+Desk"
    harbor.load()
    before, (files, _), plan = dump(), out(form), ChannelPlan.objects.get()
    for data in (x for name, x in files.items() if name.lower().endswith(".csv")):
        cells = (cell for row in csv.reader(io.StringIO(data.decode())) for cell in row)
        assert not [each for each in cells if each[:1] in tuple("=+-@")]
    result = bring(files, "Harbor", plan="Again" if form == "cps2" else "Hotel")
    assert (result.errors, {x for _, x, _ in result.rows}) == ([], {"unchanged"})
    if form == "cps2":  # It has only DMR channels.
        assert [x[:2] for x in zones(result.plan)] == [
            x[:2] for x in zones(plan) if x[1] in ("Security", "Direct", "-All")
        ]
        return
    assert dump() == before
    wanted, harbor.repeater["rx_mhz"] = (values("Harbor"), zones(plan)), 461.3  # Or they clash.
    harbor.load()
    fresh = bring(files, "Other")
    assert (values("Other"), zones(fresh.plan)) == wanted


def test_a_channel_that_only_listens_comes_back_with_no_group_of_its_own(harbor):
    del harbor.security["group"]
    harbor.security["receive_only"] = True
    harbor.load()
    before = dump()
    assert not bring(out("anytone")[0], "Harbor", plan="Hotel").errors
    assert dump() == before


def test_an_export_has_the_columns_and_the_file_names_of_the_dealers_own(harbor, cli, tmp_path):
    harbor.load()
    own = "No.,Channel Name,Receive Frequency,Channel Type,CTCSS/DCS Decode,Digital Encryption,"
    own += "RX Color Code,Slot,New,txcc\r\n1,X,461.1,A-Analog,Off,3,1,1,7,1\r\n"
    (tmp_path / "Chan.CSV").write_bytes(own.encode())
    args = ("--customer", "harbor", "--configuration", "guards", "--radio", "R2")
    assert cli("export", "codeplug", *args, "--format", "anytone", "--output", tmp_path).code == 0
    wanted = '"1","Security","461.20000","D-Digital","Off","Off","3","1","7","3"'
    assert (tmp_path / "Chan.CSV").read_text().splitlines()[1] == wanted
    assert (tmp_path / "Chan.CSV.old").read_bytes() == own.encode()
    assert '"1002","Guard 2"' in (tmp_path / "RadioIDList.CSV").read_text()
    assert "Channel.CSV" in out("anytone")[0]
    assert not bring({"Chan.CSV": own}).errors
    assert out("anytone")[0]["Chan.CSV"].decode().splitlines()[1] == wanted


def test_the_page_and_rest_give_a_zip(harbor, admin_client):
    harbor.top["models"] = [{"name": "Motorola XPR 3500e", "dmr": True, "zones": 8}]
    harbor.configuration["model"] = "Motorola XPR 3500e"
    harbor.load()
    radio = Radio.objects.get(serial="R1")
    address = f"/admin/configurations/{radio.configuration_id}/codeplug/?radio={radio.pk}"
    sheet = admin_client.get(f"/admin/worksheets/?radio={radio.pk}").content.decode()
    assert f"{address}&amp;format=cps2" in sheet
    data = admin_client.get(f"{address}&format=cps2").content
    assert b'channels by hand: "Shuttle"' in zipfile.ZipFile(io.BytesIO(data)).read("Read me.txt")
    rest = f"/api/v1/sheets/codeplug/?configuration={radio.configuration_id}&radio={radio.pk}"
    assert admin_client.get(f"{rest}&format=cps2").content == data
    assert admin_client.get(f"{rest}&format=other").status_code == 400


@pytest.mark.samples
def test_the_makers_own_sets_come_in_and_ours_have_their_headers(harbor, cli, samples):
    harbor.load()
    for name, data in out("anytone")[0].items():
        theirs = (samples / "dmr/d878uv-csv" / name).read_bytes()
        assert data.splitlines()[0] == theirs.splitlines()[0]
    theirs = (samples / "dmr/cps2-contacts-header.csv").read_bytes()
    assert out("cps2")[0]["contacts.csv"].splitlines()[:2] == theirs.splitlines()[:2]
    for folder, first in (("dm32uv-csv", "Zone 1"), ("d878uv-csv", "VHF")):
        Customer(name=folder).save()
        assert cli("import", "channels", samples / "dmr" / folder, "--customer", folder).code == 0
        assert zones(ChannelPlan.objects.get(name=folder))[0][0] == first
    assert values("dm32uv-csv")["Channel 2"][-1] == (1, 1, "always", 1, {1, 2, 3, 4, 5})


@pytest.mark.parametrize("serial", ["R1", ""])
def test_dmrconf_encodes_our_yaml_and_dmrconfig_prints_the_same_channels(harbor, judges, serial):
    harbor.load()
    (judges / "in.yaml").write_bytes(out("qdmr", serial)[0]["codeplug.yaml"])
    dmr.run(judges, "dmrconf", "encode", "--radio=uv390", "in.yaml", "out.dfu")
    file, image, at = (judges / "out.dfu").read_bytes(), bytearray(b"\xff" * 0xD0000), 285
    while at < len(file) - 16:
        address, size = (int.from_bytes(file[x : x + 4], "little") for x in (at, at + 4))
        start = address - 0xD0000 * (address >= 0x110000)
        image[start : start + size] = file[at + 8 : (at := at + 8 + size)]
    (judges / "out.img").write_bytes(image[:0xD0000])
    tables = dmr.by_dmrconfig(printed := dmr.run(judges, "dmrconfig", "out.img"))
    assert re.findall(r"(?m)^ +\da +(\S+) +(\S+)", printed) == [
        ("Guards", "1-2"),
        ("Front_desk", "2-3"),
    ]
    assert {name: [" ".join(row) for row in rows] for name, rows in tables.items()} == {
        "Digital": [
            "1 Security 461.200 +5 Low 1 - - Color 3 1 1 1",
            "2 Direct 464.500 +0 High 1 - - - 1 2 2 1",
        ],
        "Analog": ["3 Shuttle 452.100 +5 Low - - - - 1 127.3 D023I 12.5"],
        "Zone": [],
        "Scanlist": ["1 Guards - - Last 1-2", "2 Front_desk - - Last 2"],
        "Contact": ["1 Security Group 101 -", "2 Engineering Group 102 -"],
        "Grouplist": ["1 Security 1-2", "2 Security_2 1"],
    }
