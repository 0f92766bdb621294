from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from django.shortcuts import redirect
from unfold.widgets import UnfoldAdminTextareaWidget

from programming.models import Layout
from records.admin import Link, RecordAdmin
from records.fields import NotesField
from records.pages import badge, url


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
