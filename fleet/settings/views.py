"""The pages for a configuration's settings, and for each radio's own."""

from collections.abc import Callable
from contextlib import suppress
from itertools import groupby
from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import path

from fleet import catalog
from fleet.models import Configuration, Life, Radio, SettingList, Status
from fleet.models.radios import save_radios
from fleet.settings import fleet_wide, patterns
from fleet.settings.guarding import HIDDEN, is_secret, may_see
from fleet.settings.offers import EACH_CHANNEL, Offer
from records.changes import change
from records.findings import Refused, counted, error, listing, refuse_errors
from records.pages import key, page, show

_CONFIGURATIONS = Configuration.objects.exclude(model__in=catalog.BUILT_IN)


def _current_radios(record: Configuration | Radio) -> set[int]:
    """Whoever edits one radio's own page expects to outdate it, and is not asked."""
    if isinstance(record, Radio):
        return set()
    radios = Radio.objects.filter(configuration=record)
    return set(radios.in_service().in_status(Status.CURRENT).values_list("pk", flat=True))


def _attempt(request: HttpRequest, record: Any, edit: Callable[[], object]) -> dict[str, Any]:
    """Empty once it is saved. Else the errors, or the impact that is still to be agreed to."""
    try:
        with change() as current:
            stored, before = type(record).objects.get(pk=record.pk), _current_radios(record)
            if request.POST.get("version") != stored.version:
                raise Refused(stored.stale())
            edit()
            current.review()
            total = len(before - _current_radios(record))
            if total and request.POST.get("agreed") != str(total):
                transaction.set_rollback(True)
                return {"outdates": total}
    except Refused as refused:
        return {"findings": refused.findings[:20]}
    messages.success(request, "Saved.")
    return {}


def _posted(given: Any) -> dict[str, str]:
    settings = {name: given.get(f"value:{name}", "") for name in given.getlist("managed")}
    for line in filter(str.strip, given.get("others", "").splitlines()):
        name, colon, value = line.partition(":")
        if not colon:
            raise Refused(error("invalid", f'"{line[:60]}"', "Write it as NAME: VALUE."))
        settings[name.strip()] = value.strip()
    return settings


@page(post="fleet.change_configuration")
def settings(request: HttpRequest, pk: int, own: bool = False) -> HttpResponse:
    radios = Radio.objects.filter(configuration__in=_CONFIGURATIONS)
    record: Any = get_object_or_404(radios if own else _CONFIGURATIONS, pk=pk)
    configuration, version, outcome = record.assigned if own else record, record.version, {}

    def edit() -> None:
        record.settings = _posted(request.POST)
        if not own:
            record.unique_settings = "\n".join(request.POST.getlist("unique"))
        record.save()

    if request.method == "POST" and not (outcome := _attempt(request, record, edit)):
        return redirect(request.path)
    offers, sees = SettingList.of(record.model), may_see(request.user)
    same_model = Radio.objects.filter(configuration__model=record.model)
    chosen = record.pk if own else key(request.GET.get("like"))
    held = next(iter(fleet_wide.held_by(same_model.filter(pk=chosen)).values()), {})
    spread = {} if own else fleet_wide.spread(configuration)
    rows = [
        _row(offer, record, held, spread.get(name, []), sees)
        for name, offer in offers.items()
        if not (own and name.startswith(EACH_CHANNEL))
    ]
    others = {name: value for name, value in record.settings.items() if name not in offers}
    context = {
        "record": record,
        "configuration": configuration,
        "own": own,
        "version": version,
        "groups": [(name, list(each)) for name, each in groupby(rows, lambda row: row["group"])],
        "others": [(k, v if sees or not is_secret(k) else HIDDEN) for k, v in others.items()],
        "other_unique": set(configuration.unique_settings.splitlines()) - offers.keys(),
        "model_radios": fleet_wide.held_by(same_model.order_by("-modified_at")[:200]),
        "like": chosen if held else 0,
        "differing": sum(len(values) > 1 for values in spread.values()),
        "can_edit": sees,
        "patterns": patterns.HELP,
    }
    return show(request, "fleet/settings.html", f"Settings of {record}", **context, **outcome)


