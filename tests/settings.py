import atexit
import os
import shutil
import tempfile

os.environ["FLEETPLUG_DATA"] = tempfile.mkdtemp(prefix="fleetplug-tests-")
atexit.register(shutil.rmtree, os.environ["FLEETPLUG_DATA"], ignore_errors=True)
os.environ.setdefault("FLEETPLUG_TEST_SHARED", os.environ["FLEETPLUG_DATA"])  # Workers inherit it.
# Hundreds of processes import the project, and each would compile it anew.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
for name in ("DATABASE_URL", "REDIS_URL", "FLEETPLUG_URL", "FLEETPLUG_BENCH"):
    os.environ.pop(name, None)
if url := os.environ.get("FLEETPLUG_TEST_DATABASE_URL"):
    os.environ["DATABASE_URL"] = url
# Only the tests that ask for CHIRP get it, so that the others are the same on every machine.
os.environ.setdefault("FLEETPLUG_TEST_CHIRP", os.environ.get("FLEETPLUG_CHIRP_PYTHON", ""))
os.environ["FLEETPLUG_CHIRP_PYTHON"] = "no-such-python"
# Playwright's event loop shares the tests' thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from fleetplug.settings import *  # noqa: E402, F403
from fleetplug.settings import DATA_DIR, DATABASES  # noqa: E402

if url:
    DATABASES["default"]["CONN_MAX_AGE"] = 0
else:
    # A file, as the workers' threads have connections of their own.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
ALLOWED_HOSTS = ["testserver", "localhost", "127.0.0.1"]
