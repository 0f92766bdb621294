"""The admin's side of a checked change: a refusal comes back as errors on the form."""

from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.forms.models import BaseInlineFormSet
from django.http import HttpRequest, QueryDict
from django.shortcuts import redirect
from django.utils.html import format_html
from unfold.views import ChangeList
from unfold.widgets import UnfoldAdminTextareaWidget

from records.admin_base import ReadOnlyAdmin
from records.changes import change, locked, shown_before_saving
from records.editing.admin import MergingAdmin
from records.editing.impact import Impact, Unconfirmed, shared_changes
from records.fields import NotesField
from records.findings import WARNING, Refused, each_once
from records.history.accepting import MAY_ACCEPT
from records.history.pages import RevisionAdmin
from records.models import Revision, StoredFinding, save_together
from records.pages import MOST_MESSAGES, NOTHING_TO_SAVE, back_with, badge, key, told, url
from records.twins import refuse_twin


@dataclass(frozen=True)
class Link:
    """A button above a record. All but the likely next steps are in a menu."""

    label: str
    url: str
    needs: str = ""  # A permission.
    post: bool = False
    primary: bool = False
    shown: bool = False  # Beside the primary one.


class Children(BaseInlineFormSet):
    """Leaves duplicates and deletions to the rules, which have better words for them."""

    def validate_unique(self) -> None:
        pass

    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        form.hand_clean_DELETE = lambda: None


class _ToPages(ChangeList):
    def url_for_result(self, record: Any) -> str:
        return str(record.get_absolute_url())


class RecordAdmin(MergingAdmin):
    has_page = False  # Its records open as pages, and the form is behind a button there.
    view_on_site = False
    when_empty = ""
    list_per_page = 50
    compressed_fields = False
    formfield_overrides = {NotesField: {"widget": UnfoldAdminTextareaWidget({"rows": 3})}}
    show_full_result_count = False
    change_form_outer_before_template = "records/above_form.html"

    def links(self, record: Any) -> list[Link]:
        return []

    def links_for(self, record: Any, user: Any) -> list[Link]:
        return [each for each in self.links(record) if not each.needs or user.has_perm(each.needs)]

    def tabs(self, record: Any) -> list[Link]:
        """The parts of its page, if that has several."""
        return []

    def get_changelist(self, request: HttpRequest, **options: Any) -> Any:
        return _ToPages if self.has_page else super().get_changelist(request, **options)

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        """What is added from a list of one customer's records is that customer's."""
        listed = QueryDict(request.GET.get("_changelist_filters", ""))
        return listed.dict() | super().get_changeform_initial_data(request)

    def response_post_save_change(self, request: HttpRequest, obj: Any) -> Any:
        return redirect(obj) if self.has_page else super().response_post_save_change(request, obj)

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> Any:
        return redirect(obj) if self.has_page else super().response_post_save_add(request, obj)

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> Any:
        own = {"kind": self.opts.label_lower, "record_id": key(object_id)}
        return redirect(url("admin:records_revision_changelist", **own))

    def render_change_form(self, request: Any, context: Any, *args: Any, **options: Any) -> Any:
        if (record := context.get("original")) is not None:
            context["findings"] = StoredFinding.objects.of(record)
            context["tabs"] = self.tabs(record)
            back = [] if context["tabs"] else [Link("Back to its page", record.get_absolute_url())]
            context["links"] = back if self.has_page else self.links_for(record, request.user)
        return super().render_change_form(request, context, *args, **options)

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        refuse_twin(obj)
        super().save_model(request, obj, form, change)

    def save_formset(self, request: HttpRequest, form: Any, formset: Any, change: bool) -> None:
        formset.save(commit=False)
        for record in formset.deleted_objects:
            record.delete()
        kept = (each.instance for each in formset.initial_forms if each.instance.pk)
        save_together([*kept, *formset.new_objects])

    def save_related(self, request: Any, form: Any, formsets: Any, edit: bool) -> None:
        super().save_related(request, form, formsets, edit)
        with change() as current:
            current.review()
        grave = [each for each in current.fresh if each.rule in shown_before_saving]
        impact = Impact(current.outdated, shared_changes(current), grave)
        counted = request.POST.get("_outdates") == str(impact.total)
        if impact and not (
            counted and request.POST.get("_shown", impact.fingerprint) == impact.fingerprint
        ):
            raise Unconfirmed(impact)
        request.saved_nothing = not current.made_history
        warnings = [each for each in each_once(current.fresh) if each.severity == WARNING]
        for finding in warnings[:MOST_MESSAGES]:
            messages.warning(request, told(finding))

    def message_user(self, request: HttpRequest, message: Any, *args: Any, **options: Any) -> None:
        if getattr(request, "saved_nothing", False):
            messages.info(request, NOTHING_TO_SAVE)
        else:
            super().message_user(request, message, *args, **options)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        if users := [user.subject for record in objs for user in record.used_by()]:
            return [], {}, set(), users[:100]
        names = [record.subject for record in objs]
        return names, {self.opts.verbose_name_plural: len(names)}, set(), []

    def delete_queryset(self, request: HttpRequest, queryset: QuerySet[Any]) -> None:
        with change():
            for record in queryset:
                record.delete()

    def delete_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        return self._or_back(super().delete_view, request, *args, **options)

    def changelist_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        return self._or_back(super().changelist_view, request, *args, **options)

    def _or_back(self, view: Any, request: HttpRequest, *args: Any, **options: Any) -> Any:
        try:
            with locked() if request.method == "POST" else nullcontext():
                return view(request, *args, **options)
        except Refused as refused:
            return back_with(request, refused)


@admin.register(StoredFinding)
class FindingAdmin(ReadOnlyAdmin):
    when_empty = "Every record follows the rules. Warnings appear here as soon as one does not."
    list_display = ["level", "record", "message", "acceptance"]
    list_display_links = None
    list_filter = ["severity", "rule"]
    search_fields = ["subject", "message"]

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listed = super().get_changelist_instance(request)
        for each in listed.result_list:
            each.may_accept = each.severity == WARNING and request.user.has_perm(MAY_ACCEPT)
        return listed

    def get_queryset(self, request: HttpRequest) -> QuerySet[StoredFinding]:
        return StoredFinding.objects.each_once()

    @admin.display(description="accepted because")
    def acceptance(self, finding: Any) -> str:
        if not finding.may_accept:
            return str(finding.accepted)
        words = finding.accepted or "Accept it with a reason"
        return format_html('<a href="{}">{}</a>', url("accept-finding", finding.pk), words)

    @admin.display(description="severity", ordering="severity")
    def level(self, finding: StoredFinding) -> str:
        return badge(finding.severity, finding.severity.capitalize())

    @admin.display(ordering="subject")
    def record(self, finding: StoredFinding) -> str:
        return format_html('<a href="{}">{}</a>', finding.record_url, finding.subject)


admin.site.register(Revision, RevisionAdmin)
