from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect

from programming import equipment
from programming.models import Bench, Job, Port
from programming.models.benches import is_recent
from records.admin import RecordAdmin
from records.admin_base import ReadOnlyAdmin
from records.pages import badge, key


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
    fieldsets = [
        (None, {"fields": [("bench", "name"), "url", "listed"]}),
        (
            "Line settings, which SEA radios may need",
            {"classes": ["collapse"], "fields": [("baud", "timeout_ms"), "fast"]},
        ),
    ]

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


for family in equipment.every_family():
    family.register_admin()
