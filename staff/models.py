import hashlib
import secrets
from collections.abc import Collection, Mapping
from typing import Any, ClassVar, Self

from django.contrib.auth import models as auth
from django.db import models

from records.fields import LineField


class Role(models.TextChoices):
    ADMINISTRATOR = "administrator", "Administrator: also users, ports and layouts"
    TECHNICIAN = "technician", "Technician: records and jobs"
    VIEWER = "viewer", "Viewer: changes nothing"


# Everyone sees, and technicians change, all but these.
_PRIVATE_APPS = {"staff", "auth", "axes"}
_ADMINISTERED = {"port", "bench", "layout", "sample", "history", "shop", "webhook"}


def lift_lockout(username: str) -> None:
    from axes.utils import reset  # It needs every app to be loaded.

    reset(username=username)


class Users(auth.UserManager["User"]):
    def create_superuser(self, *args: Any, **fields: Any) -> "User":
        return super().create_superuser(*args, **fields | {"role": Role.ADMINISTRATOR})


class User(auth.AbstractUser):
    role = models.CharField(max_length=13, choices=Role, default=Role.TECHNICIAN)

    objects: ClassVar[Users] = Users()

    _loaded: Mapping[str, Any] = {}

    def save(self, **options: Any) -> None:
        """Only what changed, so that a new password does not bring back an old role."""
        self.is_staff, self.is_superuser = True, self.role == Role.ADMINISTRATOR
        if self._loaded and self.pk:
            changed = [name for name, was in self._loaded.items() if getattr(self, name) != was]
            options.setdefault("update_fields", changed)
        super().save(**options)
        if self._loaded.get("password") != self.password:
            lift_lockout(self.username)
        saved = options.get("update_fields") or self._loaded
        self._loaded = {
            x: getattr(self, x) if x in saved else was for x, was in self._loaded.items()
        }

    @classmethod
    def from_db(
        cls, db: str | None, field_names: Collection[str], values: Collection[Any], **options: Any
    ) -> Self:
        user = super().from_db(db, field_names, values, **options)
        user._loaded = dict(zip(field_names, values, strict=True))
        return user

    def has_perm(self, perm: str, obj: Any = None) -> bool:
        app, _, code = perm.partition(".")
        verb, _, model = code.partition("_")
        if not self.has_module_perms(app):
            return False
        if verb == "view" or self.role == Role.ADMINISTRATOR:
            return True
        return self.role == Role.TECHNICIAN and model not in _ADMINISTERED

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_active and (
            self.role == Role.ADMINISTRATOR or app_label not in _PRIVATE_APPS
        )


class Token(models.Model):
    """Only its hash is kept. It is 256 random bits, so a fast hash is enough."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = LineField(blank=True, help_text="What uses it.")
    read_only = models.BooleanField(default=False)
    revoked = models.BooleanField(default=False)
    start = models.CharField("starts with", max_length=8, editable=False)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.start}… of {self.user}"

    @staticmethod
    def hashed(secret: str) -> str:
        return hashlib.sha256(secret.encode()).hexdigest()

    def issue(self) -> str:
        """Save it, and return the secret, which cannot be shown again."""
        secret = secrets.token_hex(32)
        self.start, self.digest = secret[:8], self.hashed(secret)
        self.save()
        return secret
