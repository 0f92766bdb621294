import re
import subprocess
import sys

from tests.forms import text_of
from tests.processes import line_with


def dashboard(client):
    return text_of(client.get("/admin/"))


def test_the_menu_shows_the_chosen_equipment_and_whatever_has_records(admin_client, draft):
    assert "Which equipment" in dashboard(admin_client)
    admin_client.post("/admin/equipment/", {"kind": "analog"})
    shown = admin_client.get("/admin/").content.decode()
    assert not re.search("Which equipment|SEA t|Dispatch|Plan a site", shown)
    assert "Take on radios" in shown
    assert admin_client.get("/admin/sites/site/").status_code == 200
    draft.load()
    assert b"SEA trunking" in admin_client.get("/admin/").content


def test_two_tabs_each_change_only_the_kinds_that_they_touched(admin_client):
    for kinds in (["analog"], ["analog", "sea"], ["analog", "other"], []):
        was = ["analog"] if kinds != ["analog"] else []
        admin_client.post("/admin/equipment/", {"kind": kinds, "was": was})
    assert admin_client.get("/admin/equipment/").context["chosen"] == {"analog", "sea", "other"}


def test_a_second_serve_on_the_same_port_says_so(installation):
    said = line_with(installation.start("serve", "--port", 0), "Fleetplug is at")
    port = re.search(r":(\d+)/", said)[1]
    assert "still running" in installation.run("serve", "--port", port, code=1).stderr


def test_sqlite_syncs_past_the_disks_cache(installation):
    script = """
from django.db import connection
print(*connection.cursor().execute("PRAGMA fullfsync").fetchone())
"""
    env = installation.env | {"DJANGO_SETTINGS_MODULE": "fleetplug.settings"}
    assert subprocess.check_output([sys.executable, "-c", script], env=env).strip() == b"1"
