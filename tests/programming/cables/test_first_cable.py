import threading
from contextlib import contextmanager
from types import SimpleNamespace

import pytest
import wakepy

from programming.cables import following, port
from programming.models import Bench, Image, Job, Port
from programming.simulators import models
from programming.simulators.wire import Device
from tests.forms import text_of
from tests.workshop import finished, until


@pytest.mark.parametrize(
    ("error", "words"),
    [
        ("PermissionError(13, 'Zugriff verweigert', None, 5)", "is busy"),
        ('PermissionError(13, "L\'accès est refusé.", None, 32)', "is busy"),
        ("FileNotFoundError(2, 'No se encuentra el archivo.', None, 2)", "does not exist"),
    ],
)
def test_windows_errors_are_known_by_number(error, words):
    assert words in port.cannot_open("COM3", f"could not open port 'COM3': {error}", None)


@pytest.fixture
def plug(db, monkeypatch):
    """Takes each device's serial number and socket, and returns where the ports are then."""
    for name, device in (("A", "COM3"), ("B", "COM4")):
        Port(bench=Bench.here(), name=name, url=device).save()

    def plugged(**devices):
        kind = {"vid": 0x403, "pid": 0x6001}
        present = [
            SimpleNamespace(device=name, serial_number=serial, location=socket, **kind)
            for name, (serial, socket) in devices.items()
        ]
        monkeypatch.setattr(port, "comports", lambda: present)
        following.follow("local")
        return list(Port.objects.values_list("url", flat=True))

    return plugged


def test_a_port_follows_its_adapter(plug):
    assert plug(COM3=("a", "1-1"), COM4=("b", "1-2")) == ["COM3", "COM4"]
    assert plug(COM4=("a", "1-2"), COM3=("b", "1-1")) == ["COM4", "COM3"]
    assert plug(COM9=("a", "1-3"), COM7=("stranger", "1-1")) == ["COM9", "COM3"]
    (first := Port.objects.get(name="A")).url = "COM7"
    first.save()
    assert plug(COM9=("a", "1-3"), COM7=("stranger", "1-1")) == ["COM7", "COM3"]


def test_adapters_with_no_serial_number_are_followed_only_while_that_is_certain(plug):
    plug(COM3=("", "1-1"), COM4=("", "1-2"))
    assert plug(COM5=("", "1-1"), COM6=("", "1-2")) == ["COM5", "COM6"]
    assert plug(COM5=("", "1-1"), COM8=("", "1-4")) == ["COM5", "COM8"]
    assert plug(COM1=("", "2-1"), COM2=("", "2-2")) == ["COM5", "COM8"]


@pytest.mark.parametrize(("system", "cause"), [("win32", "Device Manager"), ("linux", "dialout")])
def test_with_no_port_the_page_names_the_causes_on_that_bench(admin_client, system, cause):
    Bench.objects.create(name="Back", system=system)
    assert cause in text_of(admin_client.get("/admin/benches/"))


def test_a_cable_that_two_tabs_add_is_one_port(admin_client):
    bench = Bench.objects.create(name="local", detected=[["COM3", "Adapter"]])
    for device in ("COM3", "COM3", "socket://localhost:1"):
        admin_client.post("/admin/benches/", {"bench": bench.pk, "add": device})
    assert list(Port.objects.values_list("name", "url")) == [("Cable 1", "COM3")]


class Silent(Device):
    def receive(self, byte):
        return b""


def run_test(api, cable, model):
    assert api.post(f"/api/v1/ports/{cable.pk}/test/", {"model": model}).status_code == 201
    return finished(Job.objects.latest("pk"))[0]


def test_a_test_reads_the_radio_and_writes_nothing(chirp, workshop, api):
    wire = workshop.cable(models.make("Kenwood TK-8102", 1))
    task = run_test(api, workshop.port(wire), "Kenwood TK-8102")
    assert (task.state, wire.device.writes, Image.objects.count()) == ("verified", 0, 0)


def test_a_silent_radio_gets_the_usual_causes_and_can_be_tried_again(workshop, api, admin_client):
    cable = workshop.port(wire := workshop.cable(Silent()), timeout_ms=50)
    task = run_test(api, cable, "ESP520")
    assert (task.state, "turn its volume up" in task.message) == ("failed", True)
    assert "USB hub" in text_of(admin_client.get(task.job.get_absolute_url()))
    wire.device = models.make("ESP520", 1)
    run_test(api, cable, "")
    admin_client.post(task.job.get_absolute_url(), {"retry": ""})
    assert finished(task.job)[0].state == "verified"


def test_the_machine_stays_awake_for_just_the_time_of_a_task(workshop, small, monkeypatch):
    awake, during = threading.Event(), []

    @contextmanager
    def running(on_fail):
        awake.set()
        yield
        awake.clear()

    until(lambda: "awake" not in [each.name for each in threading.enumerate()])
    monkeypatch.setattr(wakepy.keep, "running", running)
    wire = workshop.cable()
    store = wire.device.store
    wire.device.store = lambda *args: (during.append(awake.is_set()), store(*args))
    assert workshop.run(wire).state == "programmed"
    assert set(during) == {True}
    until(lambda: not awake.is_set())
