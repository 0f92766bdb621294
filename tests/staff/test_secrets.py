"""Promise 16: a viewer gets no password or kill code, from any route, in any encoding."""

import base64
import io
import re
import zipfile

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver

from fleet.models import Configuration, Mode, Radio, SettingList
from programming.families.chirp import chirp_models
from programming.models import Blob, Image, Memory
from records.models import Revision
from staff.models import User
from tests.fleets import Buses
from tests.real_radios import take_on

MODEL, KEY = "Kenwood TK-8102", "dtmf.kill_code"
# So long that no part of one turns up in a page by chance.
SECRETS = [each * 2 for each in ("73914628", "82645173", "91827364", "64738291", "55192837")]
# A page ignores the keys that it does not take, and REST refuses them.
QUERIES = [
    f"image=1&image=2&as=bin&kind=radios&format=csv&model=Ericsson+MDX&column={KEY}&like=1",
    "kind=radios&format=xlsx",
    "to=2",
]


def encodings(secret):
    for raw in (secret.encode(), bytes.fromhex(secret), bytes(map(int, secret))):
        yield from (raw, raw.hex().encode(), raw.hex(" ").encode())
        for shift in range(3):  # Only whole groups of three bytes: eight characters or more.
            yield base64.b64encode(bytes(shift) + raw)[
                4 * bool(shift) : (shift + len(raw)) // 3 * 4
            ]


def leaks(response):
    body = response.getvalue()
    if body.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(body)) as archive:
            body = b"".join(map(archive.read, archive.namelist()))
    return [x for secret in SECRETS for x in encodings(secret) if x.lower() in body.lower()]


def routes(patterns, prefix="/"):
    for entry in patterns:
        route = prefix + re.sub(r"\(\?P<\w+>[^)]*\)|<[\w:]+>", "{0}", str(entry.pattern)).strip(
            "^$"
        )
        yield from routes(entry.url_patterns, route) if isinstance(entry, URLResolver) else [route]


@pytest.fixture
def planted(db):
    """In settings, own values and options; in history, changed and deleted; and in two images."""
    fleet = Buses()
    fleet.configuration["settings"] = {KEY: SECRETS[0]}
    fleet.configuration["radios"][0]["settings"] = {KEY: SECRETS[1]}
    fleet.configuration["radios"][1]["settings"] = {KEY: SECRETS[2]}
    fleet.configuration["modes"][0]["settings"] = {"password": SECRETS[3]}
    fleet.load()
    (own := Configuration.objects.get(name="Buses")).settings = {KEY: SECRETS[4]}
    own.save()
    Radio.objects.get(serial="B1900002").delete()
    part = {"kind": "text", "low": 0, "high": 16}
    names = (KEY, "each_channel.password")
    SettingList.take_in(
        MODEL, [{"key": x, "label": x, "groups": [], "parts": [part]} for x in names]
    )
    radio, header = Radio.objects.get(serial="B1900001"), {"driver": "tk8102:x", "metadata": {}}
    for data in (b"\xff" * 32, SECRETS[1].encode() + bytes.fromhex(SECRETS[0]) + bytes(8)):
        radio.images.create(blob=Blob.of(data), kind="backup", model=MODEL, header=header)
    Memory.objects.create(radio=radio, settings={KEY: SECRETS[1]})


def crawl(role):
    """The routes that give a secret away."""
    (client := Client()).force_login(User.objects.create(username=role, role=role))
    first, second = Image.objects.order_by("pk").values_list("pk", flat=True)
    radios = Radio.with_deleted.exclude(settings={})
    mode = Mode.objects.exclude(settings={}).get()
    keys = {first, second, mode.pk, mode.configuration_id, *(each.pk for each in radios)}
    revisions = Revision.objects.filter(changes__has_key="settings").values_list("pk", flat=True)
    queries = [
        re.sub("=([12])", lambda x: f"={first if x[1] == '1' else second}", x) for x in QUERIES
    ]
    for route in sorted(set(routes(get_resolver().url_patterns)) - {"/api/v1/schema/"}):
        own = revisions if re.search("revision|/history/{", route) else keys
        for url in {route.format(pk) for pk in own}:
            answers = [client.get(url)]
            if answers[0].status_code not in (404, 405):
                answers += (client.get(f"{url}?{each}") for each in queries)
            if any(map(leaks, answers)):
                yield route


def test_a_viewer_finds_no_secret_on_any_route(planted):
    assert list(crawl("viewer")) == []


@pytest.mark.parametrize(
    "url",
    [
        "images/compare/?image={0}&image={1}",
        "images/{1}/download/",
        "exchange/export/?kind=radios&format=xlsx",
    ],
)
def test_the_search_does_find_them_where_a_technician_gets_them(planted, admin_client, url):
    keys = Image.objects.order_by("pk").values_list("pk", flat=True)
    assert leaks(admin_client.get("/admin/" + url.format(*keys)))


@pytest.mark.parametrize("lookup", ["fleet/radio/?settings", "records/revision/?undo"])
def test_a_list_cannot_be_filtered_by_a_guess_at_a_secret(planted, client, lookup):
    client.force_login(User.objects.create(username="viewer", role="viewer"))
    assert client.get(f"/admin/{lookup}__icontains=8264").status_code == 400


@pytest.mark.samples
def test_an_image_is_open_once_its_model_is_known_to_have_no_secret(chirp, sample, client):
    take_on(sample(MODEL))
    client.force_login(User.objects.create(username="viewer", role="viewer"))
    url = f"/admin/images/{Image.objects.get().pk}/download/"
    assert client.get(url).status_code == 200
    SettingList.objects.update(has_secrets=None)  # As a release stored it.
    assert client.get(url).status_code == 403
    chirp_models.refresh()
    assert client.get(url).status_code == 200
