"""The list of saves, and the page that reverts one."""

from collections import defaultdict
from typing import Any

from django.contrib import admin, messages
from django.db.models import Count, F, Max, QuerySet, Window
from django.db.models.functions import RowNumber
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from django.utils.html import format_html
from unfold.views import ChangeList

from records.admin_base import ReadOnlyAdmin
from records.findings import Refused
from records.history.reverting import of_save, revert
from records.models import Revision
from records.pages import page, show, url

IN_A_LIST, ON_A_PAGE = 5, 200


class _Saves(ChangeList):
    """Of each save's revisions that match, the last stands for them all."""

    def get_queryset(self, *args: Any, **options: Any) -> QuerySet[Revision]:
        self._matching = super().get_queryset(*args, **options)
        lasts = self._matching.order_by().values("batch").annotate(last=Max("pk")).values("last")
        return self._matching.filter(pk__in=lasts)

    def get_results(self, request: HttpRequest) -> None:
        super().get_results(request)
        own = self._matching.filter(batch__in=[each.batch for each in self.result_list]).order_by()
        sizes = dict(own.values_list("batch").annotate(Count("pk")))
        place = Window(RowNumber(), partition_by="batch", order_by=F("pk").asc())
        parts = defaultdict(list)
        for part in own.annotate(place=place).filter(place__lte=IN_A_LIST).order_by("pk"):
            parts[part.batch].append(part)
        for last in self.result_list:
            last.parts, last.more = parts[last.batch], sizes[last.batch] - len(parts[last.batch])
            last.revertible = request.user.has_perm("fleet.change_customer")


class RevisionAdmin(ReadOnlyAdmin):
    when_empty = "Every change to a record is listed here, from whichever side it came."
    list_display = ["at", "user", "via", "values", "way_back"]
    list_display_links = None
    list_filter = ["action"]
    search_fields = ["subject", "user", "via"]
    list_per_page = 50

    def get_changelist(self, request: HttpRequest, **options: Any) -> Any:
        return _Saves

    def get_queryset(self, request: HttpRequest) -> QuerySet[Revision]:
        return Revision.objects.visible_to(request.user)

    @admin.display(description="before and after")
    def values(self, revision: Any) -> str:
        parts = {
            "parts": getattr(revision, "parts", [revision]),
            "more": getattr(revision, "more", 0),
        }
        return render_to_string("records/revisions.html", parts)

    @admin.display(description="")
    def way_back(self, revision: Any) -> str:
        if not (revision.undo and revision.revertible):
            return ""
        return format_html('<a href="{}">Revert…</a>', url("revert", revision.pk))


@page(get="fleet.change_customer", post="fleet.change_customer")
def reverting(request: HttpRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision.objects.visible_to(request.user), pk=pk)
    context: dict[str, Any] = {"revision": revision, "size": of_save(revision).count()}
    try:
        current, done = revert(revision, request.user, dry_run=True)
        # What was shown has to be what happens.
        if request.method == "POST" and request.POST.get("outdates") == str(
            current.outdated.total()
        ):
            revert(revision, request.user)
            messages.success(request, "Reverted. That is in the history too, and can be reverted.")
            return redirect("admin:records_revision_changelist")
        context |= {"parts": done[:ON_A_PAGE], "more": max(0, len(done) - ON_A_PAGE)}
        context |= {"outdated": current.outdated.most_common(), "total": current.outdated.total()}
        context |= {"findings": current.fresh[:ON_A_PAGE], "possible": True}
    except Refused as refused:
        context["findings"] = refused.findings[:ON_A_PAGE]
    return show(request, "records/revert.html", "Revert a change", **context)
