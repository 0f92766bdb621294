"""The list of saves, and the page that reverts one."""

from collections.abc import Iterator
from itertools import chain, groupby, islice
from operator import itemgetter
from typing import Any, NamedTuple

from django.contrib import admin, messages
from django.db.models import Count, Min, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.template.loader import render_to_string
from unfold.paginator import InfinitePaginator
from unfold.views import ChangeList

from records.admin_base import ReadOnlyAdmin
from records.editing.impact import fingerprint
from records.findings import Refused
from records.history.reverting import of_save, revert
from records.models import Revision
from records.pages import page, show

IN_A_LIST, ON_A_PAGE = 5, 200
_AT_ONCE, _MOST_PAGES = 300, 10**6


class _Save(NamedTuple):
    first: int  # Keys of revisions.
    last: int
    size: int


def _newest_saves(matching: QuerySet[Revision]) -> Iterator[_Save]:
    """Changes take turns, so the revisions of a save follow each other. A long one is jumped."""
    older = matching = matching.order_by("-pk")
    while rows := list(older.values_list("batch", "pk")[:_AT_ONCE]):
        for batch, own in groupby(rows, itemgetter(0)):
            keys = [pk for _, pk in own]
            save = _Save(keys[-1], keys[0], len(keys))
            if save.first == rows[-1][1] and len(rows) == _AT_ONCE:
                whole = matching.filter(batch=batch).aggregate(first=Min("pk"), size=Count("*"))
                save = save._replace(**whole)
            yield save
        older = matching.filter(pk__lt=save.first)


class _Saves(ChangeList):
    """Of each save's revisions that match, the last stands for them all."""

    def get_results(self, request: HttpRequest) -> None:
        matching, size = self.queryset, self.list_per_page
        self.paginator = InfinitePaginator(matching, size)
        start = min(max(self.page_num - 1, 0), _MOST_PAGES) * size
        saves = list(islice(_newest_saves(matching), start, start + size))
        firsts = [range(x.first, min(x.first + IN_A_LIST, x.last + 1)) for x in saves]
        rows = matching.in_bulk([*chain(*firsts), *(each.last for each in saves)])
        self.result_list = [rows[each.last] for each in saves]
        for last, save, keys in zip(self.result_list, saves, firsts, strict=True):
            last.parts = [rows[pk] for pk in keys if pk in rows]
            last.more = save.size - len(last.parts)
            last.revertible = request.user.has_perm("fleet.change_customer")
        self.result_count, self.full_result_count = start + len(saves), None
        self.multi_page = bool(start) or len(saves) == size
        self.show_full_result_count = self.show_admin_actions = self.can_show_all = False


class RevisionAdmin(ReadOnlyAdmin):
    when_empty = "Every change to a record is listed here, from whichever side it came."
    list_display = ["entry"]
    list_display_links = None
    list_filter = ["action"]
    search_fields = ["subject", "user", "via"]
    list_per_page = 50
    sortable_by = ()
    fields = ["at", "user", "via", "values"]  # Its way back holds passwords as they were stored.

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

    @admin.display(description="saves, the latest first")
    def entry(self, revision: Any) -> str:
        """One cell has it all, so that it can be read on a phone."""
        parts = {"revision": revision, "parts": revision.parts, "more": revision.more}
        return render_to_string("records/save.html", parts)


def _is_inner(revision: Revision) -> bool:
    """Of a row, such as a mode. Hundreds of those must not hide what becomes of whole records."""
    return bool(revision.undo.get("model", revision.kind) != revision.kind)


@page(get="fleet.change_customer", post="fleet.change_customer")
def reverting(request: HttpRequest, pk: int) -> HttpResponse:
    revision = get_object_or_404(Revision.objects.visible_to(request.user), pk=pk)
    context: dict[str, Any] = {"revision": revision, "size": of_save(revision).count()}
    try:
        current, done = revert(revision, request.user, dry_run=True)
        total = current.outdated.total()
        shown = fingerprint(total, current.shared, [(each.subject, each.words) for each in done])
        agreed = request.POST.get("outdates") == str(total)
        if agreed and request.POST.get("shown", shown) == shown:
            revert(revision, request.user)
            messages.success(request, "Reverted. That is in the history too, and can be reverted.")
            return redirect("admin:records_revision_changelist")
        done.sort(key=_is_inner)
        deleted = (x.subject for x in done if x.action == "deleted" and not _is_inner(x))
        context["deleted"] = sorted(deleted, key=lambda subject: not subject.startswith("Radio"))
        context |= {"parts": done[:ON_A_PAGE], "more": max(0, len(done) - ON_A_PAGE)}
        context |= {"outdated": current.outdated.most_common(), "total": total}
        context |= {"shared": current.shared, "shown": shown, "differs": request.method == "POST"}
        context |= {"findings": current.fresh[:ON_A_PAGE], "possible": True}
    except Refused as refused:
        context["findings"] = refused.findings[:ON_A_PAGE]
    return show(request, "records/revert.html", "Revert a change", **context)
