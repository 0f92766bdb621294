"""Every writer, against an edit and a deletion that commit while it waits for the lock.

Each row opens its page, and gives the request that saves it, the record that a rival deletes or
edits, and a check that the save took effect.
"""

import threading
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.urls import URLResolver, get_resolver

from fleet.models import (
    Channel,
    ChannelPlan,
    Configuration,
    Customer,
    License,
    Radio,
    TalkGroup,
)
from programming.models import Job, Layout
from records.changes import change
from records.models import Revision
from records.viewsets import Locking
from sites.models import Repeater, Site
from tests.fleet.licenses.files import license_rows, zipped
from tests.fleets import Draft
from tests.forms import edit_url, submit
from tests.grids import Grid

WRITERS = {}


def writer(function):
    WRITERS[function.__name__] = function
    return function


@pytest.fixture
def shop(transactional_db, admin_client, api):
    fleet = Draft()
    fleet.customer["channels"] = [{"name": "Yard", "rx_mhz": 464.5}]
    fleet.customer["channel_plans"] = [{"name": "Main", "channels": ["Yard"]}]
    vans = {"name": "Vans", "model": "Kenwood TK-8102", "modes": [{"number": 1, "channel": "Yard"}]}
    fleet.customer["configurations"].append(vans)
    fleet.top["customers"].append({"name": "Newcomer"})
    fleet.top["sites"].append({"name": "Bare", "area_bit": 0, "repeaters": []})
    fleet.top |= {"radios": [{"serial": "S1"}], "licenses": [{"call_sign": "WQ1"}]}
    fleet.load()
    client = admin_client

    def form(url, **changes):
        opened = client.get(url)
        return lambda: submit(client, url, changes, shown=opened)

    return SimpleNamespace(
        client=client,
        api=api,
        form=form,
        vans=Configuration.objects.get(name="Vans"),
        radio=Radio.objects.get(serial="R1"),
        spare=Radio.objects.get(serial="S1"),
        customer=Customer.objects.get(name="Newcomer"),
    )


def has(model, **columns):
    return model.objects.filter(**columns).exists


def adding_a_row(shop, owner):
    grid = Grid(shop.client, owner)
    rows = [*grid.rows, {"number": "2", "channel_name": "Gate", "rx": "464.55"}]
    body = {"rows": rows, "version": grid.data["version"], "opened": grid.opened}
    return lambda: shop.client.post(grid.url, body, "application/json")


@writer
def grid(shop):
    return adding_a_row(shop, shop.vans), shop.vans, has(Channel, name="Gate")


@writer
def plan_grid(shop):
    plan = ChannelPlan.objects.get()
    return adding_a_row(shop, plan), plan, has(Channel, name="Gate")


@writer
def new_grid(shop):
    url = f"/admin/channel-plans/new/?customer={shop.customer.pk}&name=New&next=1"
    body = {"rows": [{"channel_name": "Gate", "rx": "464.55"}]}
    return (
        lambda: shop.client.post(url, body, "application/json"),
        shop.customer,
        has(Channel, name="Gate"),
    )


@writer
def settings(shop):
    send = shop.form(f"/admin/configurations/{shop.vans.pk}/settings/", others="mine: 1")
    return send, shop.vans, has(Configuration, settings__mine=1)


@writer
def own_values(shop):
    (radio := Radio(serial="V1", configuration=shop.vans)).save()
    url = f"/admin/configurations/{shop.vans.pk}/own-values/?column=mine"
    return shop.form(url, **{f"{radio.pk}:mine": "1"}), radio, has(Radio, settings__mine=1)


@writer
def admin_form(shop):
    return shop.form(edit_url(shop.radio), label="Mine"), shop.radio, has(Radio, label="Mine")


@writer
def admin_delete(shop):
    url = edit_url(shop.radio).replace("change", "delete")
    return shop.form(url), shop.radio, lambda: not has(Radio, serial="R1")()


