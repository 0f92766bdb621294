from contextlib import suppress
from dataclasses import replace
from typing import Any

from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from fleet import families, systems
from fleet.admin import own_fields
from fleet.admin.settings import Fields
from fleet.differences import for_model
from fleet.models import Channel, Configuration, Life, Radio, ServiceNote, Status
from fleet.pages.spellings import frequencies
from fleet.radios import selection, serials
from fleet.radios.holding import still_holding
from fleet.radios.paging import RadioPages
from fleet.radios.reasons import explain
from records.admin import Link, RecordAdmin
from records.findings import listing
from records.pages import badge, key, url, with_caveat
from sites.models import Site

MOST_SITES = 200  # In the list's filter.


class StatusFilter(admin.SimpleListFilter):
    title = parameter_name = "status"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, Any]]:
        return Status.choices

    def queryset(self, request: HttpRequest, radios: Any) -> Any:
        return radios.in_status(self.value()) if self.value() else radios


class ServiceFilter(admin.SimpleListFilter):
    title, parameter_name = "use", "counted"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [("1", "In service with a present customer")]

    def queryset(self, request: HttpRequest, radios: Any) -> Any:
        return radios.in_service() if self.value() else radios


class SiteFilter(admin.SimpleListFilter):
    title = parameter_name = "site"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[Any]:
        """Among many, a site's own page leads to its radios."""
        sites = Site.objects.filter(neighbor=False).values_list("pk", "name")
        listed: list[Any] = list(sites[: MOST_SITES + 1])
        if len(listed) <= MOST_SITES:
            return listed
        # With no choice at all, Django would ignore the filter.
        return [sites.filter(pk=key(self.value())).first() or listed[0]] if self.value() else []

    def queryset(self, request: HttpRequest, radios: Any) -> Any:
        return radios.at_site(key(self.value())) if self.value() else radios


class ChannelFilter(admin.SimpleListFilter):
    """A channel's page leads here."""

    title = parameter_name = "channel"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        if not (given := self.value()):
            return []
        return [(given, str(Channel.objects.filter(pk=key(given)).first() or "A deleted one"))]

    def queryset(self, request: HttpRequest, radios: Any) -> Any:
        return radios.with_channel(key(self.value())) if self.value() else radios


class StillHeldFilter(admin.SimpleListFilter):
    """The search leads here."""

    title, parameter_name = "frequency still held", "holds"

    def lookups(self, request: HttpRequest, model_admin: Any) -> list[tuple[str, str]]:
        return [(given, given[:20])] if (given := self.value()) else []

    def queryset(self, request: HttpRequest, radios: Any) -> Any:
        if not (given := self.value()):
            return radios
        return radios.filter(pk__in=still_holding(frequencies(given[:20])).values("pk"))


@admin.register(ServiceNote)
class ServiceNoteAdmin(RecordAdmin):
    when_empty = "Add a service note on its radio's page."
    list_display = ["date", "radio", "technician", "text"]
    list_select_related = ["radio"]
    search_fields = ["radio__serial", "text"]
    autocomplete_fields = ["radio"]
    fields = ["radio", ("date", "technician"), "text"]


