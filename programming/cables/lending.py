"""Taking in the cables that other computers lend: who may, and the port that each becomes."""

import hashlib
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from typing import Any
from urllib.parse import quote

from django.conf import settings
from django.contrib.auth import get_user
from django.db import DatabaseError, InterfaceError, connection
from django.http import HttpRequest, HttpResponse
from django.views.decorators.csrf import csrf_exempt
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.settings import api_settings
from websockets.datastructures import Headers
from websockets.http11 import Request
from websockets.protocol import OPEN
from websockets.server import ServerProtocol
from websockets.sync.connection import Connection

from programming.cables import near_end
from programming.cables.near_end import MOST_CABLES, Cable, lent
from programming.models import Bench, Port
from programming.running.worker import Worker
from records.changes import change

TAKE_OVER = "fleetplug.take_over"  # In a request's environment: it gives the request's socket.
MOST_PORTS = 1000
RECHECK_S = 15.0  # Whether its lender still may.
_HANDSHAKE = ("Connection", "Upgrade", "Sec-WebSocket-Key", "Sec-WebSocket-Version")
_lock, _ends, _workers = threading.Lock(), ExitStack(), list[Worker]()


class _Refusal(Exception):
    """Its status, and its words."""


def _bench_name() -> str:
    return "lent cables" if settings.BENCH == "local" else f"cables lent to {settings.BENCH}"[:100]


@contextmanager
def taken_in() -> Iterator[None]:
    """While the server runs. Their worker starts with the first, and lets each write finish."""
    Port.objects.filter(bench__name=_bench_name(), listed=True).update(listed=False)
    try:
        with _ends:
            yield
    finally:
        _workers.clear()
        for cable in list(lent.values()):
            cable.end()


def _lender(request: HttpRequest) -> Any:
    """Raises _Refusal."""
    own = {f"{request.scheme}://{request.get_host()}", *settings.CSRF_TRUSTED_ORIGINS}
    try:
        # The first is by token. A session is looked up anew, since it may have ended.
        by_token = api_settings.DEFAULT_AUTHENTICATION_CLASSES[0]().authenticate(request)  # type: ignore[arg-type]
    except AuthenticationFailed as failure:
        raise _Refusal(401, str(failure)) from None
    if request.headers.get("Origin", next(iter(own)) if by_token else "") not in own:
        raise _Refusal(403, "Only Fleetplug's own bench page can lend a cable without a token.")
    sessions = import_module(settings.SESSION_ENGINE).SessionStore
    request.session = sessions(request.COOKIES.get(settings.SESSION_COOKIE_NAME))
    user, token = by_token or (get_user(request), None)
    if not user.has_perm("programming.change_job") or (token and token.read_only):
        raise _Refusal(403, "Only a technician can lend a cable, and not with a read-only token.")
    return user


def _port(request: HttpRequest, user: Any) -> Port:
    """Its name is only ever shown. Raises _Refusal."""
    name, computer = (request.GET.get(each, "").strip() for each in ("name", "computer"))
    if not (0 < len(name) <= 100 and len(computer) <= 100 and name.isprintable()):
        raise _Refusal(400, "A cable needs a name of up to 100 printable characters.")
    digest = hashlib.sha256(ascii([user.pk, computer, name]).encode()).hexdigest()[:20]
    url = f"{near_end.SCHEME}://{quote(user.get_username()[:20])[:180]}/{digest}"
    with suppress(OSError, KeyError):
        lent[url].ask({"do": "nothing"}, 2)  # One that does not answer makes way.
        raise _Refusal(409, "That cable is lent already, by another window or command.")
    with change():
        bench = Bench.objects.get_or_create(name=_bench_name())[0]
        found = bench.ports.filter(url=url).first()
        if len(lent) >= MOST_CABLES or (not found and bench.ports.count() >= MOST_PORTS):
            raise _Refusal(429, f"The server takes {MOST_CABLES} cables, under {MOST_PORTS} names.")
        if not found:
            (found := Port(bench=bench, name=name, url=url, listed=False)).save()
    return found


@csrf_exempt  # A WebSocket cannot carry that token. Its origin is checked instead.
def cable(request: HttpRequest) -> HttpResponse:
    try:
        user = _lender(request)
        headers = Headers((name, request.headers.get(name, "")) for name in _HANDSHAKE)
        accepted = ServerProtocol().accept(Request(request.path, headers))
        if (request.method, accepted.status_code) != ("GET", 101) or TAKE_OVER not in request.META:
            raise _Refusal(
                400, 'This takes a WebSocket, to "fleetplug serve". A proxy has to pass those on.'
            )
        port = _port(request, user)
    except _Refusal as refusal:
        status, words = refusal.args
        return HttpResponse(words, "text/plain", status, headers={"Fleetplug-Cable": "1"})
    with _lock:
        if not _workers:
            _workers.append(_ends.enter_context(Worker(port.bench, has_devices=False)))
    arguments = (request.META[TAKE_OVER](), accepted.serialize(), port, lambda: _lender(request))
    threading.Thread(target=_keep, args=arguments, name="cable", daemon=True).start()
    return HttpResponse(status=204)  # It is never sent.


def _keep(wire: socket.socket, greeting: bytes, port: Port, check: Callable[[], Any]) -> None:
    wire.settimeout(None)
    with suppress(OSError):
        wire.sendall(greeting)
    protocol = ServerProtocol(state=OPEN, max_size=near_end.LONGEST_MESSAGE)
    own = Cable(Connection(wire, protocol, ping_interval=None, close_timeout=1))
    with _lock:
        earlier, lent[port.url] = lent.get(port.url), own
    try:
        if earlier:
            earlier.end()
        _list(port)
        own.order({"do": "show", "port": port.pk})
        while own.serve(RECHECK_S):
            threading.Thread(target=_check, args=[own, check], daemon=True).start()
    except (OSError, DatabaseError, InterfaceError):
        pass  # It will connect again.
    finally:
        with _lock:
            if lent.get(port.url) is own:
                del lent[port.url]
        own.end()
        with suppress(DatabaseError, InterfaceError):
            _list(port)


def _check(own: Cable, check: Callable[[], Any]) -> None:
    try:
        with suppress(DatabaseError, InterfaceError):
            check()
    except _Refusal:
        own.end(1008, "Its lender may no longer lend it.")
    finally:
        connection.close()


def _list(port: Port) -> None:
    """It is offered for jobs for just as long as it is lent."""
    try:
        listed = None
        while listed != (port.url in lent):
            listed = port.url in lent
            Port.objects.filter(pk=port.pk).update(listed=listed)
    finally:
        connection.close()
