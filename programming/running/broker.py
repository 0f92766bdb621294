"""Celery, which only carries the nudge: "look at task 7". The database says whether to run it."""

import logging
import threading
from collections.abc import Callable, Iterable
from functools import cache

from celery import Celery
from celery.app.trace import setup_worker_optimizations
from django.conf import settings
from kombu.exceptions import KombuError
from redis import Redis, RedisError

log = logging.getLogger(__name__)

IN_MEMORY = "memory://"
MOST_AT_ONCE = 64
_TASK = "fleetplug.run"
_handlers: dict[str, Callable[[int], None]] = {}


def shared() -> str:
    return settings.REDIS_URL or IN_MEMORY


def queue_of(bench: int) -> str:
    return f"fleetplug.bench.{bench}"


def _carrier(url: str, queue: str) -> str:
    """In memory each Celery queue costs a polling thread, so there one carries everything."""
    return "fleetplug" if url == IN_MEMORY else queue


def _deliver(queue: str, task: int) -> None:
    if handler := _handlers.get(queue):
        handler(task)


@cache
def _app(url: str) -> Celery:
    app = Celery("fleetplug", broker=url, set_as_current=False, fixups=[])
    in_memory = url == IN_MEMORY
    app.conf.update(
        task_ignore_result=True,
        task_publish_retry=False,
        worker_enable_remote_control=False,
        worker_prefetch_multiplier=0,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        broker_transport_options={"polling_interval": 0.03}
        if in_memory
        else {"socket_connect_timeout": 2, "socket_timeout": 5, "max_retries": 0},
    )
    app.task(name=_TASK, shared=False)(_deliver)
    return app


def nudge(url: str, tasks: Iterable[tuple[str, int]]) -> None:
    """Send (queue, task) pairs. If that fails, the bench's worker finds the tasks by itself."""
    try:
        for queue, task in tasks:
            _app(url).send_task(
                _TASK, (queue, task), queue=_carrier(url, queue), ignore_result=True
            )
    except (KombuError, RedisError, OSError) as failure:
        log.warning("Redis does not answer (%s). Queued work will start when it does.", failure)


def trouble(url: str) -> RedisError | None:
    """What keeps Redis from carrying nudges, if anything does."""
    try:
        if url != IN_MEMORY:
            _client(url).ping()
    except RedisError as failure:
        return failure
    return None


@cache
def _client(url: str) -> Redis:
    return Redis.from_url(url, socket_connect_timeout=2, socket_timeout=2, retry=None)


def listen(url: str, queue: str, handler: Callable[[int], None]) -> None:
    _handlers[queue] = handler
    _consumer(url, _carrier(url, queue))


def stop_listening(queue: str) -> None:
    _handlers.pop(queue, None)


@cache
def _consumer(url: str, queue: str) -> None:
    """Runs until the process ends: with no handler, its messages are dropped, which is safe."""
    app = _app(url)
    # Without this, a worker inside a process that Celery did not start runs no task.
    setup_worker_optimizations(app, queue)
    controller = app.WorkController(
        hostname=queue,
        pool="threads",
        concurrency=MOST_AT_ONCE,
        queues=[queue],
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    threading.Thread(target=controller.start, name=queue, daemon=True).start()
