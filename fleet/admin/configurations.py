from typing import Any

from django import forms
from django.contrib import admin, messages
from django.db.models import QuerySet
from django.http import HttpRequest
from django.shortcuts import redirect
from django.utils.html import escape
from unfold.admin import StackedInline
from unfold.widgets import UnfoldAdminSelect2Widget

from fleet import catalog, families, systems
from fleet.admin.customers import owner, program_links, radio_count, radios_link
from fleet.admin.settings import PREFIX, Fields
from fleet.models import ChannelPlan, Configuration, Mode
from fleet.models.modes import TALK_GROUP_ROLES
from fleet.pages.offers import offers
from fleet.settings.guarding import may_see
from records.admin import Children, Link, RecordAdmin
from records.findings import counted, listing
from records.pages import key, url, with_query


class Modes(Children):
    """Offers only what the configuration may use. Anything else is for the rules to refuse."""

    def __init__(self, *args: Any, customer: int = 0, **options: Any) -> None:
        super().__init__(*args, **options)
        own = self.instance
        # A new configuration that was refused has nothing but what was posted.
        posted, area = (key(self.data.get(name)) for name in ("customer", "coverage_area"))
        self.offered = offers(posted or own.customer_id or customer, area or own.coverage_area_id)

    def add_fields(self, form: Any, index: int | None) -> None:
        super().add_fields(form, index)
        if index == 0 and not form.instance.pk:
            form.initial["number"] = 1
        for role, kind in (
            dict.fromkeys(TALK_GROUP_ROLES, "talk_groups") | {"channel": "channels"}
        ).items():
            if field := form.fields.get(role):
                posted = key(self.data.get(form.add_prefix(role)))
                self._offer(field, kind, posted or getattr(form.instance, f"{role}_id"))

    def _offer(self, field: Any, kind: str, chosen: int | None) -> None:
        choices = [("", "—"), *self.offered[kind]]
        if chosen and chosen not in dict(choices):
            choices += [(each.pk, str(each)) for each in field.queryset.filter(pk=chosen)]
        field.widget = field.widget.widget  # Without the links for adding and editing.
        field.widget.choices = choices
        field.widget.attrs |= {"data-offers": kind, "data-offers-from": url("offers")}


def _alerts(prefix: str, *more: str) -> list[str]:
    return [prefix + alert for alert in ("call_light", "horn", *more)]


class ModeInline(StackedInline):
    model = Mode
    formset = Modes
    compressed_fields = False
    fieldsets = [
        (None, {"fields": [("number", "name", "scan")]}),
        (None, {"classes": ["for-analog"], "fields": [("channel", "zone", "unnamed")]}),
        (None, {"classes": ["for-ltr"], "fields": [("talk_group", *_alerts("", "transpond"))]}),
        (
            "More IDs and options",
            {
                "classes": ["collapse", "for-ltr"],
                "fields": [
                    ("transmit_group", "receive_only"),
                    ("priority_1", *_alerts("priority_1_", "transpond")),
                    ("priority_2", *_alerts("priority_2_", "transpond")),
                    ("data", *_alerts("data_")),
                    ("block_from", "block_to", *_alerts("block_")),
                    ("transmit_inhibit_from", "transmit_inhibit_to"),
                    ("trunked", "talkaround", "busy_lockout"),
                ],
            },
        ),
    ]

    def get_extra(self, request: HttpRequest, obj: Any = None, **options: Any) -> int:
        return 0 if obj else 1

    def get_queryset(self, request: HttpRequest) -> QuerySet[Mode]:
        return Mode.objects.select_related("configuration__customer")


class SettingsModeForm(forms.ModelForm):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial.update({PREFIX + key: value for key, value in self.instance.settings.items()})


