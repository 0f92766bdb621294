"""Events, and receivers that the tests start on loopback. `standardwebhooks` judges them."""

import json
import os
import re
import socket
import sqlite3
import subprocess
import sys
import threading
import urllib.request
from contextlib import closing
from datetime import timedelta
from http.cookiejar import CookieJar
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlencode

import pytest
import standardwebhooks
from django.utils import timezone

from fleet.models import Customer, Radio
from programming.models import Delivery, Job, Task, Webhook
from programming.running import jobs
from programming.running.states import Action
from programming.simulators import models
from programming.webhooks import sending
from records.findings import Refused
from tests.dmr import DM32, Harbor
from tests.processes import ROOT, line_with
from tests.workshop import until

EVENTS = ["task.finished", "job.finished", "record.changed"]


def receiver(stack, answer):
    """`answer` gives the status for each request's headers and body."""

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            body = self.rfile.read(int(self.headers["Content-Length"]))
            self.send_response(answer(dict(self.headers), body))
            self.send_header("Location", "/elsewhere")
            self.end_headers()

        def log_message(self, *_):
            pass

    server = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), Handler))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    stack.callback(server.shutdown)
    return f"http://127.0.0.1:{server.server_port}/in?a=1"


def stored():
    return [json.loads(each.body) for each in Delivery.objects.order_by("pk")]


def test_a_save_is_one_event_and_one_that_is_rolled_back_is_none(harbor):
    Webhook.objects.create(url="http://127.0.0.1:1/", events=EVENTS)
    harbor.load(dry_run=True)
    harbor.direct["slot"] = 3
    with pytest.raises(Refused):
        harbor.load()
    assert stored() == []
    harbor.direct["slot"] = 2
    harbor.load()
    harbor.load()
    ((kind, data),) = ((each["type"], each["data"]) for each in stored())
    assert (kind, data["count"] > 10, data["action"]) == ("record.changed", True, "added")


def test_a_jobs_tasks_and_its_end_are_told_and_found_by_reference_and_customer(
    harbor, admin_client
):
    harbor.rival(slot=2)
    harbor.load()
    Webhook.objects.create(url="http://127.0.0.1:1/", events=EVENTS[:2])
    given = {"tasks": [{"serial": x} for x in ("R1", "T1")], "reference": "T-7"}
    job = Job.objects.get(
        pk=admin_client.post("/api/v1/jobs/", given, "application/json").json()["id"]
    )
    jobs.start(Action.PROGRAM, [Task(radio=Radio.objects.get(serial="R2"))])
    page = admin_client.get(f"/admin/jobs/{job.pk}/missing/").content.decode()
    assert ("Towing: 0 of 1 radio" in page, "☐ R1" in page, "☐ R2" in page) == (True, True, False)
    before = timezone.now() - timedelta(seconds=2)
    jobs.cancel(job)
    assert [(x["type"], x["data"].get("serial"), x["data"].get("reference")) for x in stored()] == [
        ("task.finished", "R1", None),
        ("task.finished", "T1", None),
        ("job.finished", None, "T-7"),
    ]

    def found(query):
        return [
            x.get("serial", x["id"]) for x in admin_client.get(f"/api/v1/{query}").json()["results"]
        ]

    own = Customer.objects.get(name="Harbor").pk
    assert found(f"tasks/?customer={own}&finished_since={before.isoformat()}") == ["R1"]
    assert found("jobs/?reference=T-7") == [job.pk]
    for address in (f"jobs/{job.pk}/", f"jobs/{job.pk}/report/", f"bench/{job.pk}/"):
        assert "T-7" in admin_client.get(f"/admin/{address}").content.decode()


@pytest.mark.parametrize(
    "url",
    ["ftp://a/", "http://", "http://a:b@c/", "http://a/ b", "http://[::1", "http://" + "a" * 500],
)
def test_a_bad_address_is_refused(admin_client, url):
    assert (
        admin_client.post("/api/v1/webhooks/", {"url": url}, "application/json").status_code == 400
    )
    assert admin_client.post("/admin/webhooks/", {"url": url, "events": EVENTS}).context["problem"]
    assert not Webhook.objects.exists()


def test_the_schema_has_the_events_and_the_secret_is_shown_once(admin_client):
    made = admin_client.post(
        "/api/v1/webhooks/", {"url": "http://127.0.0.1:1/"}, "application/json"
    )
    for address in (
        "/api/v1/webhooks/",
        f"/api/v1/webhooks/{made.json()['id']}/",
        "/admin/webhooks/",
    ):
        assert made.json()["secret"] not in admin_client.get(address).content.decode()
    schema = admin_client.get("/api/v1/schema/", headers={"Accept": "application/json"}).json()
    assert sorted(schema["paths"]["/api/v1/webhooks/"]["post"]["callbacks"]) == sorted(EVENTS)


