"""Cables that another computer lends, over real WebSockets to a real server."""

import json
import re
from urllib.request import ProxyHandler, Request, build_opener

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from fleet.models import Radio
from programming.cables import far_end, lending, near_end
from programming.models import Memory, Port, Task
from programming.running import jobs
from programming.running.states import Action
from programming.simulators import models
from programming.simulators.wire import PtyWire
from records.findings import Refused
from staff.models import Token, User
from tests import lent, services
from tests.dmr import D878, DM32, Harbor
from tests.fleets import set_id, status, with_radios
from tests.processes import Installation, line_with
from tests.workshop import finished, until


@pytest.fixture
def served(workshop, stack, settings):
    settings.ALLOWED_HOSTS, settings.ON_LOOPBACK = ["127.0.0.1"], False
    return stack.enter_context(lent.server())


@pytest.fixture
def link(served):
    return lent.Link(served)


def program(port):
    task = Task(radio=Radio.objects.get(serial="R1"), port=lent.port_of(port.name))
    return finished(jobs.start(Action.PROGRAM, [task]))[0]


def opened(served, query="name=A", **headers):
    return connect(f"ws://127.0.0.1:{served}/cable/?{query}", additional_headers=headers)


@pytest.mark.parametrize("model", [D878, DM32])
def test_a_dmr_radio_gets_the_same_bytes_as_on_a_local_port(workshop, link, stack, model):
    Harbor(model).load()
    far, near = (models.make(model, 1) for _ in range(2))
    far.restart_s = 0.5
    port = stack.enter_context(lent.lent(link.url, lent.token(), workshop.cable(far).url))
    assert program(port).state == "programmed"
    workshop.run(workshop.cable(near), accept_changes=True)
    assert far.image == near.image


@pytest.mark.parametrize("fault", ["cut", "silent"])
def test_a_lost_link_is_a_pulled_cable(workshop, link, stack, monkeypatch, fault):
    for module in (near_end, far_end):
        monkeypatch.setattr(module, "SILENCE_S", 3)
    with_radios(1)
    radio = models.make("ESP520", 1)
    port = stack.enter_context(lent.lent(link.url, lent.token(), workshop.cable(radio).url))
    before, store = bytes(radio.memory), radio.store

    def store_and_lose(*args):
        store(*args)
        radio.store = store
        link.cut() if fault == "cut" else link.hold(5)

    radio.store = store_and_lose
    assert (program(port).state, status()) == ("interrupted", "interrupted")
    assert Memory.objects.get().restore_point.data == before
    until(lambda: near_end.lent.get(port.url) and near_end.lent[port.url].answered_at)
    assert (program(port).state, status()) == ("programmed", "current")


def test_a_delay_is_no_silent_radio_but_a_slow_link_gets_no_write(workshop, link, stack):
    with_radios(1)
    radio = models.make("ESP520", 1)
    port = stack.enter_context(lent.lent(link.url, lent.token(), workshop.cable(radio).url))
    link.after, link.fault = 20_000, lambda: link.hold(2)
    assert (program(port).state, link.fault) == ("programmed", None)
    set_id(99)
    link.delay_s, writes = 0.2, radio.writes
    until(lambda: near_end.round_trip_s(port.url) > 0.3)
    task = program(port)
    assert (task.state, "too slow" in task.message, radio.writes) == ("refused", True, writes)


def test_who_may_lend(served, client):
    def status_for(query="name=A", **headers):
        try:
            with opened(served, query, **headers) as socket:
                return json.loads(socket.recv())["do"]
        except InvalidStatus as refusal:
            return refusal.response.status_code

    def by(role="technician", **columns):
        return {"Authorization": f"Token {lent.token(role, **columns)}"}

    assert status_for() == status_for(**by("viewer")) == status_for(**by(read_only=True)) == 403
    assert status_for(Authorization="Token wrong") == 401
    assert status_for("name=" + "x" * 101, **by()) == status_for("name=a%0Ab", **by()) == 400
    client.force_login(User.objects.get(username="technician"))
    cookie = {"Cookie": f"sessionid={client.cookies['sessionid'].value}"}
    assert status_for(**cookie) == status_for(Origin="http://127.0.0.1:1", **cookie) == 403
    assert not Port.objects.exists()
    assert status_for(Origin=f"http://127.0.0.1:{served}", **cookie) == "show"


