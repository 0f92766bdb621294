import re
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
from django.test import Client
from django.urls import URLResolver, get_resolver
from rest_framework.test import APIClient

from fleet.models import Radio
from programming.models import Bench, Blob, Image, Port, Task
from programming.running import jobs
from programming.running.states import Action
from records.models import Revision
from staff.models import Token, User
from tests.forms import edit_url, submit
from tests.processes import line_with

OPEN_TO_ALL = ("/", "/admin/login/")
OWN_ACCOUNT = ("/admin/logout/", "/admin/password_change/", "/admin/password_change/done/")


def every_url(patterns=None, prefix="/"):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        route = re.sub(r"\(\?P<\w+>[^)]*\)|<[\w:]+>", "1", str(entry.pattern)).strip("^$")
        if isinstance(entry, URLResolver):
            yield from every_url(entry.url_patterns, prefix + route)
        else:
            yield prefix + route


@pytest.fixture
def furnished(transactional_db, small, admin_user):
    """Something of each kind, for the walk to find."""
    port = Port(bench=Bench.here(), name="1", url="COM1")
    port.save()
    jobs.start(Action.PROGRAM, [Task(radio=Radio.objects.get())])
    Image.objects.create(radio=Radio.objects.get(), blob=Blob.of(b"secret"), kind="backup")


def is_for_administrators(url, method):
    if url.startswith("/admin/staff/") or "/webhooks/" in url:
        return True
    return method != "get" and bool(
        re.search(r"(?<!adopt)/(ports?|benches|layouts?|samples)/", url)
    )


@pytest.mark.django_db(transaction=True, reset_sequences=True)
@pytest.mark.parametrize("role", ["nobody", "viewer", "technician", "administrator"])
def test_every_url_holds_each_role_to_what_it_may_do(furnished, role):
    client, urls = Client(), sorted(set(every_url()) - {*OPEN_TO_ALL, *OWN_ACCOUNT})
    if role != "nobody":
        client.force_login(User.objects.create(username=role, role=role))
    revisions = Revision.objects.count()
    assert len(urls) > 150
    for url in urls:
        for method in (
            ("get", "post", "patch", "options") if url.startswith("/api/") else ("get", "post")
        ):
            answer = getattr(client, method)(
                url, **({} if method == "get" else {"content_type": "application/json"})
            )
            case, code = (method, url), answer.status_code
            turned_away = code in (401, 403) or "/login/" in answer.get("Location", "")
            # These only show or redirect, whatever the method.
            inert = code in (404, 405) or re.search(
                r"^/admin/(\w+/(\w+/(1/(history/)?)?)?)?$|docs|job/1/", url
            )
            assert code < 500, case
            if role == "nobody":
                assert turned_away, case
            elif role != "administrator" and is_for_administrators(url, method):
                assert turned_away or (inert and b"administrator" not in answer.content.lower()), (
                    case
                )
            elif role == "viewer" and method != "get":
                assert turned_away or inert, case
            elif role == "viewer" and "/attachments/1/" in url and "download" in url:
                assert turned_away, case  # A maker's file may hold keys.
            elif url.startswith("/api/"):
                assert not turned_away, case
    if role in ("nobody", "viewer"):
        assert Revision.objects.count() == revisions


def test_logins_lock_after_five_failures(admin_user, client):
    def attempt(password):
        return client.post("/admin/login/", {"username": "admin", "password": password}).status_code

    assert [attempt("wrong") for _ in range(5)] == [200] * 4 + [429]
    assert attempt("a password") == 429


def test_a_token_is_hashed_can_be_read_only_and_can_be_revoked(admin_user, admin_client):
    token, client = Token(user=admin_user, read_only=True), APIClient()
    secret = token.issue()
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {secret}")
    assert secret not in str(list(Token.objects.values()))
    assert client.get("/api/v1/customers/").status_code == 200
    assert client.post("/api/v1/customers/", {"name": "A"}, format="json").status_code == 403
    submit(admin_client, edit_url(token), {"revoked": "on"})
    assert client.get("/api/v1/customers/").status_code == 401


def test_a_change_of_role_is_history_for_administrators_only(admin_client, client):
    user = User.objects.create(username="sam")
    submit(admin_client, edit_url(user), {"role": "viewer"})
    assert Revision.objects.get().lines == ["role: technician → viewer"]
    client.force_login(user)
    assert client.get("/api/v1/history/").json()["count"] == 0


def test_a_technician_cannot_open_a_port_that_is_not_listed(small, client):
    (port := Port(bench=Bench.here(), name="1", url="COM1", listed=False)).save()
    client.force_login(User.objects.create(username="technician"))

    def post(route, **body):
        return client.post(f"/api/v1/{route}/", body, "application/json").json()

    job = post("jobs", tasks=[{"serial": "R1"}])["id"]
    for answer in (
        post("jobs", tasks=[{"serial": "R1", "port": port.pk}]),
        post(f"jobs/{job}/connect", serial="R1", port=port.pk),
        post("consoles", port=port.pk),
    ):
        assert answer["errors"][0]["field"] == "port"
    assert not Task.objects.exclude(port=None).exists()


@pytest.mark.parametrize(("proxy", "other_gets"), [("", 200), ("127.0.0.2", 429)])
def test_the_forwarded_address_is_believed_from_the_proxy_alone(installation, proxy, other_gets):
    installation.env |= {"FLEETPLUG_URL": "http://127.0.0.1", "FLEETPLUG_PROXY": proxy}
    url = re.search(r"http\S+", line_with(installation.start("serve", "--port", 0), "is at"))[0]

    def attempt(forwarded):
        headers = {"X-Forwarded-For": forwarded, "Cookie": f"csrftoken={'a' * 32}"}
        body = f"username=admin&password=wrong&csrfmiddlewaretoken={'a' * 32}".encode()
        try:
            return urlopen(Request(f"{url}admin/login/", body, headers)).status
        except HTTPError as refusal:
            return refusal.code

    # The proxy adds the last address. What stands before it is the client's own claim.
    assert [attempt(f"198.51.100.{n}, 192.0.2.1") for n in range(5)] == [200] * 4 + [429]
    assert attempt("192.0.2.2") == other_gets


def test_a_new_password_lifts_the_lock_out(admin_client):
    user, client = User.objects.create_user("sam", password="the old one"), Client()
    for _ in range(5):
        locked = client.post("/admin/login/", {"username": "sam", "password": "wrong"})
    given = {"usable_password": "true"} | dict.fromkeys(("password1", "password2"), "a new one 1")
    admin_client.post(f"/admin/staff/user/{user.pk}/password/", given)
    again = client.post("/admin/login/", {"username": "sam", "password": "a new one 1"})
    assert (locked.status_code, again.status_code) == (429, 302)
