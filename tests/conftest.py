import gc
import json
import os
import shutil
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

import pytest
from django.db import connection
from hypothesis import HealthCheck
from hypothesis import settings as properties
from rest_framework.test import APIClient

from fleet.models import listed_models
from fleetplug.cli import main
from programming.families.anytone.driver import link as anytone_link
from programming.families.chirp import cable, process
from programming.families.dm32.driver import link as dm32_link
from programming.models import Bench, ChirpCatalog
from programming.running.worker import Worker
from staff.models import Token, User
from tests import dmr, fleets, services
from tests.processes import Installation, copy_migrated_database, once
from tests.workshop import Workshop

properties.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=50,
    suppress_health_check=list(HealthCheck),
)
properties.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    excused = item.get_closest_marker("samples") and not os.environ.get("FLEETPLUG_SAMPLES")
    if report.skipped and os.environ.get("CI") and not excused:
        report.outcome, report.longrepr = "failed", f"CI allows no skip: {report.longrepr[2]}"
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if {"db", "transactional_db"} & set(item.fixturenames):
            item.add_marker("database")


def pytest_collection_finish():
    gc.freeze()  # Collecting all that has been imported, again and again, is slow.
    gc.set_threshold(20_000)


def pytest_runtest_setup(item):
    if item.get_closest_marker("samples") and not os.environ.get("FLEETPLUG_SAMPLES"):
        pytest.skip("FLEETPLUG_SAMPLES does not name the folder of outside samples")


@pytest.fixture(autouse=True)
def no_models_of_another_test():
    listed_models.forget()


@pytest.fixture(autouse=True)
def short_restarts(monkeypatch):
    """A silent radio is waited for this long, and no simulator here takes longer to restart."""
    monkeypatch.setattr(cable, "LONGEST_RESTART_S", 3)
    monkeypatch.setattr(anytone_link, "RESTART_S", 3)
    monkeypatch.setattr(dm32_link, "RESTART_S", 4)


@pytest.fixture(scope="session")
def django_db_keepdb(django_db_modify_db_settings):
    """On SQLite, the tests' database is a copy of a migrated one."""
    if on_sqlite := connection.vendor == "sqlite":
        copy_migrated_database(Path(connection.settings_dict["TEST"]["NAME"]))
    return on_sqlite


@pytest.fixture
def draft(db):
    return fleets.Draft()


@pytest.fixture
def small(draft):
    draft.share()
    return draft


@pytest.fixture
def example(db):
    fleets.load_shared(fleets.EXAMPLE.read_bytes(), "example")


@pytest.fixture
def cables(stack):
    return Workshop(stack)


@pytest.fixture
def workshop(transactional_db, cables):
    """With a Celery worker for this machine's bench."""
    with Worker(Bench.here()):
        yield cables


@pytest.fixture
def admin_user(db):
    return User.objects.create_superuser("admin", password="a password")


@pytest.fixture
def api(admin_user):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Token {Token(user=admin_user).issue()}")
    return client


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(transactional_db, capsys):
    def run(*args):
        try:
            code = main([str(each) for each in args])
        except SystemExit as stop:
            code = stop.code
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture
def samples():
    return Path(os.environ["FLEETPLUG_SAMPLES"])


@pytest.fixture
def sample(samples):
    """The .img file of a real radio of that model."""
    return lambda model: (samples / "images" / f"{model.replace(' ', '_')}.img").read_bytes()


@pytest.fixture(scope="session")
def installed_chirp():
    if not (found := process.find(os.environ["FLEETPLUG_TEST_CHIRP"])):
        pytest.skip("CHIRP was not found; set FLEETPLUG_CHIRP_PYTHON")

    def ask(path):
        with process.Child(found) as child:
            path.write_text(json.dumps(child.ask("catalog")))

    return found, json.loads(once("chirp-catalog", ask).read_text())


@pytest.fixture
def chirp(installed_chirp, db, settings):
    found, entries = installed_chirp
    settings.CHIRP_PYTHON = found.python
    ChirpCatalog.objects.create(signature=found.signature, entries=entries)
    return found


@pytest.fixture
def harbor(db):
    return dmr.Harbor()


@pytest.fixture
def judges(tmp_path):
    """A folder for the outside DMR programs to work in."""
    if missing := dmr.missing():
        pytest.skip(f"{missing[0]} is not installed")
    return tmp_path


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def installation(tmp_path, stack):
    return Installation(tmp_path / "data", stack)


@pytest.fixture
def postgres(stack):
    try:
        return stack.enter_context(services.Postgres())
    except services.Missing as missing:
        pytest.skip(str(missing))


@pytest.fixture
def on_postgres(tmp_path, stack, postgres):
    return Installation(tmp_path / "on-postgres", stack, DATABASE_URL=postgres.url)


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=20_000)

    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    if not (path := next(found, None)):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def browser(chromium, live_server, admin_user):
    """A logged-in page. A script error, a server error or a request to elsewhere fails the test."""
    context = chromium.new_context(
        base_url=live_server.url, viewport={"width": 1400, "height": 900}
    )
    page, trouble = context.new_page(), []
    page.on("pageerror", trouble.append)
    page.on("response", lambda reply: reply.status >= 500 and trouble.append(reply.url))
    page.on(
        "request", lambda sent: sent.url.startswith(live_server.url) or trouble.append(sent.url)
    )
    page.goto("/")
    page.fill("[name=username]", "admin")
    page.fill("[name=password]", "a password")
    page.keyboard.press("Enter")
    page.wait_for_url("/admin/")
    yield page
    context.close()
    assert not trouble
