from typing import Any

from django import forms
from django.contrib import admin
from django.core.exceptions import PermissionDenied
from django.db.models import Count, IntegerField, OuterRef, QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.html import format_html
from unfold.widgets import UnfoldAdminTextInputWidget

from fleet.models import (
    Channel,
    ChannelPlan,
    Customer,
    DmrGroup,
    ListedModel,
    Radio,
    Reservation,
    Shop,
    TalkGroup,
)
from fleet.models.customers import CustomerRecord
from fleet.pages.spellings import on_frequency
from records.admin import Link, RecordAdmin
from records.frequencies import megahertz
from records.pages import url, with_caveat, with_query


def radio_count(path: str) -> Coalesce:
    """A subquery, so that a list counts only the radios of the rows on its page."""
    radios = Radio.objects.filter(**{path: OuterRef("pk")}).order_by().values(path)
    return Coalesce(Subquery(radios.annotate(n=Count("pk")).values("n"), IntegerField()), 0)


@admin.display(description="customer", ordering="customer__name")
def owner(record: CustomerRecord) -> str:
    return with_caveat(record.customer)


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


class ArchiveFilter(admin.SimpleListFilter):
    title = parameter_name = "archived"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("1", "Archived")]

    def choices(self, changelist: Any) -> Any:
        present, archived = super().choices(changelist)
        return [present | {"display": "Present"}, archived]

    def queryset(self, request: HttpRequest, customers: Any) -> Any:
        searching = request.GET.get("q") and not self.value()
        return customers if searching else customers.filter(archived=bool(self.value()))


@admin.register(Customer)
class CustomerAdmin(RecordAdmin):
    has_page = True
    when_empty = "A customer holds talk groups, configurations and radios."
    list_display = ["named", "contact", "phone", "radios"]
    list_filter = [ArchiveFilter]
    search_fields = ["name", "contact"]
    fields = [("name", "contact"), ("phone", "email"), ("address", "notes"), "licenses"]
    autocomplete_fields = ["licenses"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Customer]:
        return Customer.objects.annotate(radio_count=radio_count("configuration__customer"))

    def links(self, customer: Customer) -> list[Link]:
        own = {"customer": customer.pk}
        needs = "fleet.change_customer"
        archived = [
            Link("Bring it back", url("unarchive", customer.pk), needs, post=True, primary=True),
            Link("Release its radios' IDs", url("release-all", customer.pk), needs, post=True),
        ]
        archive = [Link("Archive customer", url("archive", customer.pk), needs, post=True)]
        return [
            *(archived if customer.archived else program_links(**own)),
            Link(
                "Radios",
                url("admin:fleet_radio_changelist", configuration__customer=customer.pk),
                shown=True,
            ),
            Link("Labels", url("radio-labels", configuration__customer=customer.pk)),
            *archive * (not customer.archived),
        ]

    @admin.display(description="name", ordering="name")
    def named(self, customer: Customer) -> str:
        return with_caveat(customer)

    def radios(self, customer: Any) -> str:
        return radios_link(customer.radio_count, configuration__customer=customer.pk)


@admin.register(TalkGroup)
class TalkGroupAdmin(RecordAdmin):
    has_page = True
    list_before_template = "fleet/exchange_link.html"
    when_empty = "A talk group is one ID on one home repeater. Add a site and a customer first."
    list_display = ["name", owner, "home", "group_id", "interconnect"]
    list_select_related = ["customer", "home__site"]
    list_filter = ["home__site", "interconnect"]
    search_fields = ["name", "customer__name", "=group_id"]
    autocomplete_fields = ["customer", "home", "shared_with"]
    fields = ["customer", "name", "home", "group_id", "interconnect", "shared_with"]


@admin.register(DmrGroup)
class DmrGroupAdmin(RecordAdmin):
    has_page = True
    when_empty = "A DMR talk group has a name and an ID. A plan's grid makes one as you type it."
    list_display = ["name", owner, "group_id"]
    list_select_related = ["customer"]
    search_fields = ["name", "customer__name", "=group_id"]
    autocomplete_fields = ["customer", "shared_with"]
    fields = ["customer", ("name", "group_id"), "shared_with"]


@admin.register(Reservation)
class ReservationAdmin(RecordAdmin):
    when_empty = "Reserve IDs for roamers or another operator, so that no customer is given them."
    list_display = ["holder", "home", "first_id", "last_id"]
    list_select_related = ["home__site"]
    search_fields = ["holder", "home__site__name"]
    autocomplete_fields = ["home"]
    fields = ["home", ("first_id", "last_id"), "holder"]


