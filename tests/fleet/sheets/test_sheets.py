import csv
import io
import zipfile

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st

from fleet.models import Channel, Customer, Radio, TalkGroup
from fleet.sheets import SHEETS
from fleet.sheets.forms import export
from records.findings import Refused
from records.models import Revision
from records.tables.reading import Table
from records.tables.writing import as_csv
from tests.forms import submit, text_of

HEAD = "serial,customer,configuration,label,notes\n"
CHIRP = (
    "Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,cToneFreq,DtcsCode,DtcsPolarity,Mode\n"
)
AWKWARD = ["000417", "12E345", "8939010000000000017", "=1+1", "'=1+1", "1-2", "'quoted"]


@pytest.fixture(autouse=True)
def _fleet(small):
    pass


def bring(kind, data, **options):
    data = data.encode() if isinstance(data, str) else data
    return SHEETS[kind](Customer.objects.get()).load(data, "f", **options)


def workbook(*rows, formats=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for cell, shown in (formats or {}).items():
        book.active[cell].number_format = shown
    book.save(file)
    return file.getvalue()


def channels():
    names = ("name", "rx_hz", "tx_hz", "receive_only", "rx_tone", "tx_tone", "bandwidth", "power")
    return sorted(Channel.objects.values_list(*names))


CLEAN = HEAD + 'R2,Acme,Trucks,Café,"one, two"\n'


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(each) for each in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252")),
        CLEAN.replace("é", "e\u0301"),
        CLEAN.replace("notes", "notes,Remarks"),
        "sep=;\r\nSerial No.;Customer;CONFIGURATION;Label;Notes\r\nR2; acme "
        ";TRUCKS;Café;one, two\r\n",
        'Radio list\n\n"S/N" , "Config" , "Label" , "Notes"\n,,,\n"R2" , "Trucks" , Café , '
        '"one, two" \n\n',
        "notes\tlabel\tconfiguration\tserial #\tprice\none, two\tCafé\tTrucks\tR2\t3\n",
        workbook(
            ["Our radios"],
            [],
            ["Serial", "Configuration", "Label", "Notes"],
            ["R2", "Trucks", "Café", "one, two"],
        ),
    ],
    ids=lambda data: repr(data[:4]),
)
def test_files_as_people_save_them_give_the_same_radio(data):
    assert bring("radios", data).counts["new"] == 1
    assert Radio.objects.filter(serial="R2", label="Café", notes="one, two").exists()
    revisions = Revision.objects.count()
    assert (bring("radios", data).summary, Revision.objects.count()) == ("1 unchanged", revisions)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_awkward_text_is_exported_as_text_and_comes_back_unchanged(form):
    for text in AWKWARD:
        Radio(configuration=Radio.objects.first().configuration, serial=text, label=text).save()
    data = export("radios", None, form)[0]
    if form == "xlsx":
        cells = [
            cell
            for row in openpyxl.load_workbook(io.BytesIO(data)).active
            for cell in row
            if cell.value
        ]
        assert {cell.data_type for cell in cells} == {"s"}
        assert set(AWKWARD[:4]) <= {cell.value for cell in cells}
    else:
        cells = {cell for row in csv.reader(io.StringIO(data.decode())) for cell in row}
        assert {f"'{text}" for text in AWKWARD[:6]} <= cells
    Radio.objects.all().delete()
    bring("radios", data)
    assert {(text, text) for text in AWKWARD} <= set(Radio.objects.values_list("serial", "label"))


@given(st.text(st.sampled_from("'=\"+0,1;e.-a "), min_size=1).map(str.strip).filter(bool))
def test_any_text_survives_a_csv(text):
    (row,) = Table(as_csv([["a", "b"], [text, "x"]]).encode(), "f", {"a": (), "b": ()}).rows()
    assert row["a"] == text


def test_serials_that_look_like_numbers_are_kept_exactly():
    bring("radios", HEAD + "".join(f"{each},Acme,Trucks\n" for each in AWKWARD[:3]))
    bring(
        "radios", workbook(["serial", "configuration"], [418, "Trucks"], formats={"A2": "000000"})
    )
    assert {*AWKWARD[:3], "000418"} <= set(Radio.objects.values_list("serial", flat=True))
    assert "leading zeros" in bring("radios", HEAD + "417,Acme,Trucks").errors[0].message


@pytest.mark.parametrize(
    "data",
    [HEAD + "8.93901E+18,Acme,Trucks", workbook(["serial", "config"], [8.93901e18, "Trucks"])],
    ids=["csv", "xlsx"],
)
def test_a_serial_that_a_spreadsheet_has_rounded_is_refused(data):
    assert "has rounded" in bring("radios", data).errors[0].message


def test_every_bad_row_is_told_and_nothing_is_saved():
    rows = "R2,Acme,Trucks\nR3,Acme,Truck\n,Acme,Trucks\nR2,Acme,Trucks\nR4,Acme,Trucks,a,b,c\n"
    assert [(each.subject, each.rule) for each in bring("radios", HEAD + rows).errors] == [
        ('f, line 3, column "configuration"', "unknown-name"),
        ('f, line 4, column "serial"', "required"),
        ('f, line 5, column "serial"', "duplicate"),
        ("f, line 6", "syntax"),
    ]
    assert Radio.objects.count() == 1


def test_a_column_that_the_file_lacks_stays_as_it_is():
    bring("radios", HEAD + "R1,Acme,Trucks,Truck,Dented")
    bring("radios", "serial,label\nR1,Van")
    assert Radio.objects.values_list("label", "notes").get() == ("Van", "Dented")


