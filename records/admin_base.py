"""What every admin shares, and the admin of what is only looked at."""

from collections.abc import Sequence
from typing import Any

from django.contrib.admin import ShowFacets
from django.db.models import JSONField
from django.http import HttpRequest
from unfold.admin import ModelAdmin


class DiscreetAdmin(ModelAdmin):
    show_facets = ShowFacets.NEVER  # Counting for each choice of each filter reads every row again.

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        """A list can be filtered by any column, and so would let a password be guessed."""
        hidden = {x.name for x in self.opts.fields if isinstance(x, JSONField)}
        return lookup.split("__")[0] not in hidden and super().lookup_allowed(
            lookup, value, request
        )


class ReadOnlyAdmin(DiscreetAdmin):
    show_full_result_count = False
    actions: Sequence[str] | None = None

    def has_add_permission(self, request: HttpRequest) -> bool:
        return False

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False
