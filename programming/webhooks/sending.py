"""Sending what is stored, by the Standard Webhooks scheme.

Each receiver has a thread of its own.
"""

import base64
import hmac
import http.client
import logging
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import timedelta
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from django.db import DatabaseError, InterfaceError, connection
from django.utils import timezone

from programming.models import Delivery

log = logging.getLogger(__name__)

LOOK_S, TIMEOUT_S = 1.0, 15.0
PAUSES_S = (5, 30, 120, 600, 1800, 3600, 7200, 14_400)  # The last is repeated.
TRIED_FOR, KEPT_FOR = timedelta(days=1), timedelta(days=30)


def _is_off_limits(host: str) -> bool:
    """Such as the address at which a rented server tells its own keys."""
    try:
        address = ip_address(host.partition("%")[0])
    except ValueError:
        return False
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_link_local or address.is_multicast or address.is_unspecified


def check_url(url: str) -> str:
    """Raises ValueError."""
    with suppress(ValueError):
        parts = urlsplit(url)
        plain = url.isascii() and url.isprintable() and " " not in url and "@" not in parts.netloc
        if plain and parts.scheme in ("http", "https") and parts.hostname and parts.port != 0:
            parts.hostname.encode("idna")
            if not _is_off_limits(parts.hostname):
                return url
    raise ValueError(
        "Give the http:// or https:// address of one computer, with no password, spaces or "
        "accents in it. A link-local address is not taken."
    )


def _connect(address: tuple[str, int], *_: Any) -> socket.socket:
    """To the very address that was checked."""
    failure = OSError("Its name leads to a link-local address")
    for place in (each[4] for each in socket.getaddrinfo(*address, type=socket.SOCK_STREAM)):
        try:
            if not _is_off_limits(str(place[0])):
                return socket.create_connection((str(place[0]), address[1]), TIMEOUT_S)
        except OSError as refusal:
            failure = refusal
    raise failure


def _post(delivery: Delivery) -> int:
    """Returns the status. A redirect is only a status. Raises OSError or HTTPException."""
    parts, body, now = urlsplit(delivery.webhook.url), delivery.body.encode(), str(int(time.time()))
    key = base64.b64decode(delivery.webhook.secret.removeprefix("whsec_"))
    signature = hmac.digest(key, f"{delivery.message_id}.{now}.".encode() + body, "sha256")
    headers = {"Content-Type": "application/json", "webhook-id": delivery.message_id}
    headers["webhook-timestamp"] = now
    headers["webhook-signature"] = f"v1,{base64.b64encode(signature).decode()}"
    kind = http.client.HTTPSConnection if parts.scheme == "https" else http.client.HTTPConnection
    with closing(kind(parts.netloc)) as link:
        link._create_connection = _connect  # type: ignore[attr-defined]

        def give_up() -> None:
            with suppress(OSError, AttributeError):
                link.sock.shutdown(socket.SHUT_RDWR)

        timer = threading.Timer(TIMEOUT_S, give_up)  # An answer may drip in for ever.
        timer.daemon = True
        timer.start()
        try:
            link.request(
                "POST", (parts.path or "/") + f"?{parts.query}" * bool(parts.query), body, headers
            )
            return link.getresponse().status
        finally:
            timer.cancel()


def _try(delivery: Delivery) -> None:
    """Its next try is stored first, so a crash only makes it arrive twice."""
    now, row = timezone.now(), Delivery.objects.filter(pk=delivery.pk)
    first = delivery.first_try_at or now
    pause = timedelta(seconds=PAUSES_S[min(delivery.tries, len(PAUSES_S) - 1)])
    claim = {"due_at": now + pause, "tries": delivery.tries + 1, "first_try_at": first}
    if not row.filter(tries=delivery.tries).update(**claim):
        return
    try:
        status = _post(delivery)
        result = f"It answered with {status}." + " Redirects are not followed." * (
            status // 100 == 3
        )
    except (OSError, http.client.HTTPException) as failure:
        status, result = 0, f"It did not answer: {getattr(failure, 'strerror', None) or failure}"
    delivered = status // 100 == 2
    due_at = None if delivered or now - first >= TRIED_FOR else timezone.now() + pause
    words = "".join(filter(str.isprintable, result))[:200]
    row.filter(tries=delivery.tries + 1).update(delivered=delivered, result=words, due_at=due_at)


def _due() -> Any:
    return Delivery.objects.filter(due_at__lte=timezone.now())


def _drain(webhook: int, stopped: threading.Event) -> None:
    try:
        while not stopped.is_set():
            own = _due().filter(webhook=webhook).select_related("webhook").order_by("due_at", "pk")
            if not (delivery := own.first()):
                return
            _try(delivery)
    except (DatabaseError, InterfaceError) as failure:
        log.warning("Cannot reach the database for a webhook, and will try again: %s", failure)
    finally:
        connection.close()


@contextmanager
def running() -> Iterator[None]:
    stopped, senders = threading.Event(), dict[int, threading.Thread]()

    def look() -> None:
        while not stopped.wait(LOOK_S):
            try:
                due = set(_due().order_by().values_list("webhook", flat=True).distinct())
            except (DatabaseError, InterfaceError):
                connection.close()
                continue
            for pk in due - {pk for pk, each in senders.items() if each.is_alive()}:
                senders[pk] = threading.Thread(target=_drain, args=[pk, stopped], daemon=True)
                senders[pk].start()
        connection.close()

    (thread := threading.Thread(target=look, name="webhooks", daemon=True)).start()
    try:
        yield
    finally:
        stopped.set()
        thread.join()
        for each in senders.values():
            each.join(LOOK_S)


def prune() -> None:
    Delivery.objects.filter(due_at=None, created_at__lt=timezone.now() - KEPT_FOR).delete()


def send_again(deliveries: Any) -> None:
    deliveries.update(due_at=timezone.now(), first_try_at=None, tries=0, delivered=False, result="")
