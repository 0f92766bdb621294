from typing import Any

from django.contrib import admin
from django.http import HttpRequest
from unfold.admin import TabularInline

from fleet.models import Customer, License, LicensedFrequency
from records.admin import Children, Link, RecordAdmin
from records.pages import badge, key, url


class FrequencyInline(TabularInline):
    model = LicensedFrequency
    formset = Children
    hide_title = True

    def get_extra(self, request: HttpRequest, obj: Any = None, **options: Any) -> int:
        return 0 if obj else 4


@admin.register(License)
class LicenseAdmin(RecordAdmin):
    has_page = True
    list_before_template = "fleet/licenses_link.html"
    when_empty = "Once a customer has a license on record, its channels are checked against it."
    list_display = ["call_sign", "holder", "service", "term"]
    search_fields = ["call_sign", "holder"]
    fields = [("call_sign", "holder"), ("expires", "status"), "service"]
    inlines = [FrequencyInline]

    def links(self, held: License) -> list[Link]:
        again = url("import-licenses", call_signs=held.call_sign)
        return [Link("Update from the FCC's file", again, "fleet.change_license")]

    def save_model(self, request: HttpRequest, obj: Any, form: Any, change: bool) -> None:
        super().save_model(request, obj, form, change)
        owner = 0 if change else key(request.GET.get("customer"))
        for customer in Customer.objects.filter(pk=owner):
            customer.licenses.add(obj)

    @admin.display(ordering="expires")
    def term(self, held: License) -> str:
        return badge("good" if held.in_force else "error", held.term.capitalize())
