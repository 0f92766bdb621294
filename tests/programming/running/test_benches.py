"""Real worker processes, on a real Redis and a real PostgreSQL."""

import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import threading
from contextlib import closing
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
import redis

from programming.simulators import models
from tests import fleets, services
from tests.processes import Installation, line_with
from tests.silent_proxy import SilentProxy
from tests.workshop import until


class Shop:
    """A server, with a data folder of its own for each machine."""

    def __init__(self, folder, stack, cables, **settings):
        try:
            self.redis = stack.enter_context(services.Redis())
            self.postgres = stack.enter_context(services.Postgres())
        except services.Missing as missing:
            pytest.skip(str(missing))
        urls = {"REDIS_URL": self.redis.url, "DATABASE_URL": self.postgres.url} | settings
        self.machine = lambda name: Installation(folder / name, stack, **urls)
        self.cables, server = cables, self.machine("server")
        server.run("load", fleets.EXAMPLE)
        self.token = server.run("token", "admin").stdout.strip()
        self.url = re.search(r"http\S+", line_with(server.start("serve", "--port", 0), "is at"))[0]

    def call(self, route, body=None):
        headers = {"Authorization": f"Token {self.token}", "Content-Type": "application/json"}
        data = None if body is None else json.dumps(body).encode()
        return json.load(urlopen(Request(f"{self.url}api/v1/{route}", data, headers)))

    def worker(self, bench, machine=None):
        process = self.machine(machine or bench).start("worker", "--bench", bench)
        line_with(process, "is online")
        return process

    def port(self, bench, radio):
        (found,) = self.call(f"benches/?name={bench}")["results"]
        url = self.cables.cable(radio).url
        port = {"bench": found["id"], "name": url, "url": url, "fast": True, "timeout_ms": 10_000}
        return self.call("ports/", port)["id"]

    def start(self, **ports):
        tasks = [{"serial": f"504-{name[1:]}", "port": port} for name, port in ports.items()]
        return self.call("jobs/", {"tasks": tasks})["id"]

    def states(self, job):
        def ended():
            try:
                answer = self.call(f"jobs/{job}/")
            except HTTPError as failure:
                assert failure.code == 503
                return None
            return answer["state"] != "running" and [task["state"] for task in answer["tasks"]]

        return until(ended)


def held_in_its_write(unit):
    radio = models.make("ESP504", unit)
    radio.reached, radio.go_on, store = threading.Event(), threading.Event(), radio.store

    def paused(*args):
        store(*args)
        radio.reached.set()
        radio.go_on.wait(60)

    radio.store = paused
    return radio


@pytest.fixture
def shop(tmp_path, stack, cables):
    return Shop(tmp_path, stack, cables)


def test_a_job_runs_on_two_benches_and_one_worker_is_killed_in_a_write(shop):
    north, _ = shop.worker("North"), shop.worker("South")
    cut, whole = held_in_its_write(1), models.make("ESP504", 2)
    factory, port = bytes(cut.memory), shop.port("North", cut)
    job = shop.start(r1003=port, r1004=shop.port("South", whole))
    assert cut.reached.wait(60)
    north.kill()
    cut.go_on.set()
    assert shop.states(job) == ["interrupted", "programmed"]
    assert shop.call("radios/?serial=504-1003")["results"][0]["status"] == "interrupted"
    assert [bench["online"] for bench in shop.call("benches/")["results"]] == [False, True]

    (task, _) = shop.call(f"jobs/{job}/retry/", {})["tasks"][::-1]
    assert (task["state"], task["port"], "offline" in task["message"]) == ("queued", port, True)
    shop.worker("North")
    assert shop.states(job) == ["programmed", "programmed"]
    assert cut.memory[0x100:0x6A5] == whole.memory[0x100:0x6A5]
    undo = {"action": "restore", "tasks": [{"serial": "504-1003", "port": port}]}
    assert shop.states(shop.call("jobs/", undo)["id"]) == ["restored"]
    assert cut.memory == factory


def test_jobs_outlast_redis_and_postgresql_restarting(shop):
    # Two workers for one bench, so that they compete for its tasks too.
    shop.worker("North"), shop.worker("North", "second")
    busy, next_one = held_in_its_write(1), models.make("ESP504", 2)
    ports = shop.port("North", busy), shop.port("North", next_one)
    first = shop.start(r1003=ports[0])
    assert busy.reached.wait(60)
    shop.redis.stop()
    second = shop.start(r1004=ports[1])  # Its message is lost.
    shop.postgres.stop()
    busy.go_on.set()
    until(lambda: busy.commands[-1].startswith(b"de101ff0"))  # Verified, with nowhere to say so.
    shop.postgres.start()
    shop.redis.start()
    assert shop.states(first) + shop.states(second) == ["programmed", "programmed"]
    assert next_one.writes == busy.writes