def bomb():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(201_000_000))
    return file.getvalue()


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: b"x" * 20_000_001, "20 MB"),
        (lambda: "serial\n" + "1\n" * 200_001, "200,000 rows"),
        (bomb, "200 MB"),
        (lambda: workbook(["serial"])[:500], "damaged"),
        (lambda: HEAD + 'R2,Acme,Trucks,,"open\nR3,Acme,Trucks\n', "line 2: A quote"),
        (lambda: CLEAN.encode() + b"R3,Acme,Trucks,\xe9", "Save it as UTF-8"),
        (lambda: CLEAN.replace("Café", "消防车队").encode("gbk"), "Save it as UTF-8"),
        (lambda: CLEAN.replace("Café", "トラック").encode("cp932"), "Save it as UTF-8"),
        (lambda: "a,b\n1,2", "serial is missing"),
        (lambda: "serial,S/N\n1,2", "both mean serial"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(make, words):
    with pytest.raises(Refused, match=words):
        bring("radios", make())


def test_one_id_under_two_names_is_refused_naming_both_rows():
    (fault,) = bring("talk-groups", "name,site,home,id\nA,Hill,7,50\nB,Hill,7,50\n").errors
    assert fault.rule == "id-taken"
    assert '"A" on line 2, and to "B" on line 3' in fault.message


def test_talk_groups_go_out_and_in_and_are_held_to_the_rules():
    assert bring("talk-groups", export("talk-groups", None, "xlsx")[0]).summary == "3 unchanged"
    errors = bring("talk-groups", "name,site,home,id\nA,Hill,3,10\nB,Hill,3,240\nC,Hill,4,1").errors
    assert {(each.subject[3:9], each.rule) for each in errors} == {
        ("line 2", "id-taken"),
        ("line 3", "id-range"),
        ("line 4", "home-repeater"),
    }
    assert TalkGroup.objects.count() == 3


def test_decimal_commas_bare_codes_and_no_power_column():
    bring("channels", "Name;RX MHz;RX tone;TX tone\nA;434,425;23;88,5\n")
    assert channels() == [("A", 434_425_000, None, False, "D023N", "88.5", "narrow", "low")]


def test_chirps_filler_is_no_tone_and_am_is_named():
    rows = [
        "1,A,146.52,,0.6,,88.5,88.5,023,NN,FM",
        "2,B,146.94,-,0.6,TSQL,88.5,100,23,NN,NFM",
        "3,B,162.55,off,0,DTCS,88.5,88.5,23,NR,NFM",
        "4,Tower,118.3,,0,,88.5,88.5,023,NN,AM",
    ]
    result = bring("channels", CHIRP + "\n".join(rows))
    assert channels() == [
        ("A", 146_520_000, None, False, "", "", "wide", "low"),
        ("B", 146_940_000, 146_340_000, False, "100.0", "100.0", "narrow", "low"),
        ("B (3)", 162_550_000, None, True, "D023I", "D023N", "narrow", "low"),
    ]
    assert '"Tower" is AM' in " ".join(result.notes)


@pytest.mark.parametrize("form", ["csv", "xlsx", "chirp"])
def test_every_pair_of_tones_goes_out_and_comes_back(form):
    kinds = ["", "67.0", "100.0", "D023N", "D023I", "D754N"]
    rows = [
        f"{a}/{b},150,{[155.5, 460][a < b]},{a},{b},{['low', 'high'][a < b]}"
        for a in kinds
        for b in kinds
    ]
    bring("channels", "name,rx_mhz,tx_mhz,rx_tone,tx_tone,power\n" + "\n".join(rows))
    before, data = channels(), export("channels", None, form)[0]
    Channel.objects.all().delete()
    bring("channels", data)
    assert (channels(), len(before)) == (before, 36)


@pytest.mark.samples
@pytest.mark.parametrize("name", ["marine", "murs", "railroad"])
def test_chirps_own_files(samples, name):
    data = (samples / "channels" / f"chirp-{name}.csv").read_bytes()
    rows = list(csv.DictReader(io.StringIO(data.decode())))
    assert bring("channels", data).summary == f"{len(rows)} new"
    assert sorted(each[1] for each in channels()) == sorted(
        round(float(r["Frequency"]) * 1e6) for r in rows
    )
    assert bring("channels", data).summary == f"{len(rows)} unchanged"


def test_the_admin_previews_before_it_imports(admin_client):
    upload = {
        "kind": "radios",
        "file": SimpleUploadedFile("r.csv", (CLEAN + "R1,Acme,Trucks,Van").encode()),
    }
    preview = admin_client.post("/admin/exchange/", upload)
    assert ("1 new and 1 changed" in text_of(preview), Radio.objects.count()) == (True, 1)
    submit(admin_client, "/admin/exchange/", {"kind": "radios", "confirm": ""}, shown=preview)
    assert Radio.objects.count() == 2
    assert Revision.objects.values_list("user", "via").first() == ("admin", "import of r.csv")


def test_rest_imports_and_exports(api):
    def send(text, **more):
        body = {"kind": "radios", "file": SimpleUploadedFile("r.csv", text.encode())} | more
        return api.post("/api/v1/sheets/import/", body, format="multipart").json()

    assert (send(CLEAN, dry_run=True)["new"], Radio.objects.count()) == (1, 1)
    assert send(HEAD + "R2,Nobody,Trucks")["errors"][0]["field"] == "customer"
    send(CLEAN)
    assert "R2,Acme,Trucks" in api.get("/api/v1/sheets/export/?kind=radios").content.decode()