@admin.register(Radio)
class RadioAdmin(RecordAdmin):
    has_page = True
    list_before_template = "fleet/exchange_link.html"
    when_empty = "A radio has a serial and one configuration. Add a configuration first."
    list_display = [
        "named",
        "label",
        "customer",
        "configuration_name",
        "model_name",
        "standing",
        "why",
    ]
    list_filter = [
        StatusFilter,
        ServiceFilter,
        "state",
        SiteFilter,
        ChannelFilter,
        StillHeldFilter,
        own_fields.FieldFilter,
    ]
    search_fields = ["serial", "label"]
    search_help_text = "Scan or type a serial, a label or the text of a field"
    autocomplete_fields = ["configuration"]
    fieldsets = [
        (None, {"fields": [("serial", "label"), ("configuration", "state"), ("notes", "fields")]})
    ]
    actions = ["program", "move", "labels"]

    class Media:
        js = ["fleet/settings.js"]

    def _settings(self, request: HttpRequest, radio: Radio | None) -> tuple[Fields, dict[str, Any]]:
        """The fields for its own settings, and its configuration's values."""
        chosen = key(request.POST.get("configuration") or request.GET.get("configuration"))
        owner = (
            Configuration.objects.filter(pk=chosen).first()
            if chosen
            else radio and radio.configuration
        )
        family = families.form_of(owner.model if owner else "")
        shared = family.full("configuration", owner.settings if owner and family.settings else {})
        own = family.of("radio")
        # Those that the configuration rules out are left off; the page hides the rest as needed.
        keys = {each.key for each in own}
        usable = [
            s
            for s in own
            if replace(s, when={k: v for k, v in s.when.items() if k not in keys}).applies(shared)
        ]
        return Fields(usable, radio.settings if radio else {}), shared

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        able = not obj or self.has_change_permission(request, obj)
        numbered = not obj or obj.unit_id or systems.of_name(obj.model).has_unit_ids
        unit: Any = [(None, {"fields": ["unit_id"]})] if numbered else []
        return [
            *self.fieldsets,
            *unit,
            *(self._settings(request, obj)[0].fieldsets() if able else ()),
        ]

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **options: Any) -> Any:
        if not obj or self.has_change_permission(request, obj):
            fields, shared = self._settings(request, obj)
            options["form"] = fields.form(self.form, shared)
        return super().get_form(request, obj, change, **options)

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **options: Any) -> Any:
        if db_field.name == "fields":
            return own_fields.Lines()
        return super().formfield_for_dbfield(db_field, request, **options)

    def get_search_results(self, request: HttpRequest, radios: Any, term: str) -> Any:
        found, repeats = super().get_search_results(request, radios, term)
        if not term.strip():
            return found, repeats
        return found | radios.filter(pk__in=Radio.objects.with_text(term.strip())), repeats

    def get_queryset(self, request: HttpRequest) -> QuerySet[Radio]:
        return Radio.objects.with_status().select_related("configuration__customer")

    def get_paginator(self, request: HttpRequest, *args: Any, **options: Any) -> RadioPages:
        return RadioPages(*args, query=request.GET, **options)

    def get_changelist_instance(self, request: HttpRequest) -> Any:
        listed = super().get_changelist_instance(request)
        explain(listed.result_list)
        return listed

    def get_object(self, *args: Any, **options: Any) -> Any:
        if radio := super().get_object(*args, **options):
            explain([radio])
        return radio

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        """A range, or a list that is filtered by its owner, leads to the page for many."""
        given = self.get_changeform_initial_data(request) | request.POST.dict()
        with suppress(ValueError):
            if len(serials.read(text := given.get("serial", ""))) > 1 and "," not in text:
                own = {"configuration": key(given.get("configuration")), "serials": text}
                messages.info(request, "That is a range. Check it, and add them all here.")
                return redirect(url("add-radios", **{k: v for k, v in own.items() if v}))
        if owner := given.get("configuration__customer"):
            return redirect(url("add-radios", customer=key(owner)))
        return super().add_view(request, *args, **options)

    def change_view(self, request: HttpRequest, object_id: str, *args: Any, **options: Any) -> Any:
        if Radio.with_deleted.filter(pk=key(object_id)).exclude(deleted_at=None).exists():
            return redirect("deleted-radio", object_id)
        return super().change_view(request, object_id, *args, **options)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        names, *rest = super().get_deleted_objects(objs, request)
        kept = 'Its images, results and service records are kept, under "Deleted radios".'
        return [f"{name}. {kept}" for name in names], *rest

    @admin.display(description="serial", ordering="serial")
    def named(self, radio: Radio) -> str:
        return with_caveat(radio)

    def why(self, radio: Radio) -> str:
        return for_model(listing(radio.reasons, most=1), radio.model)

    def lookup_allowed(self, lookup: str, value: str, request: Any = None) -> bool:
        return lookup == "configuration__customer" or super().lookup_allowed(lookup, value, request)

    def links(self, radio: Radio) -> list[Link]:
        def start(label: str, action: str) -> Link:
            target = url("program", radios=radio.pk, action=action)
            return Link(label, target, "programming.add_job", primary=action == likely)

        likely = "verify" if getattr(radio, "status", "") == Status.CURRENT else "program"
        likely = "" if radio.caveat else likely
        life = []
        if radio.configuration and radio.state != Life.SPARE and not radio.successor:
            life.append(
                Link(
                    "Replace with a spare",
                    url("replace", radio.pk),
                    "fleet.change_radio",
                    shown=True,
                )
            )
        if radio.state != Life.IN_SERVICE and radio.written_digest and not radio.ids_released:
            life.append(
                Link("Release its IDs", url("release", radio.pk), "fleet.change_radio", post=True)
            )
        if not radio.configuration:
            return life
        if families.by_maker(radio.model):
            sheet = url("worksheets", radio=radio.pk)
            return [Link("Worksheet and sign-off", sheet, primary=True), *life]
        service = [
            Link("Service records", url("admin:fleet_servicerecord_changelist", radio=radio.pk)),
            Link(
                "Test it",
                url("admin:fleet_servicerecord_add", radio=radio.pk),
                "fleet.add_servicerecord",
            ),
            Link("Firmware", url("admin:fleet_firmware_changelist", radio=radio.pk)),
        ]
        return [
            start("Program", "program"),
            start("Verify", "verify"),
            start("Back up", "read"),
            start("Undo last write", "restore"),
            *[Link("Own settings", url("radio-settings", radio.pk))]
            * families.of_name(radio.model).named_settings,
            *service * families.of_name(radio.model).serviced,
            *life,
            Link("Label", url("radio-labels", pk=radio.pk)),
        ]

    def customer(self, radio: Radio) -> str:
        return radio.configuration.customer.name if radio.configuration else ""

    @admin.display(description="configuration")
    def configuration_name(self, radio: Radio) -> str:
        return radio.configuration.name if radio.configuration else ""

    @admin.display(description="model")
    def model_name(self, radio: Radio) -> str:
        return radio.model

    def state(self, radio: Radio) -> str:
        return badge(radio.status, Status(radio.status).label)

    @admin.display(description="status", ordering="status")
    def standing(self, radio: Radio) -> str:
        return "" if radio.caveat else self.state(radio)

    @admin.action(description="Program selected radios", permissions=["change"])
    def program(self, request: HttpRequest, radios: QuerySet[Radio]) -> HttpResponse:
        return _with_selection(request, radios, "program")

    @admin.action(description="Move selected radios to a configuration", permissions=["change"])
    def move(self, request: HttpRequest, radios: QuerySet[Radio]) -> HttpResponse:
        return _with_selection(request, radios, "move-radios")

    @admin.action(description="Print labels for selected radios")
    def labels(self, request: HttpRequest, radios: QuerySet[Radio]) -> HttpResponse:
        return _with_selection(request, radios, "radio-labels")


def _with_selection(request: HttpRequest, radios: QuerySet[Radio], page: str) -> HttpResponse:
    keys = radios.values_list("pk", flat=True)[: selection.MOST + 1]
    return redirect(url(page, selected=selection.remember(request, keys)))
