import json
import re
from urllib.request import Request, urlopen

from tests.fleets import EXAMPLE
from tests.processes import line_with


def test_images_and_reports_outlast_deleting_moving_archiving_reverting_and_recovery(
    installation, on_postgres, cables, tmp_path
):
    installation.run("load", EXAMPLE)
    token = installation.run("token", "admin").stdout.strip()
    serials = ["520-1001", "520-2000", "520-4000", "520-4001"]
    installation.run("program", *(f"{each}={cables.cable().url}" for each in serials), "--fast")
    before = installation.answers()
    radios = {each["serial"]: each for each in before["rest"]["radios"]}
    deleted, moved, archived, edited = (radios[each] for each in serials)
    url = re.search(r"http\S+", line_with(installation.start("serve", "--port", 0), "is at"))[0]

    def call(method, route, **body):
        headers = {"Authorization": f"Token {token}", "Content-Type": "application/json"}
        sent = Request(f"{url}api/v1/{route}/", json.dumps(body).encode(), headers, method=method)
        return json.loads(urlopen(sent).read() or "null")

    call("DELETE", f"radios/{deleted['id']}")
    call("PATCH", f"radios/{moved['id']}", configuration=deleted["configuration"], label="Moved")
    call("PATCH", f"customers/{archived['customer']}", archived=True, name="Gone")
    call("PATCH", f"radios/{edited['id']}", label="A slip")
    call("POST", f"history/{call('GET', 'history')['results'][0]['id']}/revert")
    installation.run("backup", tmp_path / "all.zip")
    on_postgres.run("recover", tmp_path / "all.zip")

    after = on_postgres.answers()
    assert len(before["downloads"]) == 8
    assert (after["downloads"], after["reports"]) == (before["downloads"], before["reports"])
    assert after["rest"]["tasks"] == before["rest"]["tasks"]
    labels = {each["serial"]: each["label"] for each in after["rest"]["radios"]}
    assert [labels.get(x) for x in serials] == [None, "Moved", archived["label"], edited["label"]]