class SettingsModeInline(ModeInline):
    form = SettingsModeForm
    fieldsets = [(None, {"fields": [("number", "name", "channel", "scan")]})]

    def _form(self, request: HttpRequest, configuration: Configuration | None) -> Any:
        own = families.form_of(_model(request, configuration)).of("mode")
        return Fields(own, {}).form(self.form)

    def get_formset(self, request: HttpRequest, obj: Any = None, **options: Any) -> Any:
        return super().get_formset(request, obj, **options | {"form": self._form(request, obj)})

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        names = tuple(self._form(request, obj).declared_fields)
        able = self.has_change_permission(request, obj)
        return [*self.fieldsets, (None, {"fields": [names if able else "settings"]})]


def _model(request: HttpRequest, configuration: Configuration | None) -> str:
    if configuration and not may_see(request.user):  # Another model's form would show secrets.
        return configuration.model
    asked = request.POST.get("model") or request.GET.get("model")
    return asked or (configuration.model if configuration else "")


class ConfigurationForm(forms.ModelForm):
    model = forms.CharField(widget=UnfoldAdminSelect2Widget)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if field := self.fields.get("model"):
            # Its modes fit only models of its own family.
            own = catalog.find(self.instance.model or self.initial.get("model", ""))
            kin = (x.name for x in catalog.models().values() if not own or x.family is own.family)
            names = dict.fromkeys(["", *kin, self.instance.model])
            field.widget.choices = [(name, name) for name in names]
        for name in self.fields.keys() & {"zones", "zone_names"}:
            self.fields[name].widget.attrs["rows"] = 4
        if "keep" in self.fields:
            self.fields["keep"].help_text = (
                "These stay as each radio has them, unless the grid has a row with that number. "
                "Write 5, 7-9, or 2:14 for channel 14 of zone 2. A radio's other channels are "
                "cleared."
            )
        if self.instance.channel_plan_id and "zone_names" in self.fields:
            self.fields["zone_names"].disabled = True  # Its plan gives them.
        if "zones" in self.fields and self.instance.channel_plan:
            entries = self.instance.channel_plan.entries.exclude(zone="")
            names = dict.fromkeys(entries.values_list("zone", flat=True))
            known = f" The plan has {listing(names, 30) or 'no zones'}."
            self.fields["zones"].help_text = f"{self.fields['zones'].help_text}{escape(known)}"
        if field := self.fields.get("channel_plan"):
            customer = key(self.data.get("customer")) or self.instance.customer_id
            field.queryset = ChannelPlan.objects.filter(customer=customer)  # type: ignore[attr-defined]