def _row(offer: Offer, record: Any, held: Any, spread: list[Any], sees: bool) -> dict[str, Any]:
    name, first = offer.key, offer.parts[0]
    usual = spread[0][0] if spread else ""
    value = str(record.settings.get(name, held.get(name, usual)))
    choices = ("True", "False") if first.kind == "flag" else [x.rstrip() for x in first.choices]
    with suppress(ValueError):
        value = offer.spelled(value) if choices else value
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


def _number(given: Any, radios: list[Radio]) -> None:
    """Those with no value yet, in the order of their serials. Values in use are skipped."""
    name, step = given.get("setting", "").strip(), 0
    if not name:
        raise Refused(error("required", "The setting to number", "Choose one, or empty the start."))
    customer = Radio.objects.filter(configuration__customer=radios[0].assigned.customer_id)
    taken = {str(each.own_values.get(name)).casefold() for each in customer}
    taken |= {str(each.settings.get(name)).casefold() for each in radios}  # Typed just now.
    for radio in (x for x in radios if name not in x.settings and x.state == Life.IN_SERVICE):
        try:
            while (value := patterns.counted_up(given.get("start", ""), step)).casefold() in taken:
                step += 1
        except ValueError as problem:
            raise Refused(error("invalid", "The first value", str(problem))) from None
        radio.settings, step = radio.settings | {name: value}, step + 1


def _take_typed(given: Any, radios: list[Radio]) -> None:
    for radio in radios:
        for name in given.getlist("columns"):
            text = given.get(f"{radio.pk}:{name}")
            if text is not None and text != str(radio.settings.get(name, "")):
                others = {k: v for k, v in radio.settings.items() if k != name}
                radio.settings = others | ({name: text} if text else {})


@page(post="fleet.change_radio")
def own_values(request: HttpRequest, pk: int) -> HttpResponse:
    record, outcome = get_object_or_404(_CONFIGURATIONS, pk=pk), {}

    given = request.POST or request.GET

    def edit() -> None:
        _take_typed(given, every := list(record.radios.all()))
        if every and (given.get("setting") or given.get("start")):
            _number(given, every)
        radios = [each for each in every if each.edited]
        refuse_errors(fault for radio in radios for fault in radio.tidy_settings())
        save_radios(radios)

    added = given.get("column", "").strip()  # Adding a column saves nothing, and loses nothing.
    if request.POST and not added and not (outcome := _attempt(request, record, edit)):
        return redirect(request.get_full_path())
    offers, sees = SettingList.of(record.model), may_see(request.user)
    radios = list(record.radios.with_status())
    named = {name for radio in radios for name in (*radio.own_values, *radio.settings)}
    named |= {*record.unique_settings.splitlines(), *given.getlist("columns"), added}
    columns = sorted(name for name in named if name and (sees or not is_secret(name)))
    shown = Paginator(radios, 200).get_page(request.GET.get("page"))

    def cell(radio: Radio, name: str) -> tuple[str, Any, Any]:
        field = f"{radio.pk}:{name}"
        otherwise = radio.own_values.get(name, record.settings.get(name, ""))
        return field, request.POST.get(field, radio.settings.get(name, "")), otherwise

    context = {
        "record": record,
        "columns": [(name, offers[name].label if name in offers else name) for name in columns],
        "rows": [(radio, [cell(radio, name) for name in columns]) for radio in shown],
        "shown": shown,
        "version": request.POST.get("version", record.version) if added else record.version,
        "offers": [each for each in offers.values() if not each.key.startswith(EACH_CHANNEL)],
        "can_edit": sees,
    }
    return show(request, "fleet/own_values.html", f"Own values in {record}", **context, **outcome)


urlpatterns = [
    path("configurations/<int:pk>/settings/", settings, name="settings"),
    path("configurations/<int:pk>/own-values/", own_values, name="own-values"),
    path("radios/<int:pk>/settings/", settings, {"own": True}, name="radio-settings"),
]
