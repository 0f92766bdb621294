"""Channel lists of other programs, and hand-made ones."""

from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet.fleetfile.load import load
from fleet.models import Channel, Configuration, Customer, PlanEntry, Radio, TalkGroup
from fleet.sheets import SHEETS, chirp_csv
from fleet.sheets.mapping import Choices
from records.findings import Refused
from records.models import StoredFinding
from records.tables.reading import Table
from records.tables.writing import as_csv
from tests.fleets import put
from tests.forms import submit, text_of

CASES = Path(__file__).with_name("cases")


@pytest.fixture(autouse=True)
def _base(db):
    load((CASES / "base.yaml").read_bytes(), "base.yaml")


def bring(source, kind="channels", **choices):
    data = source.encode() if "\n" in source else (CASES / source).read_bytes()
    return SHEETS[kind](Customer.objects.get(name="Alder"), Choices(**choices)).load(data, "f")


def stored():
    """Each as "name rx/tone tx/tone bandwidth power", in the order of making."""
    return [
        f"{x.name} {x.rx_hz / 1e6:.10g}/{x.rx_tone} {x.sent_hz / 1e6:.10g}/{x.sent_tone} "
        f"{x.bandwidth[0]} {x.power}"
        for x in Channel.objects.order_by("pk")
    ]


