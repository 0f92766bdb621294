"""The radios that were ticked in the list, on their way to the page that acts on them."""

import secrets
from collections.abc import Iterable

from django.http import HttpRequest

from fleet.models import Radio
from records.findings import Refused, counted, error
from records.pages import key

MOST = 10_000
_KEPT = 10  # Selections of one login, each perhaps in a tab of its own.


def remember(request: HttpRequest, keys: Iterable[int]) -> str:
    """Returns its name for an address, in which so many keys would not fit."""
    name, earlier = secrets.token_hex(4), request.session.get("selections", [])
    request.session["selections"] = [*earlier[1 - _KEPT :], [name, list(keys)]]
    return name


def ticked(request: HttpRequest) -> list[int]:
    """Those that the address names; with no name, the last ones."""
    selections = dict(request.session.get("selections", []))
    if (name := request.GET.get("selected", "1")) == "1":
        name = next(reversed(selections), "")
    return list(selections.get(name, ()))


def as_listed(radios: Iterable[Radio]) -> str:
    """For a page's hidden field `listed`, so that it acts on what it lists."""
    return ",".join(str(each.pk) for each in radios)


def listed(request: HttpRequest) -> list[int] | None:
    if "listed" not in request.POST:
        return None
    return [key(each) for each in request.POST["listed"].split(",", MOST + 1) if each]


def refuse_deleted(keys: list[int] | None, found: list[Radio]) -> None:
    if gone := len(set(keys or ()) - {each.pk for each in found}):
        message = (
            f"Someone deleted {counted(gone, 'radio')} of this list after you opened it, so "
            "nothing was done. Check the list, and press the button again."
        )
        raise Refused(error("stale", "The selection", message))
