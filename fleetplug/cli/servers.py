import time
from argparse import Namespace
from contextlib import suppress
from typing import Any

import waitress
from django.conf import settings
from django.core.wsgi import get_wsgi_application

from fleetplug.cli.accounts import first_login
from fleetplug.cli.terminal import complain, say
from programming import chirp_models
from programming.models import Bench
from programming.worker import Keeper, Worker
from records.changes import review_everything
from records.findings import Refused, error

DEFAULT_PORT = 8000
_STOPPING = "Stopping. A write that has begun goes on to its end."


def listen(host: str, port: int) -> Any:
    everywhere = host in ("0.0.0.0", "::", "*")
    if not settings.PUBLIC_URL.netloc:
        settings.ALLOWED_HOSTS.append("*" if everywhere else f"[{host}]" if ":" in host else host)
    try:
        return waitress.create_server(
            get_wsgi_application(),
            host=host,
            port=port,
            threads=8,
            url_scheme=settings.PUBLIC_URL.scheme or "http",
            max_request_body_size=settings.DATA_UPLOAD_MAX_MEMORY_SIZE * 4,
        )
    except (OSError, ValueError) as failure:
        cause = getattr(failure, "strerror", None) or failure
        message = f"Cannot listen there: {cause}. Choose another with --host or --port."
        raise Refused(error("invalid", f"{host}:{port}", message)) from None


def run(server: Any) -> None:
    host, port = getattr(server, "effective_listen", [None])[0] or (
        server.effective_host,
        server.effective_port,
    )
    say(*filter(None, [first_login()]))
    say(f"Fleetplug is at http://{f'[{host}]' if ':' in host else host}:{port}/ (Ctrl-C stops it)")
    server.run()
    complain(_STOPPING)


def serve(args: Namespace) -> None:
    server = listen(args.host, DEFAULT_PORT if args.port is None else args.port)
    chirp_models.refresh()
    review_everything()  # A setting may have changed.
    with Keeper() if settings.REDIS_URL else Worker(Bench.here()):
        run(server)


def worker(args: Namespace) -> None:
    if not settings.REDIS_URL.startswith(("redis://", "rediss://")):
        message = "Set it to redis://HOST:6379/0. On one machine, `fleetplug serve` is the worker."
        raise Refused(error("required", "REDIS_URL", message))
    chirp_models.refresh()
    with Worker(Bench.objects.get_or_create(name=args.bench[:100])[0]):
        say(f'Bench "{args.bench}" is online (Ctrl-C stops it)')
        with suppress(KeyboardInterrupt):
            while True:
                time.sleep(1)
        complain(_STOPPING)