ICOM = "CH No,Frequency,Dup,Offset,TS,Mode,Name,SKIP,TONE,Repeater Tone,TSQL Frequency,DTCS Code,"
RT = "Receive Frequency,Offset Frequency,Offset Direction,Operating Mode,Name,Tone Mode,CTCSS,"
LISTS = {
    "rt-systems-tones.csv": """Yard 461.1/ 466.1/103.5 w high; Dock 461.2/141.3 466.2/141.3 w high;
        Gate 461.3/D172N 461.3/D172N n low""",
    "decode-encode-prohibit.csv": """Yard 461.1/114.8 466.1/114.8 n low;
        Listen only 460.25/ 0/ n low""",
    "tone-hz.csv": "A 461.0375/100.0 466.0375/100.0 n low",
    "merged-tones.xlsx": """One 461.0375/146.2 466.0375/146.2 n low;
        Two 461.0625/146.2 466.0625/146.2 n low; Three 461.0875/146.2 466.0875/146.2 n low""",
    "all-high-handheld.csv": "Pit 461.1/ 461.1/ n 4; Ridge 461.2/ 466.2/ n 4",
    "power.csv": "A 461.0375/ 461.0375/ n 45; B 461.05/ 461.05/ n 40; C 461.1/ 461.1/ n 5",
    "one-tone.csv": "A 461.0375/100.0 466.0375/100.0 n low",
    "bandwidth-in-khz.csv": "Yard 461.1/ 461.1/ w low; Dock 461.2/ 461.2/ n low",
    "cross-without-crossmode.csv": "Ridge 461.1/127.3 466.1/94.8 w low",
    "comment-lines.csv": "Pit 461.1/ 461.1/ n low; Ridge 461.2/ 466.2/94.8 n low",
    "tsql-one-tone-column.csv": "Pit 461.1/94.8 461.1/94.8 n low",
    "empty-memory-row.csv": "Pit 461.1/ 461.1/ n low",
    "offset-equals-frequency.csv": "Listen 460.25/ 0/ n low",
    "Ch,Name,RX Freq,TX Freq,QT/DQT Dec,QT/DQT Enc,W/N,TX Power\n"
    "1,A,151.625,N/A,None,None,W,Hi\n2,B,464.5,+5,D023I,1Z,Narrow,Lo\n": """A 151.625/ 0/ w high;
        B 464.5/D023I 469.5/100.0 n low""",
    "Channel,Output,Input,PL,DPL\nOps,461.1,466.1,100.0 PL,\nSec,461.2,466.2,0,114\n": """
        Ops 461.1/100.0 466.1/100.0 n low; Sec 461.2/D114N 466.2/D114N n low""",
    "Alias,RX Frequency (MHz),TX Frequency (MHz),RX Squelch Type,RX TPL Freq,RX DPL Code,"
    "TX Squelch Type,TX TPL Freq,TX DPL Code,TX DPL Invert,Channel Spacing (kHz)\n"
    "A,461.1,466.1,CSQ,67.0,023,DPL,67.0,754,Yes,12.5\n": "A 461.1/ 466.1/D754I n low",
    "Name,Frequency,Offset (kHz),Tone\nA,146.94,-600,023 DPL\nA,146.52,0,N/A\n": """
        A 146.94/D023N 146.34/D023N n low; A (2) 146.52/ 146.52/ n low""",
    "Shop list\n,Receive,,Transmit,\nName,Freq,Tone,Freq,Tone\nA,461.1,67,466.1,XA\n": """
        A 461.1/67.0 466.1/71.9 n low""",
    "Name,RX,TX\n,(MHz),(MHz)\nA,461.1,466.1\nTotal,461.1,\n": "A 461.1/ 466.1/ n low",
    f"{ICOM}DTCS Polarity\n0,145.7,DUP-,0.6,5kHz,FM-N,A,OFF,TSQL,88.5Hz,71.9Hz,23,BOTH N\n"
    "1,145.5,OFF,0.6,5kHz,FM,B,SKIP,DTCS,88.5Hz,88.5Hz,71,TN-RR\n"
    "2,145.6,OFF,0.6,5kHz,FM,C,SKIP,DTCS(T)/TSQL(R),88.5Hz,67.0Hz,71,BOTH R\n": """
        A 145.7/71.9 145.1/71.9 n low; B 145.5/D071I 145.5/D071N w low;
        C 145.6/67.0 145.6/D071I w low""",
    f"{RT}Rx CTCSS,DCS,Tx Narrow\n145.43,600 kHz,Minus,Auto,A,T Sql,88.5 Hz,114.8 Hz,,Y\n"
    "121.5,,Simplex,Auto,Air,None,,,,N\n146.52,,Simplex,FM,B,T DCS,100.0,,023,N\n": """
        A 145.43/114.8 144.83/114.8 n low; B 146.52/D023N 146.52/100.0 w low""",
    "Channel Name,Receive Frequency,Transmit Frequency,Channel Type,Transmit Power,Band Width,"
    "CTCSS/DCS Decode,CTCSS/DCS Encode,Squelch Mode,PTT Prohibit,Talk Around(Simplex),DMR MODE\n"
    "A,444.2,449.2,A-Analog,Turbo,25K,67.0,D023N,Carrier,Off,Off,0\n"
    "B,444.3,449.3,D-Digital,Low,12.5K,Off,Off,Carrier,Off,Off,1\n"
    "C,444.4,449.4,A-Analog,Mid,12.5K,67.0,71.9,CTCSS/DCS,Off,On,0\n": """
        A 444.2/ 449.2/D023N w high; C 444.4/67.0 444.4/67.0 n low""",
    "Channel Name;Channel Type;Rx Frequency;Tx Frequency;Bandwidth (kHz);RX Tone;TX Tone;Squelch;"
    "Power;Rx Only;All Skip\nA;Analogue;\t145,5;\t145,5;12,5;None;77,0;Disabled;P9;No;No\n"
    "B;Analogue;162,55;162,55;25;None;None;5%;Master;Yes;No\n": """A 145.5/ 145.5/77.0 n high;
        B 162.55/ 0/ w low""",
    "1. Incident Name: Fire\nZone Grp.,Ch #,Function,Channel Name/Trunked Radio System Talkgroup,"
    'Assignment,RX Freq N or W,RX Tone/NAC,TX Freq N or W,TX Tone/NAC,"Mode (A, D, or M)",Remarks\n'
    "1,1,Tactical,VFIRE21,Div A,154.2800 N,156.7,154.2800 N,156.7,A,\n"
    "1,2,Weather,WX,All,162.5500 W,,,,A,\n1,3,Command,P25,All,155.1 N,$293,159.1 N,$293,D,\n"
    "5. Special Instructions:,,,,,Signature\n": """VFIRE21 154.28/156.7 154.28/156.7 n low;
        WX 162.55/ 0/ w low""",
    "Name,RX Freq,TX Freq,Decode,Encode,TX Pwr,Scan,TX Dev,Busy Lck,Group/Notes\n"
    "A,146.94,146.34,OFF,100.0,HIGH,ON,NARR,OFF,\n": "A 146.94/ 146.34/100.0 n high",
}


