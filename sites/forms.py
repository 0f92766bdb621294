"""The planning tools' inputs. Each form's `result` serves both its page and its route."""

import re
from typing import Any

from django import forms

from records import numbers
from records.fields import ParsedInput
from records.frequencies import hertz
from sites import antenna, bandplan, planning
from sites.models import Site

_GROUPS = {str(group): bandplan.group_channels(group) for group in bandplan.GROUPS}
_CHOICES = [
    (
        "Trunked groups",
        [(name, f"Group {name}: {'-'.join(map(str, each))}") for name, each in _GROUPS.items()],
    ),
    ("License blocks", [(name, f"Block {name}") for name in bandplan.LICENSE_BLOCKS]),
]
_NEW_SITE = ("name", "latitude", "longitude", "haat_m", "erp_w")


def _column(name: str) -> Any:
    field: Any = Site._meta.get_field(name)
    return (
        ParsedInput(field, widget=forms.TextInput)
        if hasattr(field, "parse")
        else field.formfield(required=False)
    )


class NewSiteForm(forms.Form):
    channels = forms.ChoiceField(
        choices=_CHOICES, help_text="A trunked group (1-20) or a license block."
    )
    site = forms.ModelChoiceField(
        Site.objects.filter(neighbor=False),
        required=False,
        empty_label="A new site",
        help_text="At a site on record, they are added as planned repeaters.",
    )
    name, latitude, longitude, haat_m, erp_w = map(_column, _NEW_SITE)
    interconnect = forms.BooleanField(
        required=False, label="The first repeater has a telephone line"
    )

    def clean(self) -> Any:
        given = self.cleaned_data
        if given.get("site") and any(given.get(name) not in (None, "") for name in _NEW_SITE):
            raise forms.ValidationError(
                "A name, place, height and ERP are for a new site. Clear them."
            )
        if not given.get("site") and not given.get("name") and "name" not in self.errors:
            self.add_error("name", forms.ValidationError("Give the new site a name.", "required"))
        return given

    def result(self, save: bool, draw: str = "") -> dict[str, Any]:
        given = self.cleaned_data
        block = given["channels"] if given["channels"] in bandplan.LICENSE_BLOCKS else ""
        site = given["site"] or Site(
            license_block=block, **{name: given[name] for name in _NEW_SITE}
        )
        channels = (_GROUPS | bandplan.LICENSE_BLOCKS)[given["channels"]]
        return planning.equip(site, channels, save, given["interconnect"], draw=draw)


class CombinerForm(forms.Form):
    channels = forms.IntegerField(min_value=1, max_value=200, initial=10)
    pep_in_w = forms.FloatField(
        label="PEP in, each (W)", min_value=0.001, max_value=100_000, initial=100
    )
    losses_db = forms.CharField(
        label="Losses (dB)", initial="3.0 + 4.6", help_text="One for each device, joined by +."
    )

    def clean_losses_db(self) -> list[float]:
        try:
            losses = [
                numbers.number(each)
                for each in re.split(r"[+;\s]+", self.cleaned_data["losses_db"])
            ]
        except ValueError as problem:
            raise forms.ValidationError(f"{problem} Write the losses as 3.0 + 4.6.") from None
        if min(losses) < 0 or sum(losses) > 100:
            raise forms.ValidationError("No loss is below 0 dB, and together they are at most 100.")
        return losses

    def result(self) -> dict[str, Any]:
        return vars(antenna.combiner_budget(**self.cleaned_data))


class _FixedStation(forms.CharField):
    def clean(self, value: Any) -> int:
        try:
            if 72_000_000 <= (result := hertz(super().clean(value))) <= 76_000_000:
                return result
        except ValueError:
            pass
        raise forms.ValidationError("Give a frequency from 72 to 76 MHz.")


class MixForm(forms.Form):
    a_mhz = _FixedStation(label="Transmitter A (MHz)", initial="72.90")
    b_mhz = _FixedStation(label="Transmitter B (MHz)", initial="75.50")
    site = forms.ModelChoiceField(Site.objects.all(), required=False, empty_label="Any channel")

    def result(self) -> dict[str, Any]:
        a, b, site = (self.cleaned_data[name] for name in ("a_mhz", "b_mhz", "site"))
        hits = antenna.fixed_station_hits(a, b, site.numbers if site else bandplan.CHANNELS)
        return {
            "products_hz": sorted([2 * a + b, 2 * b + a]),
            "hits": [vars(each) for each in hits],
        }
