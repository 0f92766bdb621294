"""Settings come from the environment; docs/running.md lists them."""

import socket
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import django_stubs_ext
import environ
from django.core.exceptions import ImproperlyConfigured
from tzlocal import get_localzone_name

from fleetplug import datafolder
from fleetplug.theme import UNFOLD  # noqa: F401

django_stubs_ext.monkeypatch()
env = environ.Env()


def _number(name: str, default: float) -> float:
    try:
        return float(env.str(name, "") or default)
    except ValueError:
        raise ImproperlyConfigured(f"{name} is not a number. Correct it, or unset it.") from None


DATA_DIR = datafolder.create()
SECRET_KEY = datafolder.secret_key(DATA_DIR)
DEBUG = False

ALIEN_ACCESS_KM = _number("FLEETPLUG_ALIEN_ACCESS_KM", 400)
MAINS_HZ = int(_number("FLEETPLUG_MAINS_HZ", 60))
if MAINS_HZ not in (50, 60):
    raise ImproperlyConfigured("FLEETPLUG_MAINS_HZ must be 50 or 60.")
CHIRP_PYTHON = env.str("FLEETPLUG_CHIRP_PYTHON", "")
CHIRP_TIMEOUT_S = _number("FLEETPLUG_CHIRP_TIMEOUT_S", 60)
REDIS_URL = env.str("REDIS_URL", "")
BENCH = env.str("FLEETPLUG_BENCH", "") or (socket.gethostname() if REDIS_URL else "local")

BACKUP_DIR = Path(env.str("FLEETPLUG_BACKUPS", "") or DATA_DIR / "backups").expanduser()
DATABASE_SILENCE_S = _number("FLEETPLUG_DATABASE_SILENCE_S", 15)
if not 1 <= DATABASE_SILENCE_S <= 3600:
    raise ImproperlyConfigured("FLEETPLUG_DATABASE_SILENCE_S must be 1 to 3600.")

DATABASES: dict[str, dict[str, Any]]
if url := env.str("DATABASE_URL", ""):
    if urlsplit(url).scheme not in ("postgres", "postgresql"):
        raise ImproperlyConfigured("DATABASE_URL must start with postgres://. Unset it for SQLite.")
    DATABASES = {"default": env.db_url_config(url)}
    DATABASES["default"] |= {"ENGINE": "fleetplug.postgresql"}
    DATABASES["default"] |= {"CONN_MAX_AGE": 60, "CONN_HEALTH_CHECKS": True}
    DATABASES["default"].setdefault("OPTIONS", {}).setdefault("connect_timeout", 5)
else:
    DATABASES = {
        "default": {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": datafolder.private_database(DATA_DIR),
            "OPTIONS": {
                # FULL, because a backup must be on the disk before its radio is written. On
                # macOS, only fullfsync gets it past the disk's own cache.
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; "
                "PRAGMA fullfsync=ON",
                "transaction_mode": "IMMEDIATE",
                "timeout": 120,
            },
        }
    }
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# The address that users type, when a proxy stands in front.
PUBLIC_URL = urlsplit(env.str("FLEETPLUG_URL", ""))
PROXY = env.str("FLEETPLUG_PROXY", "")  # Its address, if it is not on this machine.
ON_LOOPBACK = False  # `serve` sets it, if only this machine can reach it.
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [PUBLIC_URL.hostname])]
if PUBLIC_URL.netloc:
    CSRF_TRUSTED_ORIGINS = [f"{PUBLIC_URL.scheme}://{PUBLIC_URL.netloc}"]
if PUBLIC_URL.scheme == "https":
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "fleetplug",
    "records",
    "sites",
    "fleet",
    "programming",
    "dispatch",
    "staff",
    "unfold",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "rest_framework",
    "django_filters",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "fleetplug.middleware.Guard",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
# The pages are at the top of a checkout, and inside this package in a wheel.
_PACKAGED = Path(__file__).with_name("templates")
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [_PACKAGED if _PACKAGED.is_dir() else _PACKAGED.parents[1] / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]
ROOT_URLCONF = "fleetplug.urls"
STATIC_URL = "/static/"
STATIC_ROOT = Path(__file__).parent / "static"
WHITENOISE_USE_FINDERS = True  # Served from the packages, with no collectstatic step.
DATA_UPLOAD_MAX_MEMORY_SIZE = 30_000_000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000  # A configuration's form has dozens for each mode.

USE_I18N = False
FORMAT_MODULE_PATH = ["fleetplug.formats"]
TIME_ZONE = get_localzone_name() or "UTC"

AUTH_USER_MODEL = "staff.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}"}
    for name in ("MinimumLengthValidator", "CommonPasswordValidator")
]
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AXES_COOLOFF_MESSAGE = (
    "There were too many failed logins. Wait 15 minutes, or have an administrator give you a new "
    "password. On the server, this does that too: fleetplug password USER"
)
LOGIN_URL = "admin:login"
LOGIN_REDIRECT_URL = "admin:index"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "staff.authentication.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["staff.authentication.RolePermission"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["records.api.JSONParser"],
    "DEFAULT_FILTER_BACKENDS": [
        "records.api.StrictFilters",
        "rest_framework.filters.SearchFilter",
    ],
    "DEFAULT_METADATA_CLASS": None,  # The schema describes the routes; OPTIONS does not.
    "DEFAULT_PAGINATION_CLASS": "records.api.Pages",
    "DEFAULT_SCHEMA_CLASS": "records.api_schema.Schema",
    "EXCEPTION_HANDLER": "records.api_errors.handle",
    "URL_FORMAT_OVERRIDE": None,
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Fleetplug",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "POSTPROCESSING_HOOKS": [],
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        name: {"level": "ERROR"} for name in ("django.request", "waitress.queue", "celery", "kombu")
    },
}