def test_a_port_belongs_to_its_connection_and_its_name_is_never_opened(
    workshop, served, monkeypatch, stack
):
    monkeypatch.setattr(lending, "RECHECK_S", 0.3)
    with_radios(1)
    secret, wire = lent.token(), workshop.cable(radio := models.make("ESP520", 1))
    given = (f"http://127.0.0.1:{served}", secret, wire.url)
    with lent.lent(*given) as port, pytest.raises(far_end.LineFailure, match="lent already"):
        far_end.Lender(*given, str)._connect()
    until(lambda: not Port.objects.get().listed)
    with pytest.raises(Refused, match="is not connected"):
        jobs.start(Action.READ, [Task(radio=Radio.objects.get(), port=Port.objects.get())])
    assert (port.name, radio.commands) == (wire.url, [])

    with opened(served, Authorization=f"Token {secret}") as socket:
        Token.objects.update(revoked=True)
        with pytest.raises(ConnectionClosed, match="no longer"):
            while True:
                socket.recv()


@pytest.mark.parametrize(
    "messages", [["{"], ["[1]"], ['{"done": 1}'] * 2, [bytes(300_000)], [bytes(200_000)] * 50]
)
def test_a_far_end_that_breaks_the_protocol_or_the_limits_is_dropped(served, messages):
    with opened(served, Authorization=f"Token {lent.token()}") as socket:
        with pytest.raises(ConnectionClosed) as closed:
            socket.recv()
            for each in messages:
                socket.send(each)
            while True:
                socket.recv()
        assert not closed.value.rcvd or closed.value.rcvd.code in (1008, 1009)


def test_the_command_needs_no_database_and_connects_again(workshop, link, stack, tmp_path):
    with_radios(1)
    wire, far = workshop.cable(kind=PtyWire), Installation(tmp_path / "far", stack, migrated=False)
    said = far.run("cable", link.url, "--token", "wrong", wire.url, code=1).stderr
    assert "unknown or revoked" in said
    process = far.start("cable", link.url, "--token", lent.token(), wire.url)
    line_with(process, "is lent to the server")
    link.cut()
    line_with(process, "is lent to the server")
    Port.objects.update(fast=True)
    assert (program(lent.port_of(wire.url)).state, far.folder.exists()) == ("programmed", False)
    process.terminate()
    assert process.wait(60) == 0


def test_a_server_on_redis_programs_a_lent_cable_itself(tmp_path, stack, cables):
    try:
        redis = stack.enter_context(services.Redis())
    except services.Missing as missing:
        pytest.skip(str(missing))
    shop = Installation(tmp_path / "data", stack, REDIS_URL=redis.url)
    (fleet := tmp_path / "fleet.json").write_text(json.dumps(Harbor(DM32).top))
    shop.run("load", fleet)
    url = re.search(r"http://\S+/", line_with(shop.start("serve", "--port", "0"), "is at"))[0]
    secret, device = (
        shop.run("token", "admin").stdout.split()[-1],
        cables.cable(models.make(DM32)).url,
    )
    shop.start("cable", url, "--token", secret, device)

    def ask(route, given=None):
        headers = {"Authorization": f"Token {secret}", "Content-Type": "application/json"}
        request = Request(f"{url}api/v1/{route}", given and json.dumps(given).encode(), headers)
        return json.load(build_opener(ProxyHandler({})).open(request))

    (port,) = until(lambda: ask("ports/?listed=true")["results"])
    job = ask("jobs/", {"tasks": [{"serial": "R1", "port": port["id"]}]})["id"]
    until(lambda: not ask(f"jobs/{job}/")["left"])
    assert (port["name"], ask(f"jobs/{job}/")["tasks"][0]["state"]) == (device, "programmed")
