"""A Redis and a PostgreSQL of the tests' own.

`python -m tests.services COMMAND` runs a command whose tests use such a PostgreSQL.
"""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psycopg
import redis


class Missing(Exception):
    pass


def _program(name):
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    if path := shutil.which(name) or (debian and str(debian[-1])):
        return path
    raise Missing(f"{name} is not installed")


class _Service:
    user = None

    def __enter__(self):
        with socket.create_server(("127.0.0.1", 0)) as spare:
            self.port = spare.getsockname()[1]
        self.folder = tempfile.mkdtemp(prefix="fleetplug-service-")
        self.prepare()
        self.start()
        return self

    def __exit__(self, *exception):
        self.stop()
        shutil.rmtree(self.folder)

    def prepare(self):
        pass

    def spawn(self, *command):
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen(command, cwd=self.folder, user=self.user, **quiet)

    def start(self):
        self.process = self.spawn(*self.command())
        while True:
            try:
                return self.ping()
            except (redis.ConnectionError, psycopg.OperationalError):
                assert self.process.poll() is None, "the service did not start"
                time.sleep(0.05)

    def stop(self):
        self.process.send_signal(signal.SIGINT)
        self.process.wait()


class Redis(_Service):
    """It saves nothing, and so restarts empty."""

    @property
    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def command(self):
        return [
            _program("redis-server"),
            "--bind",
            "127.0.0.1",
            "--port",
            str(self.port),
            "--save",
            "",
        ]

    def ping(self):
        redis.from_url(self.url).ping()


class Postgres(_Service):
    user = "nobody" if os.name == "posix" and os.geteuid() == 0 else None  # It refuses root.

    @property
    def url(self):
        return f"postgres://fleetplug@127.0.0.1:{self.port}/postgres"

    def prepare(self):
        if self.user:
            shutil.chown(self.folder, self.user)
        options = ["--no-sync", "--auth=trust", "--username=fleetplug", "--encoding=UTF8"]
        assert self.spawn(_program("initdb"), *options, "--locale=C.UTF-8", "data").wait() == 0

    def command(self):
        address = ["-h", "127.0.0.1", "-p", str(self.port), "-k", self.folder]
        return [_program("postgres"), "-D", "data", "-F", "-N", "200", *address]

    def ping(self):
        psycopg.connect(self.url).close()


if __name__ == "__main__":
    with Postgres() as server:
        os.environ["FLEETPLUG_TEST_DATABASE_URL"] = server.url
        sys.exit(subprocess.call(sys.argv[1:]))
