"""The pages for a configuration's settings, and for one radio's."""

import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet.families import without_named_settings
from fleet.models import Configuration, Radio, SettingList, Status
from fleet.pages.configurations import show_tab
from fleet.settings import fleet_wide, patterns
from fleet.settings.guarding import HIDDEN, is_secret, may_see
from fleet.settings.offers import EACH_CHANNEL, Offer, Offers
from records.changes import change
from records.editing.merging import contest, merge, read_opened
from records.findings import Finding, Refused, counted, error, listing
from records.pages import NOTHING_TO_SAVE, key, page, show

_FEW = 12  # So many settings need no folding.


def with_named_settings() -> QuerySet[Configuration]:
    return Configuration.objects.exclude(model__in=without_named_settings())


def _current_radios(record: Configuration | Radio) -> set[int]:
    """Whoever edits one radio's own page expects to outdate it, and is not asked."""
    if isinstance(record, Radio):
        return set()
    radios = Radio.objects.filter(configuration=record)
    return set(radios.in_service().in_status(Status.CURRENT).values_list("pk", flat=True))


def attempt(
    request: HttpRequest, record: Any, edit: Callable[[], object], idle: str = NOTHING_TO_SAVE
) -> dict[str, Any]:
    """Empty once it is saved. Else the errors, or the impact that is still to be agreed to."""
    try:
        with change() as current:
            stored, before = record.reread(), _current_radios(record)
            # A page that sends what it was opened with is merged value by value instead.
            merged = read_opened(request.POST.get("opened")) is not None
            if not merged and request.POST.get("version") != stored.version:
                raise Refused(stored.stale())
            edit()
            current.review()
            total = len(before - _current_radios(record))
            if total and request.POST.get("agreed") != str(total):
                transaction.set_rollback(True)
                return {"outdates": total}
    except Refused as refused:
        return {"findings": refused.findings[:20]}
    if current.made_history:
        messages.success(request, "Saved.")
    else:
        messages.info(request, idle)
    return {}


def _other_lines(given: Any) -> list[tuple[str, str, str]]:
    return [x.partition(":") for x in given.get("others", "").splitlines() if x.strip()]


def _entries(settings: dict[str, Any], unique: Iterable[str], offers: Offers) -> dict[str, str]:
    """All that the page edits, spelled as it shows that."""
    values = {f"value:{name}": _spelled(offers.get(name), x) for name, x in settings.items()}
    return values | {f"unique:{name}": "unique" for name in unique}


def _spelled(offer: Offer | None, value: object) -> str:
    with suppress(ValueError):
        if offer and offer.parts[0].kind in ("flag", "choice"):
            return offer.spelled(str(value))
    return str(value).strip()


def _stored_entries(record: Any, offers: Offers) -> dict[str, str]:
    return _entries(record.settings, getattr(record, "unique_settings", "").splitlines(), offers)


def _fill(record: Any, given: Any, offers: Offers) -> list[Finding]:
    """With what the user changed. Returns a finding for each that someone else changed too."""
    typed = {name: given.get(f"value:{name}", "") for name in given.getlist("managed")}
    typed |= {name.strip(): value.strip() for name, _, value in _other_lines(given)}
    unique = given.getlist("unique") if isinstance(record, Configuration) else []
    mine, stored = _entries(typed, unique, offers), _stored_entries(record, offers)
    opened = read_opened(given.get("opened"))
    entries, contested = merge(stored if opened is None else opened, mine, stored)
    named = [(entry, *entry.partition(":")[::2]) for entry in entries]
    record.settings = {
        name: record.settings[name] if entries[entry] == stored.get(entry) else typed[name]
        for entry, kind, name in named
        if kind == "value"
    }
    if isinstance(record, Configuration):
        record.unique_settings = "\n".join(name for _, kind, name in named if kind == "unique")
    labels = {key: offer.label for key, offer in offers.items()}
    names = ((entry, entry.partition(":")[2]) for entry in contested)
    return [error("stale", labels.get(x, x), contest(stored.get(entry, ""))) for entry, x in names]