def test_a_stalled_receiver_delays_no_other_and_a_failure_is_tried_for_a_day(
    transactional_db, stack, admin_client, monkeypatch
):
    monkeypatch.setattr(sending, "LOOK_S", 0.05)
    freed, statuses, heard = threading.Event(), [307, 500, 204], []

    def answer(headers, body):
        heard.append(
            (headers["webhook-id"], standardwebhooks.Webhook(own.secret).verify(body, headers))
        )
        return statuses.pop(0)

    Webhook.objects.create(url=receiver(stack, lambda *_: freed.wait() and 204), events=EVENTS)
    own = Webhook.objects.create(url=receiver(stack, answer), events=EVENTS)
    Customer(name="=Müller").save()
    stack.enter_context(sending.running())
    stack.callback(freed.set)
    first = until(lambda: own.deliveries.filter(result__contains="not followed").first())
    assert first.due_at - first.first_try_at < timedelta(minutes=1)
    own.deliveries.update(due_at=timezone.now(), first_try_at=timezone.now() - timedelta(days=1))
    until(lambda: own.deliveries.filter(due_at=None, delivered=False).exists())
    admin_client.post("/admin/webhooks/", {"again": first.pk})
    until(lambda: own.deliveries.filter(delivered=True).exists())
    assert ({x for x, _ in heard}, len(heard)) == ({first.message_id}, 3)
    assert "=Müller" in heard[0][1]["data"]["subject"]
    assert Delivery.objects.filter(delivered=True).count() == 1


def test_a_cut_over_with_the_server_killed_loses_no_event(installation, cables, stack, tmp_path):
    """The receiver is the one in the docs, and starts only after the kill."""
    (fleet := tmp_path / "fleet.json").write_text(json.dumps(Harbor(DM32).top))
    installation.run("load", fleet)
    server = installation.start("serve", "--port", "0")
    password = re.search(r"password:? (\S+)", line_with(server, "password"))[1].strip('".')
    url = re.search(r"http://\S+/", line_with(server, "Fleetplug is at"))[0]
    jar = CookieJar()
    opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(jar)
    )

    def ask(path, given=None, form=None):
        headers = {"X-CSRFToken": next((x.value for x in jar if x.name == "csrftoken"), "")}
        headers |= {"Content-Type": "application/json"} if given else {}
        data = json.dumps(given).encode() if given else form and urlencode(form).encode()
        return opener.open(urllib.request.Request(url + path, data, headers)).read().decode()

    def program():
        job = json.loads(ask("api/v1/jobs/", {"tasks": [{"serial": "R1", "port": port}]}))["id"]
        until(lambda: json.loads(ask(f"api/v1/jobs/{job}/"))["state"] == "done")
        return radio.image[0x12000][0x80:0x84].hex()

    ask("admin/login/")
    ask("admin/login/?next=/admin/", form={"username": "admin", "password": password})
    with socket.create_server(("127.0.0.1", 0)) as reserved:
        free = str(reserved.getsockname()[1])
    secret = json.loads(ask("api/v1/webhooks/", {"url": f"http://127.0.0.1:{free}/"}))["secret"]
    radio = models.make(DM32, 1)
    port = json.loads(ask("api/v1/ports/", {"name": "1", "url": cables.cable(radio).url}))["id"]
    grid = json.loads(
        re.search(r'"grid-data"[^>]*>(.*?)</script>', ask("admin/fleet/channelplan/1/"))[1]
    )
    rows = [
        x | {"rx": "452.2", "edited": True} if x["channel_name"] == "Shuttle" else x
        for x in grid["rows"]
    ]
    given = {"rows": rows, "opened": grid, "hold": str(timezone.localdate() + timedelta(30))}
    agreed = json.loads(ask("admin/fleet/channelplan/1/", given))["impact"]
    ask("admin/fleet/channelplan/1/", given | {"agreed": agreed})
    assert program() == "00002145"

    server.kill()
    server.wait()
    with closing(sqlite3.connect(installation.folder / "fleetplug.sqlite3")) as database, database:
        database.execute("UPDATE fleet_heldchange SET due_on = '2001-01-01'")
        database.execute("UPDATE programming_delivery SET due_at = created_at")  # Time passes.
    code = re.search(r"(?s)```python\n(.*?)```", (ROOT / "docs/api.md").read_text())[1]
    options = {"env": os.environ | {"SECRET": secret, "PORT": free}, "text": True}
    listener = subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, **options)
    stack.enter_context(listener)
    stack.callback(listener.kill)
    url = re.search(r"http://\S+/", line_with(installation.start("serve", "--port", "0"), "is at"))[
        0
    ]
    assert program() == "00002245"
    heard = sorted(listener.stdout.readline().split()[0] for _ in range(6))
    assert heard == sorted(EVENTS * 2)  # The records are the port and the channel.
