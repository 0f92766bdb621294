"""A save is tried, rolled back and kept. On its day it is made again, through the same door."""

import logging
import re
from datetime import date, timedelta
from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import import_string

from fleet.models import Configuration, HeldChange
from records.changes import Change, acting, actor, change, is_outage, locked
from records.editing.impact import shared_changes
from records.findings import Refused, counted, error
from records.models import Revision

log = logging.getLogger(__name__)

State = HeldChange.State
LONGEST, MOST_WAITING, _MOST_LINES = timedelta(days=5 * 366), 500, 200
# What makes a kept save again, by the kind of record. They are pages' code, and so load late.
_APPLIERS = {
    "fleet.configuration": "fleet.grid.views.save_again",
    "fleet.channelplan": "fleet.grid.views.save_again",
    "fleet.sharedrepeater": "fleet.held.admin.save_again",
}


def parse_date(text: object) -> date:
    """Raises Refused."""
    today = timezone.localdate()
    try:
        day = date.fromisoformat(text) if re.fullmatch(r"[0-9-]{10}", str(text)) else None  # type: ignore[arg-type]
    except (ValueError, TypeError):
        day = None
    if not (day and today < day <= today + LONGEST):
        message = "Choose a day after today and within five years, or leave it empty to save now."
        raise Refused(error("invalid", "The date", message))
    return day


def impact_of(current: Change) -> list[str]:
    radios = (
        f"{counted(count, 'radio')} of {customer} from current to out of date."
        for customer, count in sorted(current.outdated.items())
    )
    warnings = map(str, current.fresh)
    return [*(f"It takes {x}" for x in radios), *shared_changes(current), *warnings][:_MOST_LINES]


def at_risk(current: Change) -> list[str]:
    """The waiting changes to the records that this one touches."""
    if not (
        waiting := HeldChange.objects.filter(state=State.WAITING).defer("save_data", "serials")
    ):
        return []
    touched = set(Revision.objects.filter(batch=current.key).values_list("kind", "record_id"))
    return [
        f"{each} waits for {each.due_on}. If you change the same values now, it is not applied."
        for each in waiting
        if touched & set(map(tuple, each.about))
    ]


def draft(record: Any, current: Change, day: date, save_data: Any) -> HeldChange:
    """Of a change that is reviewed, and is about to be rolled back. Raises Refused."""
    if not (revisions := list(Revision.objects.filter(batch=current.key).order_by("pk"))):
        raise Refused(error("invalid", record, "Nothing is changed, so there is nothing to hold."))
    if HeldChange.objects.filter(state=State.WAITING).count() >= MOST_WAITING:
        message = f"{MOST_WAITING} changes are waiting already. Apply or drop some first."
        raise Refused(error("too-large", record, message))
    own, new = (
        (record._meta.label_lower, record.pk),
        {(x.undo.get("model"), x.undo.get("pk")) for x in revisions if x.action == "added"},
    )
    about = {own, *((each.kind, each.record_id) for each in revisions)} - new
    serials = [serial for _, serial in current.altered][:10_000]
    reached = Configuration.objects.filter(radios__serial__in=serials)
    kinds = ("fleet.configuration", "fleet.customer", "fleet.channelplan")
    for keys in reached.values_list("pk", "customer", "channel_plan").distinct():
        about |= {(kind, pk) for kind, pk in zip(kinds, keys, strict=True) if pk}
    words = [f"{x.subject} is {x.action} ({'; '.join(x.words)})." for x in revisions[:_MOST_LINES]]
    return HeldChange(
        kind=own[0],
        record_id=own[1],
        subject=record.subject,
        save_data=save_data,
        about=sorted(about),
        due_on=day,
        words=words,
        impact=impact_of(current),
        created_by=actor()[0],
    )


def _make(held: HeldChange, *, dry_run: bool) -> list[str]:
    """Returns why it cannot be made, if so. Else its impact and its radios are up to date."""
    who = (held.created_by, f"change {held.pk}, held for {held.due_on}")
    try:
        with acting(lambda: who), change() as current:
            if not (record := held.record):
                raise Refused(error("conflict", held.subject, "It has been deleted since."))
            import_string(_APPLIERS[held.kind])(record, held.save_data)
            current.review()
            held.impact = impact_of(current)
            held.serials = [serial for _, serial in current.altered]
            transaction.set_rollback(dry_run)
    except Refused as refused:
        return [f"{each.subject}: {each.message}" for each in refused.findings[:_MOST_LINES]]
    except Exception as failure:  # Or one such change would stop every worker, again and again.
        if is_outage(failure):
            raise
        log.exception("The held change %s hit a fault in Fleetplug.", held.pk)
        return [f"A fault in Fleetplug stopped it: {failure!r}."]
    return []


def obstacles(held: HeldChange) -> list[str]:
    """As things stand. It saves nothing, but brings `held.impact` up to date."""
    return _make(held, dry_run=True)


def apply(pk: int) -> None:
    """Once, since its state is saved together with the change."""
    with locked():
        if held := HeldChange.objects.filter(pk=pk, state=State.WAITING).first():
            if found := _make(held, dry_run=False):
                held.impact, held.serials = found, []
            held.state, held.ended_at = State.FAILED if found else State.APPLIED, timezone.now()
            held.save()


def apply_due() -> None:
    due = HeldChange.objects.filter(state=State.WAITING, due_on__lte=timezone.localdate())
    for pk in list(due.values_list("pk", flat=True)):
        apply(pk)
