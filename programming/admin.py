from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from unfold.widgets import UnfoldAdminTextareaWidget

from programming.models import Bench, Job, Layout, Port
from programming.models.benches import is_recent
from records.admin import Link, ReadOnlyAdmin, RecordAdmin
from records.fields import NotesField
from records.pages import badge, key, url


def _online(online: bool) -> str:
    return badge("good", "Online") if online else badge("error", "Offline")


@admin.register(Job)
class JobAdmin(ReadOnlyAdmin):
    when_empty = (
        "To start one, select radios, or open a configuration or a customer, and choose Program."
    )
    list_display = ["__str__", "result", "progress", "created_at", "created_by"]
    list_filter = ["action", "dry_run"]
    search_fields = ["title", "=tasks__radio__serial"]
    list_per_page = 50

    def get_queryset(self, request: HttpRequest) -> QuerySet[Job]:
        return Job.objects.with_tallies()

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> Any:
        return redirect("job", key(object_id))

    def result(self, job: Job) -> str:
        return badge(job.state, job.state.capitalize())

    def progress(self, job: Job) -> str:
        return f"{job.done} done, {job.left} left, {job.failed} failed"


@admin.register(Port)
class PortAdmin(RecordAdmin):
    when_empty = "A port is one programming cable on one bench. Administrators add them."
    list_display = ["name", "bench", "bench_state", "url", "baud", "fast", "listed"]
    list_filter = ["bench", "listed"]
    search_fields = ["name", "url"]
    fields = [("bench", "name"), "url", ("baud", "timeout_ms"), "fast", "listed"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Port]:
        return Port.objects.select_related("bench").annotate(online=is_recent("bench__seen_at"))

    def get_changeform_initial_data(self, request: HttpRequest) -> dict[str, Any]:
        benches = Bench.objects.all()
        only = {"bench": benches[0].pk} if len(benches) == 1 else {}
        return only | super().get_changeform_initial_data(request)

    def response_post_save_add(self, request: HttpRequest, obj: Any) -> Any:
        return redirect("bench-choose")

    @admin.display(description="worker")
    def bench_state(self, port: Any) -> str:
        return _online(port.online)


@admin.register(Layout)
class LayoutAdmin(RecordAdmin):
    when_empty = (
        "A layout maps a real ESP's memory. Add one with just a name, and learn it from samples."
    )
    list_before_template = "programming/layout_link.html"
    list_display = ["name", "state"]
    fields = ["name", "text"]
    formfield_overrides = {NotesField: {"widget": UnfoldAdminTextareaWidget({"rows": 24})}}

    def links(self, layout: Layout) -> list[Link]:
        return [Link("Samples, learning and proof", url("layout-samples", layout.pk), primary=True)]

    def response_add(self, request: HttpRequest, obj: Layout, *args: Any, **options: Any) -> Any:
        return redirect("layout-samples", obj.pk)

    def state(self, layout: Layout) -> str:
        return badge("good", "Proven") if layout.proven else badge("warning", "Not proven")