@page(post="fleet.change_configuration")
def settings(request: HttpRequest, pk: int, own: bool = False) -> HttpResponse:
    radios = Radio.objects.filter(configuration__in=with_named_settings())
    record: Any = get_object_or_404(radios if own else with_named_settings(), pk=pk)
    configuration, version, outcome = (
        record.assigned if own else record,
        record.version,
        dict[str, Any](),
    )

    offers, sees = SettingList.of(record.model), may_see(request.user)
    given, opened = request.POST or request.GET, _stored_entries(record, offers)

    def edit() -> None:
        for name in (name for name, colon, _ in _other_lines(given) if not colon):
            raise Refused(error("invalid", f'"{name[:60]}"', "Write it as NAME: VALUE."))
        record.save()

    if request.method == "POST":
        if contested := _fill(record, given, offers):
            outcome = {"findings": contested}
        elif "like" in given and not {"save", "agreed"} & given.keys():  # Choosing saves nothing.
            version = given.get("version", "")
        elif not (outcome := attempt(request, record, edit)):
            return redirect(request.path)
    same_model = Radio.objects.filter(configuration__model=record.model)
    chosen = record.pk if own else key(given.get("like"))
    held = next(iter(fleet_wide.held_by(same_model.filter(pk=chosen)).values()), {})
    spread = {} if own else fleet_wide.spread(configuration)
    rows = [
        _row(offer, record, held, spread.get(name, []), sees)
        for name, offer in offers.items()
        if not (own and name.startswith(EACH_CHANNEL))
    ]
    others = {name: value for name, value in record.settings.items() if name not in offers}
    context = {
        "findings": (),
        "configuration": configuration,
        "own": own,
        "version": version,
        "opened": json.dumps(opened) if sees else "",
        "groups": _groups(rows),
        "others": [(k, v if sees or not is_secret(k) else HIDDEN) for k, v in others.items()],
        "other_unique": set(configuration.unique_settings.splitlines()) - offers.keys(),
        "model_radios": fleet_wide.held_by(same_model.order_by("-modified_at")[:200]),
        "like": chosen if held else 0,
        "read": max((sum(len(x) for _, x in values) for values in spread.values()), default=0),
        "differing": sum(len(values) > 1 for values in spread.values()),
        "can_edit": sees,
        "patterns": patterns.HELP,
    }
    context |= outcome
    if own:
        return show(
            request, "fleet/settings.html", f"Settings of {record}", record=record, **context
        )
    return show_tab(request, record, "fleet/settings_tab.html", **context)


def _groups(rows: list[dict[str, Any]]) -> list[tuple[str, list[dict[str, Any]], bool]]:
    """Each with whether it is unfolded. The managed ones come first, out of their groups."""
    managed = [row for row in rows if row["managed"]]
    others = groupby((row for row in rows if not row["managed"]), itemgetter("group"))
    groups = [(name, list(own), len(rows) <= _FEW) for name, own in others]
    return [("Managed settings", managed, True), *groups] if managed else groups


def _row(offer: Offer, record: Any, held: Any, spread: list[Any], sees: bool) -> dict[str, Any]:
    name, first = offer.key, offer.parts[0]
    usual = spread[0][0] if spread else ""
    value = str(record.settings.get(name, held.get(name, usual)))
    choices = ("True", "False") if first.kind == "flag" else [x.rstrip() for x in first.choices]
    value = _spelled(offer, value) if choices else value
    hidden = is_secret(name) and not sees
    found = [
        (HIDDEN if is_secret(name) else each, counted(len(radios), "radio"), listing(radios))
        for each, radios in spread
    ]
    return {
        "offer": offer,
        "group": " / ".join(offer.groups) or "Settings",
        "managed": name in record.settings,
        "unique": name in getattr(record, "unique_settings", "").splitlines(),
        "value": HIDDEN if hidden else value,
        "choices": ()
        if hidden or offer.parts[1:] or not choices
        else dict.fromkeys([*choices, value]),
        "found": found[:4],
        "more": len(found[4:]),
        "differs": len(found) > 1,
        "changes": name in held and name in record.settings and held[name] != value,
        "held": HIDDEN if is_secret(name) else held.get(name),
    }
