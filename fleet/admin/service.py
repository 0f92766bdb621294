from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.shortcuts import redirect

from fleet.models import Firmware, ServiceRecord
from fleet.models.service import TESTS
from records.admin import Link, RecordAdmin
from records.pages import badge, url


@admin.register(ServiceRecord)
class ServiceRecordAdmin(RecordAdmin):
    when_empty = (
        "The form walks through SEA's receiver and transmitter tests, and judges the readings."
    )
    list_display = ["__str__", "technician", "result"]
    list_select_related = ["radio"]
    search_fields = ["radio__serial", "technician"]
    autocomplete_fields = ["radio"]
    fieldsets = [
        (None, {"fields": [("radio", "date", "technician")]}),
        *(
            (
                f"{step}. {test.title}: {test.limit}",
                {"description": test.steps, "fields": [test.field]},
            )
            for step, test in enumerate(TESTS, 1)
        ),
        (None, {"fields": ["notes"]}),
    ]

    def get_changeform_initial_data(self, request: Any) -> dict[str, Any]:
        name = request.user.get_full_name() or request.user.username
        return {"technician": name} | super().get_changeform_initial_data(request)

    def response_post_save_add(self, request: HttpRequest, obj: ServiceRecord) -> Any:
        return redirect("service-report", obj.pk)

    def links(self, record: ServiceRecord) -> list[Link]:
        return [Link("Results, to print", url("service-report", record.pk), primary=True)]

    def result(self, record: ServiceRecord) -> str:
        return badge(record.verdict, record.verdict.capitalize())


@admin.register(Firmware)
class FirmwareAdmin(RecordAdmin):
    when_empty = (
        "Record the revisions in radios and repeaters, and see which are behind SEA's list."
    )
    list_display = ["__str__", "revision", "latest", "state"]
    list_select_related = ["radio", "repeater__site"]
    list_filter = ["part"]
    search_fields = ["radio__serial", "repeater__site__name"]
    autocomplete_fields = ["radio", "repeater"]
    fields = [("radio", "repeater"), ("part", "revision")]

    def state(self, firmware: Firmware) -> str:
        return badge("warning", "Behind") if firmware.behind else badge("good", "Latest")
