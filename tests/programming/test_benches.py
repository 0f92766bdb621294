"""Real worker processes, on a real Redis and a real PostgreSQL."""

import json
import re
import signal
import threading
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest

from programming.simulators import models
from tests import fleets, services
from tests.processes import Installation, line_with
from tests.workshop import until


class Shop:
    """A server, with a data folder of its own for each machine."""

    def __init__(self, folder, stack, cables):
        try:
            self.redis = stack.enter_context(services.Redis())
            self.postgres = stack.enter_context(services.Postgres())
        except services.Missing as missing:
            pytest.skip(str(missing))
        urls = {"REDIS_URL": self.redis.url, "DATABASE_URL": self.postgres.url}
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
    first.send_signal(signal.SIGSTOP)
    assert "busy with job 1" in installation.run("program", f"504-1004={url}", code=1).stdout
    first.kill()
    first.wait()
    radio.go_on.set()
    assert {"serial": "504-1003", "status": "interrupted"} in json.loads(
        installation.run("status", "--json").stdout
    )
    installation.run("program", f"504-1003={url}", "--fast")
