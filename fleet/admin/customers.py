from typing import Any

from django.contrib import admin
from django.db.models import Count, IntegerField, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest
from django.utils.html import format_html

from fleet.models import Customer, Radio, TalkGroup
from records.admin import Link, RecordAdmin
from records.pages import url


def radio_count(path: str) -> Coalesce:
    """A subquery, so that a list counts only the radios of the rows on its page."""
    radios = Radio.objects.filter(**{path: OuterRef("pk")}).order_by().values(path)
    return Coalesce(Subquery(radios.annotate(n=Count("pk")).values("n"), IntegerField()), 0)


def radios_link(count: int, **filters: int) -> str:
    return format_html('<a href="{}">{}</a>', url("admin:fleet_radio_changelist", **filters), count)


def program_links(**selection: int) -> list[Link]:
    return [
        Link("Program", url("program", **selection), "programming.add_job", primary=True),
        Link(
            "Program out-of-date radios",
            url("program", **selection, outdated=1),
            "programming.add_job",
        ),
    ]


@admin.register(Customer)
class CustomerAdmin(RecordAdmin):
    when_empty = "A customer holds talk groups, configurations and radios."
    list_display = ["name", "contact", "phone", "radios"]
    search_fields = ["name", "contact"]
    fields = [("name", "contact"), ("phone", "email"), ("address", "notes")]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Customer]:
        return Customer.objects.annotate(radio_count=radio_count("configuration__customer"))

    def links(self, customer: Customer) -> list[Link]:
        own = {"customer": customer.pk}
        return [
            *program_links(**own),
            Link("Talk groups", url("admin:fleet_talkgroup_changelist", **own)),
            Link("Configurations", url("admin:fleet_configuration_changelist", **own)),
            Link(
                "Radios", url("admin:fleet_radio_changelist", configuration__customer=customer.pk)
            ),
        ]

    def radios(self, customer: Any) -> str:
        return radios_link(customer.radio_count, configuration__customer=customer.pk)


@admin.register(TalkGroup)
class TalkGroupAdmin(RecordAdmin):
    when_empty = "A talk group is one ID on one home repeater. Add a site and a customer first."
    list_display = ["name", "customer", "home", "group_id", "interconnect"]
    list_select_related = ["customer", "home__site"]
    list_filter = ["home__site", "interconnect"]
    search_fields = ["name", "customer__name", "=group_id"]
    autocomplete_fields = ["customer", "home"]
    fields = ["customer", "name", "home", "group_id", "interconnect"]
