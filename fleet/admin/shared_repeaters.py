from typing import Any

from django import forms
from django.contrib import admin
from unfold.widgets import UnfoldAdminTextInputWidget

from fleet.held.admin import HoldingAdmin
from fleet.models import SharedRepeater
from fleet.values import offsets
from records.admin import Link
from records.frequencies import megahertz
from records.pages import url


class SharedRepeaterForm(forms.ModelForm):
    tx_hz = forms.CharField(
        label="Radios transmit on",
        widget=UnfoldAdminTextInputWidget,
        help_text="In MHz, or an offset such as +5.",
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["tx_hz"] = megahertz(self.instance.tx_hz) if self.instance.tx_hz else ""

    def clean_tx_hz(self) -> int:
        try:
            return offsets.transmit(self.cleaned_data["tx_hz"], self.cleaned_data.get("rx_hz") or 0)
        except ValueError as problem:
            raise forms.ValidationError(str(problem)) from None


@admin.register(SharedRepeater)
class SharedRepeaterAdmin(HoldingAdmin):
    has_page = True
    form = SharedRepeaterForm
    when_empty = "A shared repeater is one of your own, which several customers use."
    list_display = ["name", "output", "license"]
    list_select_related = ["license"]
    search_fields = ["name"]
    fields = [
        "name",
        ("rx_hz", "tx_hz"),
        ("license", "color_code"),
        ("latitude", "longitude"),
        "notes",
    ]

    @admin.display(description="radios receive on (MHz)", ordering="rx_hz")
    def output(self, repeater: SharedRepeater) -> str:
        return megahertz(repeater.rx_hz)

    def links(self, repeater: SharedRepeater) -> list[Link]:
        only_dmr = repeater.color_code is not None and not repeater.channels.filter(slot=None)
        return [] if only_dmr else [Link("List for its tone panel", url("tone-panel", repeater.pk))]
