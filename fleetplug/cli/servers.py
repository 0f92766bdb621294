import errno
import socket
import sys
import threading
import time
import webbrowser
from argparse import Namespace
from contextlib import suppress
from ipaddress import ip_address
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application
from redis import AuthenticationError, ResponseError

from fleet.licenses.rules import review_dates
from fleetplug import take_over
from fleetplug.backups import daily
from fleetplug.cli.accounts import first_login
from programming import equipment
from programming.cables import lending
from programming.models import Bench
from programming.running import broker
from programming.running.worker import Keeper, Worker
from programming.webhooks import sending
from records.changes import review_everything
from records.findings import Refused, error
from records.terminal import complain, say

DEFAULT_PORT = 8000
_IN_USE = "That port is already in use"
_STOPPING = "Stopping. A write that has begun goes on to its end."


def listen(host: str, port: int) -> Any:
    everywhere = host in ("0.0.0.0", "::", "*")
    if not settings.PUBLIC_URL.netloc:
        settings.ALLOWED_HOSTS.append("*" if everywhere else f"[{host}]" if ":" in host else host)
    # Each client's address, for the lock-out after failed logins. Only the proxy is believed.
    proxy = settings.PROXY or ("::1" if host == "::1" else "127.0.0.1")
    trust: dict[str, Any] = {"trusted_proxy": proxy, "trusted_proxy_headers": {"x-forwarded-for"}}
    try:
        _claim(host, port)
        server = waitress.create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=8,
            url_scheme=settings.PUBLIC_URL.scheme or "http",
            max_request_body_size=settings.DATA_UPLOAD_MAX_MEMORY_SIZE * 4,
            **trust if settings.PUBLIC_URL.netloc or settings.PROXY else {},
        )
    except (OSError, ValueError) as failure:
        cause = getattr(failure, "strerror", None) or failure
        message = f"Cannot listen there: {cause}. Choose another with --host or --port."
        if getattr(failure, "errno", None) == errno.EADDRINUSE:
            message = (
                f"{_IN_USE}, most likely by a Fleetplug that is still running. "
                f"Open {_address('localhost' if everywhere else host, port)} to use that one, or "
                "choose another port with --port."
            )
        raise Refused(error("invalid", f"{host}:{port}", message)) from None
    take_over.allow(server)
    settings.ON_LOOPBACK = all(ip_address(each).is_loopback for each, _ in _listening(server))
    return server


def _claim(host: str, port: int) -> None:
    """The server's socket reuses addresses, so on Windows it would share a taken port."""
    if sys.platform == "win32" and port:
        for family, *_, address in socket.getaddrinfo(
            None if host == "*" else host, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
        ):
            with socket.socket(family) as trial:
                trial.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
                trial.bind(address)


def _listening(server: Any) -> list[tuple[str, int]]:
    several = getattr(server, "effective_listen", None)
    return list(several or [(server.effective_host, server.effective_port)])


def _address(host: str, port: int) -> str:
    return f"http://{f'[{host}]' if ':' in host else host}:{port}/"


def run(server: Any, open_browser: bool = False) -> None:
    address = _address(*_listening(server)[0])
    say(*filter(None, [first_login()]))
    say(f"Fleetplug is at {address} (Ctrl-C stops it)")
    if open_browser:
        threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
    with lending.taken_in(), sending.running():
        server.run()
        complain(_STOPPING)


def _check_redis() -> None:
    if not settings.REDIS_URL.startswith(("redis://", "rediss://")):
        return
    try:
        failure = broker.trouble(settings.REDIS_URL)
    except ValueError as problem:
        raise Refused(error("invalid", "REDIS_URL", f"{problem}. Correct it.")) from None
    if isinstance(failure, AuthenticationError | ResponseError):
        message = f"Redis refuses it: {str(failure).rstrip('.')}. Check its password and number."
        raise Refused(error("invalid", "REDIS_URL", message))
    if failure:
        complain(f"Redis does not answer ({failure}). Benches are offline until it does.")


def serve(args: Namespace) -> None:
    port, opening = DEFAULT_PORT if args.port is None else args.port, getattr(args, "open", False)
    try:
        server = listen(args.host, port)
    except Refused as refused:
        if opening and _IN_USE in str(refused):  # As after a second double-click.
            webbrowser.open(_address(args.host, port))
        raise
    _check_redis()
    equipment.refresh()
    review_everything()  # A setting may have changed.
    with (
        Keeper() if settings.REDIS_URL else Worker(Bench.here()),
        daily.running(review_dates, sending.prune),
    ):
        run(server, opening)


def worker(args: Namespace) -> None:
    if not settings.REDIS_URL.startswith(("redis://", "rediss://")):
        message = "Set it to redis://HOST:6379/0. On one machine, `fleetplug serve` is the worker."
        raise Refused(error("required", "REDIS_URL", message))
    _check_redis()
    equipment.refresh()
    with Worker(Bench.objects.get_or_create(name=args.bench[:100])[0]):
        with suppress(KeyboardInterrupt):
            while broker.trouble(settings.REDIS_URL):
                time.sleep(1)
            say(f'Bench "{args.bench}" is online (Ctrl-C stops it)')
            while True:
                time.sleep(1)
        complain(_STOPPING)
