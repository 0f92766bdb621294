from collections.abc import Iterator, Sequence
from typing import Any

from django.contrib import admin
from django.db.models import Count, QuerySet
from django.http import HttpRequest
from django.utils.html import format_html
from unfold.admin import TabularInline

from records.admin import Children, Link, RecordAdmin
from records.editing.admin import Mark
from records.findings import Finding, listing
from records.frequencies import megahertz
from records.pages import url
from sites import numbering
from sites.bandplan import CHANNELS, group_channels
from sites.models import CoverageArea, Repeater, Site


class RepeaterInline(TabularInline):
    model = Repeater
    formset = Children
    fields = ["number", "channel", "frequencies", "interconnect", "installed"]
    fields += ["controller", "sync_master", "hang_time_ms"]
    readonly_fields = ["frequencies"]
    hide_title = True

    def get_extra(self, request: HttpRequest, obj: Any = None, **options: Any) -> int:
        return 0 if obj else 5

    @admin.display(description="base / mobile (MHz)")
    def frequencies(self, repeater: Repeater) -> str:
        if repeater.channel not in CHANNELS:
            return ""
        return f"{megahertz(repeater.base_hz)} / {megahertz(repeater.mobile_hz)}"


@admin.register(Site)
class SiteAdmin(RecordAdmin):
    when_empty = "A site is one trunked system. The new site helper numbers its repeaters for you."
    list_display = ["name", "channels", "area_bit", "call_sign", "owner", "planning"]
    list_filter = ["neighbor"]
    search_fields = ["name", "call_sign"]
    inlines = [RepeaterInline]
    fieldsets = [
        (None, {"fields": [("name", "area_bit"), ("latitude", "longitude"), ("haat_m", "erp_w")]}),
        (
            "License and exceptions",
            {
                "classes": ["collapse"],
                "fields": [
                    ("license_block", "call_sign"),
                    "legacy_numbering",
                    "reserved_ids",
                    "neighbor",
                    "call_validator",
                ],
            },
        ),
    ]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Site]:
        return Site.objects.prefetch_related("repeaters")

    def marks(self, finding: Finding, form: Any, rows: Sequence[Any]) -> Iterator[Mark]:
        """A wrong repeater set is the site's fault, and is also marked at each wrong number."""
        yield from super().marks(finding, form, rows)
        if finding.rule != "repeater-set":
            return
        kept = [x for x in rows if x.instance.channel and not x.cleaned_data.get("DELETE")]
        by_channel = {each.instance.channel: each for each in kept}
        numbers = {channel: row.instance.number for channel, row in by_channel.items()}
        for group, held in numbering.by_group(numbers).items():
            letter, _ = numbering.nearest_set(held)
            for position, number in held.items():
                row = by_channel[group_channels(group)[position]]
                if number != (wanted := numbering.SETS[letter][position]) and not row.errors:
                    yield row, "number", f"Set {letter} has {wanted} here."

    def links(self, site: Site) -> list[Link]:
        outdated = url("program", site=site.pk, outdated=1)
        return [
            Link("Site plan", url("site-plan", site.pk), primary=True),
            Link("IDs", url("id-index", site.pk)),
            Link("Repeater worksheets", url("repeaters", site.pk)),
            Link("Grow the site", url("grow", site.pk)),
            Link("Program out-of-date radios", outdated, "programming.add_job"),
        ]

    def planning(self, site: Site) -> str:
        plan, ids = url("site-plan", site.pk), url("id-index", site.pk)
        return format_html('<a href="{}">Site plan</a> · <a href="{}">IDs</a>', plan, ids)

    def channels(self, site: Site) -> str:
        return listing((repeater.channel for repeater in site.repeaters.all()), most=10)

    @admin.display(ordering="neighbor")
    def owner(self, site: Site) -> str:
        return "Neighbor" if site.neighbor else "Ours"


@admin.register(Repeater)
class RepeaterAdmin(RecordAdmin):
    """Mostly for finding a talk group's home: repeaters are edited inside their site."""

    when_empty = "Add repeaters on their site's page."
    list_display = ["__str__", "channel", "interconnect", "installed"]
    search_fields = ["site__name", "=number"]
    ordering = ["site__name", "number"]
    autocomplete_fields = ["site"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Repeater]:
        return super().get_queryset(request).select_related("site")

    def get_search_results(self, request: HttpRequest, queryset: Any, term: str) -> Any:
        # So that a repeater is found by its name as shown.
        words = (word for word in term.replace(",", " ").split() if word.lower() != "repeater")
        return super().get_search_results(request, queryset, " ".join(words))


@admin.register(CoverageArea)
class CoverageAreaAdmin(RecordAdmin):
    when_empty = "A coverage area lists the sites that a configuration's modes may use."
    list_display = ["name", "site_names", "configuration_count"]
    search_fields = ["name"]
    autocomplete_fields = ["sites"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[CoverageArea]:
        areas = CoverageArea.objects.prefetch_related("sites").order_by("name")
        return areas.annotate(users=Count("configurations"))

    @admin.display(description="sites")
    def site_names(self, area: CoverageArea) -> str:
        return listing(area.sites.all())

    @admin.display(description="configurations", ordering="users")
    def configuration_count(self, area: Any) -> int:
        return int(area.users)