@pytest.mark.parametrize("source", LISTS, ids=lambda source: source[:24])
def test_a_list_gives_its_channels_and_again_changes_nothing(source):
    expected = [each.strip() for each in LISTS[source].split(";")]
    assert (bring(source).errors, stored()) == ([], expected)
    assert bring(source).counts["unchanged"] == len(expected)


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("rt-systems-tones.csv", '"Digital" is DV'),
        ("one-tone.csv", '"Tone" was taken for both ways'),
        ("skip-column.csv", 'skips "Beacon"'),
        ("Name,Output,Input\nA,461.1,466.1\n", '"Output" is the repeater'),
        ("Name,RX,Notes\nA,461.1,County: do not transmit here\n", "and yet it will"),
    ],
)
def test_what_is_skipped_or_guessed_is_named(source, words):
    assert words in " ".join(bring(source).notes)


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        *[("Privacy", "7"), ("Sub", "103.5"), ("Sub", "D023N"), ("Code", "4B"), ("Rptr", "+5")],
        *[("Repeater TX", "466.1"), ("Kind", "DMR"), ("Size", "25K"), ("Level", "45W")],
        *[("Notes", "RX only"), ("PTT", "No"), ("Tone 2", "67"), ("RX Tone", "71.9")],
    ],
)
def test_a_column_that_could_change_a_radio_is_never_dropped_quietly(heading, value):
    source = f"Name,RX,RX Tone,{heading}\nA,461.1,67.0,{value}\nB,461.2,67.0,\n"
    with pytest.raises(Refused, match="unmapped"):
        bring(source)
    label = "RX Tone (2)" if heading == "RX Tone" else heading
    assert bring(source, columns={label: "ignore"}).counts["new"] == 2


def test_a_harmless_column_is_named_and_ignored():
    result = bring("Name,RX,Truck,Latitude,Price,Odd\nA,461.1,100,47.6062,12.50,\n")
    assert "Ignored the columns Truck, Latitude, Price and Odd." in result.notes


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("TX,Offset\nA,461.1,466.1,+3", "by its offset"),
        ("Offset\nA,461.1,5", "no direction"),
        ("Offset\nA,146.1,+600", "kHz or in MHz"),
        ("PL,DPL\nA,461.1,100.0,023", "two transmit tones"),
        ("Tone Mode,CTCSS\nA,461.1,Tone,", "calls for CTCSS"),
        ("TX Prohibit\nA,461.1,Maybe", "neither yes nor no"),
        ("Power\nA,461.1," + "9" * 200_000, 'column "Power": It has 200,000 characters'),
    ],
    ids=lambda each: each[:20],
)
def test_a_row_that_says_two_things_or_too_little_is_refused(rest, words):
    assert (words in str(bring(f"Name,RX,{rest}\n").errors[0]), stored()) == (True, [])


def test_a_mapping_is_remembered_for_those_headings(cli, tmp_path):
    (path := tmp_path / "a.csv").write_text("Kanal,Empfang,Ton\nHof,461.1,103.5\n")
    command = ["import", "channels", path, "--customer", "Alder"]
    told = ["--column", "Kanal=name", "--column", "Empfang=rx_mhz"]
    run = cli(*command, *told)
    assert (run.code, '"Ton=ignore"' in run.err, "103.5" in run.out) == (1, True, True)
    assert "Did you mean" in cli(*command, "--column", "Tonn=tone").err
    assert "461.1000  103.5" in cli(*command, *told, "--column", "Ton=tone", "--dry-run").out
    assert cli(*command).code == 1
    assert cli(*command, *told, "--column", "Ton=tone").code == 0
    path.write_text("Kanal,Empfang,Ton\nTor,461.2,67.0\n")
    assert (cli(*command).code, stored()[-1]) == (0, "Tor 461.2/67.0 461.2/67.0 n low")


def test_the_admin_asks_about_a_column_and_shows_values_and_changes(admin_client):
    bring("tone-hz.csv")
    file = SimpleUploadedFile("a.csv", b"Name,RX,Sub\nA,461.0375,103.5\n")
    url, customer = "/admin/exchange/", Customer.objects.get(name="Alder").pk
    asked = admin_client.post(url, {"kind": "channels", "customer": customer, "file": file})
    assert "it looks like a tone" in text_of(asked)
    shown = submit(admin_client, url, {"field-2": "rx_tone"}, shown=asked)
    assert "receive tone: 100.0 → 103.5" in text_of(shown)
    changed = submit(admin_client, url, {"field-2": "tx_tone", "confirm": ""}, shown=shown)
    assert "transmit tone: 100.0 → 103.5" in text_of(changed)
    assert submit(admin_client, url, {"confirm": ""}, shown=changed).status_code == 302
    assert stored() == ["A 461.0375/100.0 466.0375/103.5 n low"]


def test_rest_maps_previews_and_makes_a_configuration(api):
    def send(**more):
        file = SimpleUploadedFile("a.csv", b"Name,RX,Sub,Rptr\nA,461.1,103.5,+5\n")
        body = {"kind": "channels", "customer": Customer.objects.first().pk, "file": file} | more
        return api.post("/api/v1/sheets/import/", body, format="multipart").json()

    assert [each["rule"] for each in send()["errors"]] == ["unmapped"] * 2
    told = {"column": ["Sub=tone", "Rptr=offset"], "configuration": "V", "model": "Kenwood TK-8102"}
    (row,) = send(**told, dry_run=True)["rows"]
    assert (row["values"]["tx_hz"], len(row["guesses"]), stored()) == (466_100_000, 3, [])
    assert send(**told)["configuration"] == Configuration.objects.get(name="V").pk


