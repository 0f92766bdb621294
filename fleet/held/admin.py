"""An admin form whose save can be held for a date."""

from typing import Any

from django.contrib import messages
from django.shortcuts import redirect

from fleet.held import holding
from fleet.models import HeldChange
from records.admin import RecordAdmin
from records.changes import change, locked
from records.findings import Refused, error, listing
from records.models import Revision


class _Held(Exception):
    """Rolls the save back."""

    def __init__(self, draft: HeldChange) -> None:
        self.draft = draft


class HoldingAdmin(RecordAdmin):
    def changeform_view(
        self,
        request: Any,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: Any = None,
    ) -> Any:
        can_hold = object_id and self.has_change_permission(request)
        context = {
            "can_hold": can_hold,
            "hold": request.POST.get("_hold", ""),
            **(extra_context or {}),
        }
        if request.method != "POST":
            return super().changeform_view(request, object_id, form_url, context)
        with locked():
            try:
                return super().changeform_view(request, object_id, form_url, context)
            except _Held as held:
                held.draft.save()
                messages.success(request, "It is held. Nothing changes until that day.")
                return redirect(held.draft.record)

    def save_related(self, request: Any, form: Any, formsets: Any, edit: bool) -> None:
        day = holding.parse_date(given) if edit and (given := request.POST.get("_hold")) else None
        super().save_related(request, form, formsets, edit)
        with change() as current:
            if day:
                own = Revision.objects.of(form.instance).filter(batch=current.key).first()
                raise _Held(holding.draft(form.instance, current, day, own and own.undo))


def save_again(record: Any, data: dict[str, Any]) -> None:
    """`data` has the columns that change, `before` and `after`. Raises Refused."""
    fields = {each.attname: each for each in record._meta.concrete_fields}
    before, after = (
        {
            x: value if value is None else fields[x].to_python(value)
            for x, value in data[side].items()
        }
        for side in ("before", "after")
    )
    now = record.columns()
    if moved := [fields[x].verbose_name for x in after if now[x] not in (before[x], after[x])]:
        raise Refused(error("conflict", record, f"Its {listing(moved)} was changed meanwhile."))
    for name, value in after.items():
        other = fields[name].related_model
        if other and value and not other._default_manager.filter(pk=value).exists():
            words = f"The {fields[name].verbose_name} that it was to get has been deleted."
            raise Refused(error("conflict", record, words))
        setattr(record, name, value)
    record.save()
