"""The column that holds a family's own settings, on configurations, modes and radios."""

import json
from collections.abc import Iterator
from typing import Any

from django.db import models

from fleet import families
from fleet.families.settings import BadSettings
from records.findings import Finding, error
from records.models import Record


class Sorted(json.JSONEncoder):
    """SQLite compares JSON as text."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.sort_keys = True


class WithSettings(Record):
    settings = models.JSONField(
        default=dict, blank=True, encoder=Sorted, help_text="For the MDX, the SRT and the 2016."
    )

    class Meta:
        abstract = True

    def tidy_settings(self) -> list[Finding]:
        """Put them in their stored form, or say what is wrong with them."""
        scope: Any = self._meta.model_name
        owner: Any = getattr(self, "configuration", self)
        form = families.form_of(owner.model)
        try:
            if self.settings != {} or (owner is self and form.settings):
                self.settings = form.stored(scope, self.settings, owner.settings)
        except BadSettings as bad:
            return [error(rule, self, words, field_of(key)) for rule, key, words in bad.faults]
        return []

    def own_faults(self) -> Iterator[Finding]:
        yield from self.tidy_settings() or super().own_faults()


def field_of(key: str) -> str:
    return {"": "settings", "channel": "channel"}.get(key, f"settings.{key}")