def test_one_step_from_a_file_to_a_configuration_and_again():
    def modes():
        return [(x.number, x.display, x.scan) for x in Configuration.objects.last().modes.all()]

    bring("skip-column.csv", configuration="Vans", model="Kenwood TK-8102")
    assert modes() == [(1, "Pit", True), (2, "Beacon", False)]
    bring("Name,RX,Scan\nZ,461.5,no\n,461.6,yes\nZ,461.7,yes\n", configuration="vans")
    assert modes() == [(1, "Z", False), (2, "", True), (3, "Z", True)]
    assert "needs a model" in str(bring("one-tone.csv", configuration="New").errors[0])
    assert not Channel.objects.filter(name="A").exists()


def test_a_file_that_the_model_cannot_hold_saves_nothing(chirp):
    source = "Name,RX\nA,461.1\nB,151.1\n"
    (fault,) = bring(source, configuration="Vans", model="Kenwood TK-8102").errors
    assert (fault.rule, fault.subject, stored()) == ("out-of-band", "f, line 3", [])


@pytest.mark.parametrize("source", ["X1\nX2\n", "Serial\nX1\nX2\n", "Our radios\nX1\nX2\n"])
def test_a_list_of_serials_alone_goes_into_a_chosen_configuration(source):
    bring(source, "radios", configuration="Trucks")
    assert [(x.serial, x.configuration.name) for x in Radio.objects.all()] == [
        ("X1", "Trucks"),
        ("X2", "Trucks"),
    ]
    assert bring("serial\nx 1\n", "radios").summary == "1 unchanged"


def test_a_list_with_models_asks_for_the_configuration_and_checks_it():
    (fault,) = bring("model-only.csv", "radios").errors
    assert "Choose the configuration" in fault.message
    assert bring("model-only.csv", "radios", configuration="Trucks").summary == "1 new"
    wrong = bring("S/N,Model\nX2,ESP520\n", "radios", configuration="Trucks")
    assert "is for the ESP504" in wrong.errors[0].message


def test_the_cases_of_twins():
    bring("case-group.csv", "talk-groups")
    assert TalkGroup.objects.values_list("name", "group_id").get() == ("All call", 12)
    bring("twin-serials.csv", "radios")
    assert StoredFinding.objects.filter(rule="twin").count() == 4


def test_forms_and_fleet_files_take_the_same_words(admin_client, api):
    typed = {"rx_hz": "461.1", "tx_hz": "+5", "rx_tone": "1Z", "tx_tone": "023 DPL"}
    own = {"customer": Customer.objects.first().pk}
    submit(admin_client, "/admin/fleet/channel/add/", own | typed | {"name": "A"})
    submit(admin_client, "/admin/fleet/channel/add/", own | typed | {"name": "B", "tx_hz": "N/A"})
    channel = {"name": "C", "rx_mhz": "146.94", "tx_mhz": "-600 kHz", "bandwidth": "25K"}
    put({"format": 1, "customers": [{"name": "Alder", "channels": [channel]}]})
    api.post(
        "/api/v1/channels/", own | {"name": "D", "rx_hz": 10**8, "bandwidth": 25, "rx_tone": 0}
    )
    assert stored() == [
        "A 461.1/100.0 466.1/D023N n low",
        "B 461.1/100.0 0/ n low",
        "C 146.94/ 146.34/ w low",
        "D 100/ 100/ w low",
    ]


def test_the_released_reader_of_chirps_rows_still_works():
    data = (CASES / "cross-without-crossmode.csv").read_bytes()
    (row,) = Table(data, "f", chirp_csv.COLUMNS).rows()
    chirp_csv.read(row, channel := Channel())
    assert (chirp_csv.frequency(row), channel.rx_tone) == (461_100_000, "127.3")


