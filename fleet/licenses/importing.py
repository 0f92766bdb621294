"""The FCC's file into the records, with what changed and whom that reaches."""

from collections.abc import Collection, Iterator, Sequence
from typing import IO, Any

from django.db import transaction

from fleet.licenses import uls
from fleet.models import Channel, Customer, License, LicensedFrequency
from fleet.models.licenses import call_sign
from records.changes import change
from records.findings import WARNING, Refused, counted, error, listing
from records.models import Revision, save_together


def load(
    file: IO[bytes],
    name: str,
    signs: Collection[str],
    *,
    customer: Customer | None = None,
    dry_run: bool = False,
    progress: uls.Progress = lambda *_: None,
) -> list[str]:
    """All or nothing. With no call signs, it updates those on record. Returns words."""
    wanted = set(filter(None, map(call_sign, signs)))
    known = wanted or set(License.objects.values_list("call_sign", flat=True))
    if not known:
        message = "No license is on record yet. Name the call signs to import."
        raise Refused(error("required", name, message, "call_signs"))
    found = uls.read(file, name, known, progress)
    if missing := sorted(wanted - found.keys()) or sorted(known) * (not found):
        message = (
            f"It has no license {listing(missing)}. Check the call sign, and that this is the "
            "weekly file of its service: l_LMpriv.zip or l_LMcomm.zip. Nothing was changed."
        )
        raise Refused(error("unknown-name", name, message, "call_signs"))
    with change() as current:
        current.via = f"import of {name}"
        owner = customer.reread() if customer and wanted else None
        lines = [line for _, each in sorted(found.items()) for line in _store(each, owner)]
        if customer and not wanted:
            lines.append(f"No license was linked to {customer}. To link one, name its call sign.")
        current.review()
        lines += (f"Warning: {each}" for each in current.fresh if each.severity == WARNING)
        transaction.set_rollback(dry_run)
    return lines


def _store(found: uls.Found, customer: Customer | None) -> Iterator[str]:
    held = License.objects.filter(call_sign=found.columns["call_sign"]).first() or License()
    is_new, since = not held.pk, Revision.objects.values_list("pk", flat=True).first() or 0
    vars(held).update(found.columns)
    held.save()
    # An area license lists none, so what was typed in for it stays.
    changed = set_frequencies(held, found.frequencies) if found.frequencies or found.ended else []
    if found.ended:
        ended = listing(found.ended, 50)
        yield f"Left out of {held}, as the FCC does not list them as active: {ended}."
    if customer and not customer.licenses.contains(held):
        customer.licenses.add(held)
        yield f"{customer} now operates under {held}."
    if is_new:
        rows = counted(len(found.frequencies), "frequency", "frequencies")
        yield f"{held} is new: {held.holder}, {held.term}, {rows}."
        return
    saves = list(Revision.objects.of(held).filter(pk__gt=since).order_by("pk"))
    for save in saves:
        details = f": {'; '.join(save.words)}" * (save.action == "changed")
        yield f"{save.subject} {save.action}{details}."
    if not saves:
        yield f"{held} is unchanged."
    channels = Channel.objects.filter(customer__licenses=held, receive_only=False)
    if reached := [x.subject for x in channels if any(row.covers(x.sent_hz) for row in changed)]:
        yield f"That affects {listing(reached, 50)}."


def set_frequencies(held: License, rows: Sequence[dict[str, Any]]) -> list[LicensedFrequency]:
    """Replaces them as a whole. Returns those that changed, came or went."""
    left, records = list(held.frequencies.all()), []
    for columns in rows:
        blank = LicensedFrequency(license=held, **columns)
        if same := next((each for each in left if each.place == blank.place), None):
            left.remove(same)
            vars(same).update(blank.columns() | {"id": same.pk})
        records.append(same or blank)
    changed = [each for each in records if each.edited] + left
    for each in left:
        each.delete()
    save_together(records)
    return changed