@admin.register(Configuration)
class ConfigurationAdmin(RecordAdmin):
    when_empty = "A configuration says what a set of radios of one model holds."
    has_page = True
    form = ConfigurationForm
    list_display = ["name", owner, "model", "coverage_area", "radios"]
    list_filter = ["model"]
    search_fields = ["name", "customer__name", "model"]
    autocomplete_fields = ["customer", "coverage_area"]
    actions = ["copy"]
    inlines = [ModeInline]
    fieldsets = [
        (None, {"fields": [("customer", "name"), "model"]}),
        (None, {"classes": ["for-ltr"], "fields": ["coverage_area"]}),
        (
            None,
            {
                "classes": ["for-analog", "for-dmr"],
                "fields": ["channel_plan", "zones", "zone_names", "keep"],
            },
        ),
        (None, {"classes": ["for-dmr"], "fields": ["unit_contacts"]}),
        (
            "Scan, timers and options",
            {
                "classes": ["collapse", "for-ltr"],
                "fields": [
                    ("scan", "scan_revert", "scan_user_can_edit"),
                    ("scan_resume_delay_s", "scan_revert_weight", "scan_interval_delay_s"),
                    ("time_out_s", "ignition_delay_min"),
                    ("ringback", "channel_hold"),
                ],
            },
        ),
    ]

    class Media:
        js = ["fleet/settings.js", "fleet/offers.js"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Configuration]:
        configurations = Configuration.objects.select_related("customer", "coverage_area")
        return configurations.annotate(radio_count=radio_count("configuration"))

    def add_view(self, request: HttpRequest, *args: Any, **options: Any) -> Any:
        if request.method == "GET" and not families.has_form(_model(request, None)):
            return redirect(
                with_query(url("new-configuration"), self.get_changeform_initial_data(request))
            )
        return super().add_view(request, *args, **options)

    def get_inlines(self, request: HttpRequest, obj: Any = None) -> Any:
        """Modes are edited in the grid. They are here for a new MDX, and when they are posted."""
        family = families.form_of(_model(request, obj))
        if obj and "modes-TOTAL_FORMS" not in request.POST:
            return []
        if family is not families.NONE:
            # Modes from before a change of model stay on show, to be removed.
            return (
                [SettingsModeInline]
                if family.takes_channels or (obj and obj.modes.exists())
                else []
            )
        return [] if obj and obj.master else self.inlines

    def get_formset_kwargs(self, request: HttpRequest, *args: Any) -> dict[str, Any]:
        customer = key(self.get_changeform_initial_data(request).get("customer"))
        return super().get_formset_kwargs(request, *args) | {"customer": customer}

    def _settings(self, request: HttpRequest, obj: Any) -> Fields:
        family = families.form_of(_model(request, obj))
        return Fields(family.of("configuration"), obj.settings if obj else {}, request.POST)

    def get_fieldsets(self, request: HttpRequest, obj: Any = None) -> Any:
        if own := self._settings(request, obj).fieldsets():
            viewer = obj and not self.has_change_permission(request, obj)
            plan = [(None, {"fields": ["channel_plan", "zones"]})] * bool(
                obj and obj.channel_plan_id
            )
            return [
                *self.fieldsets[:1],
                *plan,
                *([(None, {"fields": ["settings"]})] if viewer else own),
            ]
        if not (model := catalog.find(_model(request, obj))):
            return self.fieldsets
        own_class = "" if obj and obj.master else f"for-{model.system}"
        every: Any = self.fieldsets
        return [x for x in every if own_class in x[1].get("classes", [own_class])]

    def get_form(self, request: Any, obj: Any = None, change: bool = False, **options: Any) -> Any:
        if not obj or self.has_change_permission(request, obj):
            options["form"] = self._settings(request, obj).form(self.form)
        return super().get_form(request, obj, change, **options)

    def links(self, configuration: Configuration) -> list[Link]:
        own = {"configuration": configuration.pk}
        if not configuration.radios.exists():
            first = [Link("Add radios", url("add-radios", **own), "fleet.add_radio", primary=True)]
        elif families.by_maker(configuration.model):
            first = [Link("Worksheets", url("worksheets", **own), primary=True)]
        else:
            first = program_links(**own)
        return [
            *first,
            Link("Channel card", url("card", configuration.pk)),
            Link("Labels", url("radio-labels", **own)),
            *[Link("Master", url("clone", **own), "fleet.change_configuration")]
            * bool(configuration.master),
            Link("Copy", url("copy", configuration.pk), "fleet.add_configuration", post=True),
        ]

    def tabs(self, configuration: Configuration) -> list[Link]:
        pk, model = configuration.pk, catalog.find(configuration.model)
        first = "Modes" if model and systems.of(model).trunked else "Channels"
        tabs = [Link(first, configuration.get_absolute_url())]
        tabs.append(Link("Radios", url("configuration-radios", pk)))
        if families.of_name(configuration.model).named_settings:
            tabs.append(Link("Settings", url("settings", pk)))
            tabs.append(Link("Each radio's own values", url("own-values", pk)))
        return [*tabs, Link("Options", url("admin:fleet_configuration_change", pk))]

    def radios(self, configuration: Any) -> str:
        return radios_link(configuration.radio_count, configuration=configuration.pk)

    @admin.action(description="Copy selected configurations", permissions=["add"])
    def copy(self, request: HttpRequest, configurations: QuerySet[Configuration]) -> None:
        twins = [configuration.copy() for configuration in configurations]
        messages.success(request, f"Copied {counted(len(twins), 'configuration')}.")
