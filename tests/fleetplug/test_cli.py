import pytest

from programming.models import Image, Job, Port
from staff.models import User
from tests.fleets import EXAMPLE, set_id, with_radios


def test_load_reports_what_it_did_and_validate_and_status_print_json(cli):
    assert "20 radios" in cli("load", EXAMPLE).out
    assert cli("load", EXAMPLE).out == "Nothing changed.\n"
    assert cli("validate", "--json").json == []
    assert cli("status", "--json").json[0] == {"serial": "504-1002", "status": "never-programmed"}


def test_a_bad_file_gets_its_rule_code_and_status_1(cli, tmp_path):
    path = tmp_path / "fleet.yaml"
    assert "No such file" in cli("load", path).err
    path.write_text(EXAMPLE.read_text().replace("id: 11", "id: 10"))
    run = cli("load", path)
    assert (run.code, run.out) == (1, "")
    assert "[id-taken]" in run.err


def test_program_read_and_restore(cli, cables, tmp_path):
    with_radios(2)
    one, two = cables.cable(), cables.cable()
    factory = bytes(one.device.memory)
    run = cli("program", f"R1={one.url}", f"R2={two.url}", "--json")
    assert (run.code, [row["state"] for row in run.json]) == (0, ["programmed"] * 2)
    set_id(20)
    (row,) = cli("program", f"R2={two.url}", "--json", "--fast").json
    assert (row["serial"], row["bytes_written"]) == ("R2", 2)
    assert cli("read", f"R1={one.url}", "--output", tmp_path / "r1.bin").code == 0
    assert (tmp_path / "r1.bin").read_bytes() == one.device.memory
    assert cli("restore", f"R1={one.url}").code == 0
    assert one.device.memory == factory


def test_an_unknown_serial_stops_the_whole_command(cli, cables):
    with_radios(1)
    run = cli("program", f"R1={cables.cable().url}", "R7=/dev/ttyNone", "--json")
    assert (run.code, [row["state"] for row in run.json]) == (1, ["refused", "refused"])
    assert 'Serial "R7"' in run.err
    assert not (Job.objects.exists() or Port.objects.exists())


@pytest.mark.parametrize("args", [[], ["program", "R1"], ["serve", "--port", "x"], ["dump", "-x"]])
def test_wrong_usage_has_status_2(cli, args):
    assert cli(*args).code == 2


def test_a_token_works_and_the_first_password_is_generated(cli, client):
    run = cli("token", "admin")
    assert (
        client.get("/api/v1/sites/", HTTP_AUTHORIZATION=f"Token {run.out.strip()}").status_code
        == 200
    )
    assert User.objects.get().check_password(run.err.split()[-1])
    assert cli("token", "nobody").code == 1


def test_no_file_is_written_of_the_last_radio_and_a_dry_run_keeps_none(cli, cables, tmp_path):
    with_radios(2)
    wire, file = cables.cable(), tmp_path / "a.bin"
    assert cli("read", f"R1={wire.url}", "--fast", "--output", file).code == 0
    before = Image.objects.count()
    assert cli("restore", f"R1={wire.url}", "--fast", "--dry-run", "--image", file).code == 0
    assert Image.objects.count() == before
    file.unlink()
    assert (cli("read", f"R2={wire.url}", "--output", file).code, file.exists()) == (1, False)
