"""The page that has each radio's own values in one table."""

import json
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from fleet import systems
from fleet.models import Life, Radio, SettingList
from fleet.models.radios import save_radios
from fleet.pages.configurations import show_tab
from fleet.settings import patterns
from fleet.settings.guarding import is_secret, may_see
from fleet.settings.offers import EACH_CHANNEL, Offers
from fleet.settings.views import attempt, with_named_settings
from records.editing.impact import fingerprint
from records.editing.merging import contest, read_opened
from records.findings import Finding, Refused, error, refuse_errors
from records.pages import NOTHING_TO_SAVE, key, page

_ALL_NUMBERED = (
    "Nothing was saved, because no radio in service lacks a value. To replace their values, tick "
    '"Number all of them again".'
)


def _key(offers: Offers, text: str) -> str:
    """A setting's label will do for its name."""
    text = text.strip()
    labelled = [x.key for x in offers.values() if x.label.casefold() == text.casefold()]
    return labelled[0] if len(labelled) == 1 and text not in offers else text


def _number(radios: list[Radio], offers: Offers, name: str, start: str, *, anew: bool) -> None:
    """Those with no value yet, or `anew` all, in the order of their serials.

    None gets one in use.
    """
    if not name:
        raise Refused(error("required", "The setting to number", "Choose one."))
    serving = [each for each in radios if each.state == Life.IN_SERVICE]
    due = [each for each in serving if anew or name not in each.settings]
    customer = Radio.objects.filter(configuration__customer=radios[0].assigned.customer_id)
    freed = {each.pk for each in due if anew}
    others = (each for each in customer if each.pk not in freed)
    taken = {offers.comparable(name, each.own_values.get(name)) for each in others}
    # Those that were typed just now are not stored yet.
    taken |= {offers.comparable(name, x.settings.get(name)) for x in radios if x.pk not in freed}
    step = 0
    for radio in due:
        try:
            while offers.comparable(name, value := patterns.counted_up(start, step)) in taken:
                step += 1
        except ValueError as problem:
            raise Refused(error("invalid", "The first value", str(problem))) from None
        radio.settings, step = radio.settings | {name: value}, step + 1


class _Cells:
    """What was typed. A cell that was left alone is not written, as another user may have."""

    def __init__(self, given: Any) -> None:
        self._given = given
        self.stale: list[Finding] = []
        self._opened = read_opened(given.get("opened"))

    def read(self, radio: Radio, name: str) -> tuple[str, str, str]:
        """The value as it is stored, as it was when it was edited, and as it should be."""
        stored, field = str(radio.settings.get(name, "")), f"{radio.pk}:{name}"
        opened = stored if self._opened is None else str(self._opened.get(field, ""))
        typed = self._given.get(field, opened)
        return (stored, stored, stored) if typed == opened else (stored, opened, typed)

    def edited_radios(self) -> set[int]:
        return {
            key(x.partition(":")[0])
            for x, was in (self._opened or {}).items()
            if self._given.get(x, was) != was
        }

    def put_into(self, radio: Radio, offers: Offers) -> None:
        """Notes in `stale` each edited value that someone else has changed too."""
        for name in self._given.getlist("columns"):
            stored, opened, typed = self.read(radio, name)
            if stored not in (opened, typed):
                label = offers.label(name)
                self.stale.append(error("stale", radio, f"{label}: {contest(stored)}", name))
            if typed != stored:
                others = {k: v for k, v in radio.settings.items() if k != name}
                radio.settings = others | ({name: typed} if typed else {})


@page(post="fleet.change_radio")
def own_values(request: HttpRequest, pk: int) -> HttpResponse:
    record, outcome = get_object_or_404(with_named_settings(), pk=pk), {}
    offers, sees = SettingList.of(record.model), may_see(request.user)
    given, cells = request.POST or request.GET, _Cells(request.POST)
    listed = fingerprint(sorted(record.radios.values_list("pk", "state")))
    values = fingerprint(list(record.radios.values_list("pk", "settings")))

    def edit() -> None:
        for radio in (every := list(record.radios.all())):
            cells.put_into(radio, offers)
        refuse_errors(cells.stale)
        if cells.edited_radios() - {each.pk for each in every}:
            message = (
                "A radio that you typed a value for has been moved or deleted. Check the rest."
            )
            raise Refused(error("stale", record, message))
        if numbering and given.get("listed", listed) != listed:
            message = "Its radios were changed after you opened it. Check them, and number again."
            raise Refused(error("stale", record, message))
        if numbering and "anew" in given and given.get("values", values) != values:
            message = "Its values were changed after you opened it. Check them, and number again."
            raise Refused(error("stale", record, message))
        if every and numbering:
            name = _key(offers, given.get("setting", ""))
            _number(every, offers, name, given.get("start", ""), anew="anew" in given)
        radios = [each for each in every if each.edited]
        refuse_errors(fault for radio in radios for fault in radio.tidy_settings())
        save_radios(radios)

    # The answer to a question on the impact goes on with what was pressed before.
    pressed = given.get("do") or given.get("pressed", "")
    numbering = pressed == "number" or (not pressed and bool(given.get("start")))
    widening = pressed == "column" or (not pressed and bool(given.get("column")))
    added = _key(offers, given.get("column", "")) if widening else ""
    idle = _ALL_NUMBERED if numbering and "anew" not in given else NOTHING_TO_SAVE
    if request.POST and not widening and not (outcome := attempt(request, record, edit, idle)):
        return redirect(request.get_full_path())
    radios = list(record.radios.with_status())
    named = {name for radio in radios for name in (*radio.own_values, *radio.settings)}
    system = systems.of_name(record.model)  # What it gives a radio is edited on the radio's form.
    named -= {name for radio in radios for name in system.own_values(radio)}
    named |= {*record.unique_settings.splitlines(), *given.getlist("columns"), added}
    columns = sorted(name for name in named if name and (sees or not is_secret(name)))
    shown = Paginator(radios, 200).get_page(request.GET.get("page"))
    warned = {each.subject for each in outcome.get("findings", ()) if each.rule == "stale"}
    opened = {}

    def cell(radio: Radio, name: str) -> tuple[str, Any, Any]:
        field, (stored, before, typed) = f"{radio.pk}:{name}", cells.read(radio, name)
        opened[field] = stored if radio.subject in warned else before
        return field, typed, radio.own_values.get(name, record.settings.get(name, ""))

    context = {
        "findings": (),
        "values": values,
        "columns": [(name, offers.label(name)) for name in columns],
        "rows": [(radio, [cell(radio, name) for name in columns]) for radio in shown],
        "opened": json.dumps(opened),
        "listed": listed,
        "pressed": pressed,
        "unsaved": widening and bool(request.POST),
        "shown": shown,
        "version": request.POST.get("version", record.version) if widening else record.version,
        "offers": [each for each in offers.values() if not each.key.startswith(EACH_CHANNEL)],
        "can_edit": sees,
    }
    return show_tab(request, record, "fleet/own_values.html", **context | outcome)
