import gzip
import io
import tarfile
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from fleet import catalog
from fleet.models import Radio
from programming.families.chirp import cable, chirp_models, process, unpacking
from programming.simulators import models
from staff.models import User
from tests import chirp_archive, fleets
from tests.forms import text_of

MARK = "chirp/chirp_common.py"


def wheel(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


@pytest.fixture
def own(settings, tmp_path):
    settings.CHIRP_PYTHON, settings.DATA_DIR = "", tmp_path / "data"
    settings.DATA_DIR.mkdir()
    return settings.DATA_DIR


WRONG = {
    "installer": b"MZ\x90\x00",
    "program for Windows": wheel({"CHIRP/chirpwx.exe": ""}),
    "or macOS": wheel({"CHIRP.app/Contents/Info.plist": ""}),
    "does not hold CHIRP": wheel({"chirp/__init__.py": ""}),
    "no archive": b"",
    "damaged": wheel({MARK: "x" * 99})[:-30],
    "It is damaged": gzip.compress(bytes(range(256)) * 99)[:-20],
    "is damaged, or": wheel({MARK: "", f"{MARK}/inside": ""}),
    "../../out": wheel({MARK: "", "chirp/../../out": ""}),
    "'/out'": wheel({MARK: "", "/out": ""}),
    "C:": wheel({MARK: "", "C:out": ""}),
    "COM1": wheel({MARK: "", "chirp/COM1.py": ""}),
    "more than 1 MB": wheel({MARK: bytes(2**20 + 1)}),
    "more than 20 files": wheel({f"chirp/{n}": "" for n in range(21)}),
    "No module named": wheel({MARK: "", "chirp/__init__.py": "import nowhere"}),
}


@pytest.mark.parametrize("words", WRONG)
def test_a_wrong_file_says_which_to_download_and_leaves_nothing(
    cli, own, tmp_path, monkeypatch, words
):
    monkeypatch.setattr(unpacking, "MOST_ENTRIES", 20)
    monkeypatch.setattr(unpacking, "MOST_UNPACKED_MB", 1)
    monkeypatch.setattr(unpacking, "_TOO_LARGE", "more than 1 MB")
    (file := tmp_path / "given").write_bytes(WRONG[words])
    run = cli("chirp", "install", file)
    assert (run.code, words in run.err, '".whl"' in run.err) == (1, True, True), run.err
    assert [x for x in tmp_path.rglob("*") if x.is_file() and "lock" not in x.name] == [file]


def test_a_link_in_an_archive_leads_nowhere(tmp_path):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:gz") as archive:
        link = tarfile.TarInfo("chirp/out")
        link.type, link.linkname = tarfile.SYMTYPE, str(tmp_path)
        for member in (link, tarfile.TarInfo("chirp/out/escaped"), tarfile.TarInfo(MARK)):
            archive.addfile(member)
    unpacking.unpack(data, tmp_path / "in")
    assert [each.name for each in tmp_path.iterdir()] == ["in"]


def test_an_installed_copy_programs_outlasts_a_bad_upgrade_and_is_in_no_backup(
    installed_chirp, cli, own, tmp_path, cables, settings
):
    source = chirp_archive.make(installed_chirp[0].python, tmp_path / "chirp.tar.gz")
    assert "CHIRP is installed" in cli("chirp", "install", source).out
    in_use = cli("chirp").out
    assert str(own) in in_use

    (tmp_path / "bad.whl").write_bytes(WRONG["No module named"])
    assert (cli("chirp", "install", tmp_path / "bad.whl").code, cli("chirp").out) == (1, in_use)
    fleets.Buses().load()
    radio = Radio.objects.filter(configuration__model="Kenwood TK-8102").first()
    wire = cables.cable(models.make(radio.model, 1))
    assert cli("program", f"{radio}={wire.url}").code == 0
    assert cli("backup", tmp_path / "all.zip").code == 0
    assert all(".json" in name for name in zipfile.ZipFile(tmp_path / "all.zip").namelist())

    settings.CHIRP_PYTHON = installed_chirp[0].python
    assert "as FLEETPLUG_CHIRP_PYTHON says" in cli("chirp").out


def test_an_upgrade_outdates_no_radio_and_updates_the_other_models(db):
    def release(length):
        return [{"name": f"Acme {n}", "driver": f"a:{length}", "name_length": length} for n in "12"]

    chirp_models.take_in("old", release(8))
    vans = {"name": "Vans", "model": "Acme 1", "modes": [{"number": 1, "channel": "Dispatch"}]}
    customer = {"name": "Acme", "channels": [{"name": "Dispatch", "rx_mhz": "464.55"}]}
    customer["configurations"] = [vans | {"radios": [{"serial": "R1"}]}]
    fleets.put({"format": 1, "customers": [customer]})
    Radio.objects.update(written_digest=Radio.objects.get().configuration.digest)
    assert fleets.status() == "current"

    chirp_models.take_in("new", release(4))
    assert fleets.status() == "current"
    found = [catalog.find(f"Acme {n}") for n in "12"]
    assert [(x.name_length, x.driver) for x in found] == [(8, "a:4"), (4, "a:4")]


def test_pipx_is_found_by_itself(installed_chirp, tmp_path, monkeypatch):
    (python := tmp_path / "venvs/chirp/bin/python").parent.mkdir(parents=True)
    python.write_text(f'#!/bin/sh\nexec {installed_chirp[0].python} "$@"\n')
    python.chmod(0o755)
    monkeypatch.setenv("PIPX_HOME", str(tmp_path))
    assert process.find().python == str(python)


@pytest.mark.parametrize("barred", ["", "network", "url", "proxy", "technician"])
def test_only_an_administrator_at_the_machine_may_upload(admin_client, own, settings, barred):
    settings.ON_LOOPBACK = barred != "network"
    settings.PROXY = "127.0.0.1" if barred == "proxy" else ""
    if barred == "url":
        settings.PUBLIC_URL = settings.PUBLIC_URL._replace(scheme="http", netloc="localhost")
    if barred == "technician":
        User.objects.update(role="technician", is_superuser=False)
    page = admin_client.get("/admin/")
    assert (b'type="file"' in page.content) == (not barred)
    assert ("fleetplug chirp install" in text_of(page)) == bool(barred)
    answer = admin_client.post("/admin/chirp/", {"file": SimpleUploadedFile("a.exe", b"MZ")})
    assert answer.status_code == (403 if barred else 302)


@pytest.mark.parametrize(
    ("given", "shown"),
    [
        ("1. Switch it on. 2. Click OK to begin.", "1. Switch it on."),
        ("1 - Plug in 2 - Click OK to begin", "1 - Plug in"),
        ("1. Hold F. 2. After clicking OK, press PTT.", "1. Hold F. 2. Press PTT."),
        ("1. Finally, press OK below. 2. Wait.", "2. Wait."),
    ],
)
def test_instructions_name_no_ok_where_there_is_none(given, shown):
    assert cable.without_ok(given) == shown


def test_a_drivers_note_is_shown_with_its_instructions():
    prompts = {"pre_download": "Plug in. Click OK.", "experimental": ""}
    about, said = {"prompts": prompts | {"info": "It ignores its power levels."}}, []
    cable.Cable(None, "Acme 1", about, said.append).announce("reading", cable.DOWN)
    assert said == [
        "While the bar moves, leave the radio alone. If it does not start, CHIRP advises: Plug in. "
        "CHIRP notes about this model: It ignores its power levels."
    ]