def test_a_killed_command_leaves_its_radio_interrupted_and_its_port_free(installation, cables):
    installation.run("load", fleets.EXAMPLE)
    radio = held_in_its_write(1)
    url = cables.cable(radio).url
    first = installation.start("program", f"504-1003={url}", "--fast")
    assert radio.reached.wait(60)
    # Stopped in the middle of a commit, it would keep the database locked.
    with closing(sqlite3.connect(installation.folder / "fleetplug.sqlite3", timeout=60)) as held:
        held.execute("BEGIN IMMEDIATE")
        first.send_signal(signal.SIGSTOP)
        os.waitpid(first.pid, os.WUNTRACED)
    assert "busy with job 1" in installation.run("program", f"504-1004={url}", code=1).stdout
    first.kill()
    first.wait()
    radio.go_on.set()
    assert {"serial": "504-1003", "status": "interrupted"} in json.loads(
        installation.run("status", "--json").stdout
    )
    installation.run("program", f"504-1003={url}", "--fast")


@pytest.mark.parametrize(
    ("trigger", "cut"), [(b"pg_advisory_xact_lock", 0), (b'INSERT INTO "programming_blob"', 3)]
)
def test_a_bench_whose_link_goes_silent_with_the_lock_holds_nobody_up(
    tmp_path, stack, cables, trigger, cut
):
    shop = Shop(tmp_path, stack, cables, FLEETPLUG_DATABASE_SILENCE_S="3")
    proxy, bench = stack.enter_context(SilentProxy(shop.postgres.port)), shop.machine("North")
    bench.env["DATABASE_URL"] = shop.postgres.url.replace(str(shop.postgres.port), str(proxy.port))
    line_with(bench.start("worker", "--bench", "North"), "is online")
    radio = models.make("ESP504")
    factory, port = bytes(radio.memory), shop.port("North", radio)
    proxy.trigger, proxy.cut = trigger, cut
    job = shop.start(r1003=port)
    assert proxy.silent.wait(60)
    # A wait for the lock ends in a 503 after three times the silence, so this one got it sooner.
    assert shop.call("customers/", {"name": "Walk-in"})["name"] == "Walk-in"
    (state,) = shop.states(job)
    status = shop.call("radios/?serial=504-1003")["results"][0]["status"]
    assert state in ("failed", "interrupted")
    assert status == "interrupted" or (status, radio.memory) == ("never-programmed", factory)


def test_a_command_gives_up_on_a_silent_database(on_postgres, postgres, stack):
    on_postgres.run("status")
    proxy = stack.enter_context(SilentProxy(postgres.port))
    proxy.trigger = b"pg_advisory_xact_lock"
    on_postgres.env["DATABASE_URL"] = postgres.url.replace(str(postgres.port), str(proxy.port))
    on_postgres.env["FLEETPLUG_DATABASE_SILENCE_S"] = "1"
    assert "The database failed" in on_postgres.run("load", fleets.EXAMPLE, code=1).stderr
    assert proxy.silent.is_set()


BUSY_IN_PYTHON = """
import time, django
django.setup()
from django.db import connection
with connection.kept_alive():
    connection.set_autocommit(False)
    connection.cursor().execute("SELECT 1")
    time.sleep(2.5)
    connection.commit()
    time.sleep(1.5)
    connection.set_autocommit(True)
"""


def test_a_busy_transaction_is_kept_alive_and_none_is_begun_after_it(on_postgres):
    env = {"FLEETPLUG_DATABASE_SILENCE_S": "2", "DJANGO_SETTINGS_MODULE": "fleetplug.settings"}
    subprocess.run([sys.executable, "-c", BUSY_IN_PYTHON], env=on_postgres.env | env, check=True)


def test_a_worker_with_the_wrong_redis_password_says_so(installation, stack):
    try:
        server = stack.enter_context(services.Redis())
    except services.Missing as missing:
        pytest.skip(str(missing))
    redis.from_url(server.url).config_set("requirepass", "right")
    installation.env["REDIS_URL"] = server.url.replace("//", "//:mistyped@")
    run = installation.run("worker", "--bench", "North", code=1)
    assert ("password" in run.stderr, "mistyped" in run.stderr, run.stdout) == (True, False, "")