@writer
def copy(shop):
    url = f"/admin/copy/{shop.vans.pk}/"
    return lambda: shop.client.post(url), shop.vans, has(Configuration, name="Vans (copy)")


@writer
def add_radios(shop):
    send = shop.form("/admin/radios/add/", configuration=shop.vans.pk, serials="V1")
    return send, shop.vans, has(Radio, serial="V1")


@writer
def add_radios_to_a_plan(shop):
    plan = ChannelPlan.objects.get()
    send = shop.form(f"/admin/radios/add/?plan={plan.pk}", model="Baofeng UV-5R", serials="V1")
    return send, plan, has(Radio, serial="V1")


def ticked(shop, action):
    given = {"action": action, "_selected_action": [shop.radio.pk]}
    return shop.client.post("/admin/fleet/radio/", given).url


@writer
def move(shop):
    send = shop.form(ticked(shop, "move"), configuration=shop.vans.pk)
    return send, shop.radio, has(Radio, configuration=shop.vans)


@writer
def move_into(shop):
    return move(shop)[0], shop.vans, has(Radio, configuration=shop.vans.pk)


@writer
def program(shop):
    return shop.form(ticked(shop, "program")), shop.radio, has(Job)


@writer
def replace(shop):
    send = shop.form(f"/admin/radios/{shop.radio.pk}/replace/", spare="S1")
    return send, shop.radio, has(Radio, serial="S1", state="in-service")


@writer
def replace_by(shop):
    return replace(shop)[0], shop.spare, has(Radio, serial="S1", state="in-service")


@writer
def archive(shop):
    url = f"/admin/customers/{shop.customer.pk}/archive/"
    return lambda: shop.client.post(url), shop.customer, has(Customer, archived=True)


@writer
def next_free_id(shop):
    url = f"/admin/planning/ids/{Site.objects.get(name='Hill').pk}/"
    send = shop.form(url, customer=shop.customer.pk, name="New")
    return send, shop.customer, has(TalkGroup, name="New")


@writer
def new_site(shop):
    site = Site.objects.get(name="Bare")
    given = {"site": site.pk, "channels": "5", "save": ""}
    return (
        lambda: shop.client.post("/admin/planning/new-site/", given),
        site,
        has(Repeater, channel=5),
    )


@writer
def revert(shop):
    shop.radio.label = "Old"
    shop.radio.save()
    send = shop.form(f"/admin/history/{Revision.objects.first().pk}/revert/")
    return send, shop.radio, has(Radio, serial="R1", label="")


def sheet(shop, post, url, **more):
    file = SimpleUploadedFile("a.csv", b"name,rx_mhz\nGate,464.55\n")
    given = {"kind": "channels", "customer": shop.customer.pk, "file": file, "confirm": ""}
    given = {name: value for name, value in given.items() if name != "confirm" or not more}
    return lambda: post(url, given, **more), shop.customer, has(Channel, name="Gate")


@writer
def import_sheet(shop):
    return sheet(shop, shop.client.post, "/admin/exchange/")


@writer
def rest_import(shop):
    return sheet(shop, shop.api.post, "/api/v1/sheets/import/", format="multipart")


@writer
def import_licenses(shop):
    file = SimpleUploadedFile("l.zip", zipped(license_rows(1, "WQ2", [("464.5", "MO")])).read())
    given = {"file": file, "call_signs": "WQ2", "customer": shop.customer.pk}
    return (
        lambda: shop.client.post("/admin/licenses/import/", given),
        shop.customer,
        has(License, call_sign="WQ2"),
    )


@writer
def propose_a_sample(shop):
    (layout := Layout(name="Own")).save()
    url, given = f"/admin/layouts/{layout.pk}/", {"propose": "", "model": "ESP504"}
    return lambda: shop.client.post(url, given), layout, has(Layout, proposal__isnull=False)


