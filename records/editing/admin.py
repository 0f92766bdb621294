"""The admin's forms: each saves what its user changed, and shows a refusal at its field."""

import json
from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any

from django.contrib import messages
from django.contrib.admin.helpers import AdminErrorList
from django.contrib.admin.utils import unquote
from django.http import HttpRequest, QueryDict
from django.shortcuts import redirect

from records.admin_base import DiscreetAdmin
from records.changes import change, locked
from records.editing import posted
from records.editing.impact import Unconfirmed
from records.editing.merging import read_opened
from records.findings import Finding, Refused, refuse_errors
from records.models import Record
from records.pages import told

Mark = tuple[Any, str | None, str]  # A form, its field or None for its top, and the words.


class MergingAdmin(DiscreetAdmin):
    change_form_before_template = "records/top_of_form.html"

    def changeform_view(
        self,
        request: Any,
        object_id: str | None = None,
        form_url: str = "",
        extra_context: Any = None,
    ) -> Any:
        if request.method != "POST":
            return super().changeform_view(request, object_id, form_url, extra_context)
        context = dict(extra_context or {})
        with locked():
            gone = object_id and not self.get_object(request, unquote(object_id))
            if gone and self.has_change_permission(request):
                words = "Nothing was saved, because it was deleted after you opened it."
                messages.error(request, f"{words} History can bring it back.")
                return redirect("admin:index")
            try:
                with change():
                    refuse_errors(self._catch_up(request, object_id, context))
                    return super().changeform_view(request, object_id, form_url, context)
            except Refused as refused:
                request.refused = refused.findings
            except Unconfirmed as unconfirmed:
                request.refused = []
                pressed = (name for name in ("_continue", "_addanother") if name in request.POST)
                context |= {"impact": unconfirmed.impact, "button": next(pressed, "_save")}
            # After the rollback this runs a second time, with a form that does not validate.
            return super().changeform_view(request, object_id, form_url, context)

    def _catch_up(self, request: Any, object_id: str | None, context: Any) -> list[Finding]:
        """Puts what others have saved into the request. Returns what both have changed."""
        record = object_id and self.get_object(request, unquote(object_id))
        if not (record and self.has_change_permission(request, record)):
            return []
        forms = self._stored_forms(request, record)
        context["opened"] = json.dumps(posted.opened_with(*forms))
        if (opened := read_opened(request.POST.get("_opened"))) is not None:
            request.POST = request.POST.copy()
            return posted.bring_up_to_date(request.POST, opened, *forms)
        version = getattr(record, "version", "")
        return [] if request.POST.get("_version", version) == version else [record.stale()]

    def _stored_forms(self, request: HttpRequest, record: Any) -> tuple[Any, list[Any]]:
        """As they would be opened now."""
        anew = copy(request)
        anew.method, anew.POST = "GET", QueryDict()
        formsets = [
            kind(instance=record) for kind, _ in self.get_formsets_with_inlines(anew, record)
        ]
        return self.get_form(anew, record, change=True)(instance=record), formsets

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **options: Any) -> Any:
        base = super().get_form(request, obj, change, **options)
        if not hasattr(request, "refused"):
            return base

        class Unsaved(base):  # type: ignore[misc, valid-type]
            def is_valid(self) -> bool:
                super().is_valid()
                return False

        return Unsaved

    def render_change_form(self, request: Any, context: Any, *args: Any, **options: Any) -> Any:
        form = context["adminform"].form
        formsets = [each.formset for each in context["inline_admin_formsets"]]
        record = context.get("original")
        if record and not form.is_bound and self.has_change_permission(request, record):
            context["opened"] = json.dumps(posted.opened_with(form, formsets))
        rows = [row for each in formsets for row in each.forms]
        for finding in getattr(request, "refused", ()):
            for marked, field, words in self.marks(finding, form, rows):
                marked.add_error(field, words)
        context["errors"] = AdminErrorList(form, formsets)
        return super().render_change_form(request, context, *args, **options)

    def marks(self, finding: Finding, form: Any, rows: Sequence[Any]) -> Iterator[Mark]:
        """Where a refusal is shown."""
        field = finding.field.replace("settings.", "setting_").replace(".", "_")
        for each in (form, *rows):
            if finding.rule == "stale" and finding.record is None:
                own = [name for name in each.fields if each.add_prefix(name) == field]
            else:
                own = [field] if field in each.fields and _is_about(finding, each) else []
            if own:
                yield each, own[0], told(finding, finding.message)
                return
        yield form, None, told(finding)


def _is_about(finding: Finding, form: Any) -> bool:
    about, own = finding.record, form.instance
    if not isinstance(about, Record) or type(about) is not type(own):
        return False
    if not form.prefix:
        return bool(about.subject == own.subject)
    # Two rows may have one number, so all their values count. A new row has lost its key.
    keys = {"id", f"{about.inside}_id"}
    return all(
        value == getattr(own, name) for name, value in about.columns().items() if name not in keys
    )
