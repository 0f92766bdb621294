"""Pages of radios. Counting them is most of the work, and the usual lists have a quicker way."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from django.core.paginator import Paginator

from fleet.models import Radio

_PAGING = {"p", "o", "page", "page_size"}


class RadioPages(Paginator[Radio]):
    def __init__(self, *args: Any, query: Mapping[str, Any], **options: Any) -> None:
        """`query` is what the list was filtered by."""
        super().__init__(*args, **options)
        self._query = {name: query[name] for name in query if name not in _PAGING}

    @cached_property
    def count(self) -> int:
        match self._query:
            case {"status": status, "counted": "1", **others} if status and not others:
                return Radio.objects.count_by_status().get(status, 0)
            case {"status": status, **others} if status and not others:
                return Radio.objects.count_in(status)
        return super().count if self._query else Radio.objects.count()