@pytest.mark.parametrize(
    ("source", "channel", "words"),
    [
        ("Name,RX,RX Tone,TX Tone,DCS\nA,461.1,,,023", "461.1/D023N 461.1/D023N", "both ways"),
        ("Name,RX,RX PL,TX PL,Tone\nA,461.1,,,D023N", "461.1/D023N 461.1/D023N", "both ways"),
        ("Name,RX,RX Tone,TX Tone,DCS\nA,461.1,67,67,023", "461.1/67.0 461.1/67.0", "not used"),
        ("Name,RX,Tone Type,RX Tone,TX Tone\nA,461.1,,100,100", "461.1/ 461.1/", "not used"),
        ("Name,RX,PL,RX PL\nA,461.1,100.0,", "461.1/ 461.1/100.0", ""),
        ("Name,RX,RX Tone,TX Tone,DCS\nA,461.1,67,67,028", "461.1/67.0 461.1/67.0", "028"),
        ("Name,RX,Duplex,Offset\nA,461.1,simplex,+5", "461.1/ 461.1/", "+5 in"),
        ("Name,RX,TX,Duplex\nA,461.1,466.1,off", "461.1/ 0/", "466.1 in"),
        ("Name,RX,TX,Duplex\nA,461.1,461.1,+", "461.1/ 461.1/", "+ in"),
        ("Name,RX,Exempt\nA,461.1,mutual aid", "461.1/ 461.1/", "no license is checked"),
        ("Name,RX,Offset\nA,461.1,RX only", "461.1/ 0/", ""),
        ("Name,RX,Duplex,Offset\nA,461.1,,No TX", "461.1/ 0/", ""),
        ("Name,RX,Duplex,Offset\nA,461.1,+,none", "461.1/ 461.1/", "as simplex"),
        ("Location,Name,Frequency\n,,,x\n1,A,461.1", "461.1/ 461.1/", "under the headings"),
    ],
)
def test_no_filled_cell_is_passed_over_without_a_word(source, channel, words):
    said = " ".join(bring(source).notes)
    assert (stored()[0].startswith(f"A {channel} "), words in said) == (True, True), said


def test_a_direction_with_no_offset_is_refused_under_chirps_headings_too():
    (entry,) = bring("Name,Frequency,Duplex,Offset\nA,461.1,+,\n").entries
    assert (entry.outcome, "no offset" in entry.words) == ("refused", True)


def test_a_file_with_no_scan_column_leaves_a_plans_scan_list():
    bring("Name,RX,Scan\nA,461.1,yes\nB,461.2,no\n", plan="P")
    bring("Name,RX\nB,461.2\nA,461.1\n", plan="P")
    assert [each.channel.name for each in PlanEntry.objects.filter(scan=True)] == ["A"]


def test_an_exemption_comes_and_goes_as_a_column():
    bring("Name,RX,Exempt because\nA,461.1,mutual aid\nB,461.2,-\n")
    sheet = SHEETS["channels"](Customer.objects.get(name="Alder"))
    assert (sheet.header[-1], [row[-1] for row in sheet.export()]) == ("exempt", ["mutual aid", ""])


def test_chirp_gets_a_name_that_looks_like_a_number_as_it_is():
    rows = [chirp_csv.write(1, Channel(name=x, rx_hz=146_000_000)) for x in ("146.0000", "=1+1")]
    assert [x.split(",")[1] for x in as_csv(rows).splitlines()] == ["146.0000", "'=1+1"]


def test_a_status_column_gives_the_state():
    name = Configuration.objects.filter(customer__name="Alder")[0].name
    bring("Serial,Unit #,State,Status\nZ1,7,WA,LOST\n", "radios", configuration=name)
    assert Radio.objects.values_list("label", "state").get(serial="Z1") == ("7", "lost")


@pytest.mark.parametrize(
    "more",
    [
        "TX\nA,461.1,466.1",
        "Offset\nA,461.1,+5",
        "Duplex,Offset\nA,146.94,-,600 kHz",
        "TX,Offset\nA,461.1,466.1,5",
    ],
)
def test_cells_that_agree_are_not_called_unused(more):
    assert "not used" not in " ".join(bring(f"Name,RX,{more}\n").notes)


def test_scan_moves_with_its_channel_when_a_configuration_is_imported_in_another_order():
    own = {"configuration": "K", "model": "Kenwood TK-8102"}
    bring("Name,RX,Scan\nA,461.1,yes\nB,461.2,no\n", **own)
    bring("Name,RX\nB,461.2\nA,461.1\n", **own)
    modes = Configuration.objects.get(name="K").modes.all()
    assert [(each.channel.name, each.scan) for each in modes] == [("B", False), ("A", True)]


def test_a_list_with_its_own_words_for_status_and_two_labels_still_comes_in():
    name = Configuration.objects.filter(customer__name="Alder")[0].name
    bring(
        "Serial,Vehicle,Unit #,Status\nZ1,Van,7,Active\nZ2,Bus,8,Spare\n",
        "radios",
        configuration=name,
    )
    assert Radio.objects.get(serial="Z1").label == "Van"