class ChannelForm(forms.ModelForm):
    tx_hz = forms.CharField(
        label="Transmit frequency",
        required=False,
        widget=UnfoldAdminTextInputWidget,
        help_text="In MHz, or an offset such as +5. Empty: simplex.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if field := self.fields.get("rx_hz"):
            field.required = False  # A repeater gives it. Without one, the rules ask for it.
        if field := self.fields.get("admit"):
            field.required = False  # A form of an earlier release does not post it.
        self.initial["tx_hz"] = megahertz(self.instance.tx_hz) if self.instance.tx_hz else ""

    def clean(self) -> None:
        given = self.cleaned_data
        if given.get("rx_hz") is None and "rx_hz" not in self.errors:
            if repeater := given.get("repeater"):
                given["rx_hz"] = repeater.rx_hz
            else:
                self.add_error("rx_hz", "Fill it in, or choose a shared repeater.")
        typed = Channel(rx_hz=given.get("rx_hz") or 0, receive_only=given["receive_only"])
        try:
            typed.type_transmit(given.get("tx_hz", "") if typed.rx_hz else "")
            given |= {"tx_hz": typed.tx_hz, "receive_only": typed.receive_only}
        except ValueError as problem:
            self.add_error("tx_hz", str(problem))


@admin.register(Channel)
class ChannelAdmin(RecordAdmin):
    has_page = True
    form = ChannelForm
    list_before_template = "fleet/exchange_link.html"
    when_empty = "A channel belongs to a customer, and any of its configurations may carry it."
    list_display = ["name", owner, "receive", "transmit", "bandwidth", "power"]
    list_select_related = ["customer"]
    search_fields = ["name", "customer__name"]
    autocomplete_fields = ["customer", "group", "hears"]
    fields = [
        ("customer", "name"),
        "repeater",
        ("rx_hz", "rx_tone"),
        ("tx_hz", "tx_tone"),
        ("bandwidth", "power"),
        ("receive_only", "exempt"),
    ]
    dmr_fields = [("slot", "color_code"), ("group", "hears"), "admit"]

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        other = [] if obj and obj.other_mode else ["collapse"]
        folded = [] if obj and obj.slot else ["collapse"]
        return [
            (None, {"fields": self.fields}),
            ("DMR", {"fields": self.dmr_fields, "classes": folded}),
            ("Another mode", {"fields": [("other_mode", "mode_details")], "classes": other}),
        ]

    def get_search_results(self, request: HttpRequest, channels: Any, term: str) -> Any:
        found, repeats = super().get_search_results(request, channels, term)
        return found | channels.filter(on_frequency(term.strip())), repeats

    @admin.display(description="receive (MHz)", ordering="rx_hz")
    def receive(self, channel: Channel) -> str:
        return channel.summary

    @admin.display(description="transmit (MHz)")
    def transmit(self, channel: Channel) -> str:
        return f"{megahertz(channel.sent_hz)} {channel.tx_tone}" if channel.sent_hz else "None"


@admin.register(ChannelPlan)
class ChannelPlanAdmin(RecordAdmin):
    has_page = True
    when_empty = "A channel plan is one ordered list, which radios of several models can follow."
    list_display = ["name", owner]
    list_select_related = ["customer"]
    search_fields = ["name", "customer__name"]
    fields = ["name"]

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        if not self.has_add_permission(request):
            raise PermissionDenied
        return redirect(
            with_query(url("new-channel-plan"), self.get_changeform_initial_data(request))
        )

    def links(self, plan: ChannelPlan) -> list[Link]:
        return [Link("Who has which channel", url("channel-matrix", plan.customer_id))]


@admin.register(ListedModel)
class ListedModelAdmin(RecordAdmin):
    when_empty = "Add any model that you program with its maker's software, to keep it on record."
    list_display = ["name", "channels", "zones", "dmr"]
    search_fields = ["name"]
    fields = ["name", ("channels", "name_length"), ("zones", "zone_channels"), "dmr"]


@admin.register(Shop)
class ShopAdmin(RecordAdmin):
    when_empty = "Your shop's name heads job reports and channel cards."
    fields = [("name", "phone"), ("email", "address")]

    def has_add_permission(self, request: HttpRequest) -> bool:
        return super().has_add_permission(request) and not Shop.objects.exists()
