"""The column that holds a family's own settings, on configurations, modes and radios."""

import hashlib
import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from django.apps import apps
from django.db import models

from fleet import families
from fleet.families.settings import BadSettings
from fleet.settings.guarding import HIDDEN, concealed, is_secret
from fleet.settings.offers import Offers
from fleet.settings.stored import tidied
from records.changes import change
from records.findings import Finding, error
from records.models import Record

_MODEL_PATHS = {"Configuration": "model"} | dict.fromkeys(("Mode", "Radio"), "configuration__model")


class Sorted(json.JSONEncoder):
    """SQLite compares JSON as text."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.sort_keys = True


class SettingList(models.Model):
    """The settings that CHIRP's driver showed for a model's images, so that no page has to ask."""

    model = models.CharField(max_length=100, primary_key=True)
    entries = models.JSONField(default=list)
    digest = models.CharField(max_length=64)
    # Whether its images hold a password or a kill code. Empty: that is not known yet.
    has_secrets = models.BooleanField(null=True)

    def __str__(self) -> str:
        return self.model

    @classmethod
    def of(cls, model: str) -> Offers:
        """Empty until a radio of that model has been read, unless its family knows them."""
        if fixed := families.of_name(model).offers:
            return Offers(fixed)
        digest = cls.objects.filter(pk=model).values_list("digest", flat=True).first()
        return _offers(digest) if digest else Offers()

    @classmethod
    def labels(cls) -> dict[str, str]:
        """Of every model's settings, by key. History does not know which model a record had."""
        lists = map(_offers, cls.objects.values_list("digest", flat=True))
        fixed = (Offers(each.offers) for each in families.registered.values())
        return {key: own.label for offers in (*lists, *fixed) for key, own in offers.items()}

    @classmethod
    def take_in(cls, model: str, entries: list[dict[str, Any]], *, secret: bool = False) -> None:
        """Firmware versions differ in their settings, so what is known already is kept."""
        row = cls.objects.filter(pk=model).first()
        known = {each["key"]: each for each in row.entries} if row else {}
        merged = list((known | {each["key"]: each for each in entries}).values())
        digest = hashlib.sha256(json.dumps(merged, sort_keys=True).encode()).hexdigest()
        secret = secret or bool(row and row.has_secrets) or any(is_secret(x["key"]) for x in merged)
        if not row or (digest, secret) != (row.digest, row.has_secrets):
            with change() as current:
                cls(model, merged, digest, secret).save()
                users = (
                    apps.get_model("fleet", name).objects.filter(**{path: model})
                    for name, path in _MODEL_PATHS.items()
                )
                named = any(each.exclude(settings={}).exists() for each in users)
                marked = apps.get_model("fleet", "Configuration").objects.filter(model=model)
                named = named or marked.exclude(unique_settings="").exists()
                current.everything |= named and len(merged) > len(known)


@lru_cache(maxsize=512)
def _offers(digest: str) -> Offers:
    return Offers(SettingList.objects.filter(digest=digest).values_list("entries", flat=True)[0])


class WithSettings(Record):
    settings = models.JSONField(
        default=dict, blank=True, encoder=Sorted, help_text="By name. The ESPs have none."
    )

    class Meta:
        abstract = True

    def tidy_settings(self) -> list[Finding]:
        """Put them in their stored form, or say what is wrong with them."""
        scope: Any = self._meta.model_name
        owner: Any = getattr(self, "configuration", self)
        form = families.form_of(owner.model)
        try:
            if families.of_name(owner.model).named_settings and self.settings != {}:
                self.settings = tidied(scope, self.settings, SettingList.of(owner.model))
            elif self.settings != {} or (owner is self and form.settings):
                self.settings = form.stored(scope, self.settings, owner.settings)
        except BadSettings as bad:
            return self._in_findings(bad)
        return []

    def _in_findings(self, bad: BadSettings) -> list[Finding]:
        return [error(rule, self, words, field_of(key)) for rule, key, words in bad.faults]

    def for_history(self, column: str, values: list[Any]) -> list[Any]:
        if column != "settings":
            return values
        old, new = map(concealed, values)
        changed = (
            key for key in new if old.get(key) == HIDDEN and values[0][key] != values[1][key]
        )
        return [old, new | dict.fromkeys(changed, "(another, hidden)")]

    def own_faults(self) -> Iterator[Finding]:
        yield from self.tidy_settings() or super().own_faults()


def field_of(key: str) -> str:
    return {"": "settings", "channel": "channel"}.get(key, f"settings.{key}")