@writer
def rest_patch(shop):
    url = f"/api/v1/radios/{shop.radio.pk}/"
    return lambda: shop.api.patch(url, {"label": "Mine"}), shop.radio, has(Radio, label="Mine")


@writer
def rest_replace(shop):
    url, given = f"/api/v1/radios/{shop.radio.pk}/replace/", {"spare": shop.spare.pk}
    return (
        lambda: shop.api.post(url, given),
        shop.spare,
        has(Radio, serial="S1", state="in-service"),
    )


@writer
def rest_copy(shop):
    url = f"/api/v1/configurations/{shop.vans.pk}/copy/"
    return lambda: shop.api.post(url), shop.vans, has(Configuration, name="Vans (copy)")


@writer
def rest_next_id(shop):
    url = f"/api/v1/planning/ids/{Site.objects.get(name='Hill').pk}/next/"
    given = {"customer": shop.customer.pk, "name": "New"}
    return lambda: shop.api.post(url, given), shop.customer, has(TalkGroup, name="New")


def rivals_edit(record):
    if isinstance(record, Configuration):
        return "settings", {"theirs": 2}
    return ("notes" if hasattr(record, "notes") else "name"), "Theirs"


def overtaken(send, rival):
    """The rival has the lock when `send` starts, and commits once that asks for the lock."""
    asking = threading.Event()

    def watch(execute, sql, *more):
        if "BEGIN IMMEDIATE" in sql or "pg_advisory_xact_lock" in sql:
            asking.set()
        return execute(sql, *more)

    def run():
        try:
            with connection.execute_wrapper(watch):
                return send()
        finally:
            asking.set()
            connection.close()

    with ThreadPoolExecutor(1) as pool:
        with change():
            rival()
            answer = pool.submit(run)
            assert asking.wait(120)
        return answer.result()


@pytest.mark.parametrize("name", WRITERS)
def test_a_save_and_an_edit_at_the_same_time_both_stay(shop, name):
    send, record, took_effect = WRITERS[name](shop)
    column, value = rivals_edit(record)

    def edit():
        setattr(record, column, value)
        record.save()

    assert overtaken(send, edit).status_code < 400
    stored = getattr(type(record)._default_manager.get(pk=record.pk), column)
    assert stored.items() >= value.items() if column == "settings" else stored == value
    assert took_effect()


@pytest.mark.parametrize("name", WRITERS)
def test_a_save_is_refused_when_its_record_is_deleted_at_the_same_time(shop, name):
    send, record, _ = WRITERS[name](shop)
    kind, pk = type(record), record.pk
    last = []

    def delete():
        record.delete()
        last.append(Revision.objects.first())

    assert overtaken(send, delete).status_code < 500
    assert not kind.objects.filter(pk=pk).exists()
    assert (Revision.objects.first(), Job.objects.count()) == (last[0], 0)


def test_of_two_grid_saves_at_once_that_send_only_a_version_one_is_refused(shop):
    mine, theirs = Grid(shop.client, shop.vans), Grid(shop.client, shop.vans)
    for each, number in ((mine, "2"), (theirs, "3")):
        each.rows.append({"number": number, "channel_name": f"C{number}", "rx": "464.55"})
    assert (
        "changed after you opened it" in overtaken(mine.save, theirs.save)["faults"][0]["message"]
    )
    assert [each.number for each in shop.vans.modes.all()] == [1, 3]


def views(patterns):
    for entry in patterns:
        yield from views(entry.url_patterns) if isinstance(entry, URLResolver) else [entry.callback]


def test_every_rest_route_that_writes_takes_the_lock_or_is_known_to_read_again():
    routes = (each for each in views(get_resolver().url_patterns) if hasattr(each, "actions"))
    writing = {each.cls for each in routes if each.actions.keys() - {"get", "head"}}
    assert [each.__name__ for each in writing if not issubclass(each, Locking)] == ["SheetViewSet"]
