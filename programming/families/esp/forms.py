"""Inputs of the tools for real ESP radios, for their pages and their routes."""

from typing import Any

from django import forms
from django.utils.timezone import localtime

from fleet.models import Configuration, Customer
from programming.families.esp import cloning, layouts
from programming.families.esp.driver.remote import CONTROLS
from programming.families.esp.layouts import sharing
from programming.families.esp.models import MODELS
from programming.models import Image, Kind, Layout, Port, Sample
from records.findings import Refused, error

ESP_NAMES = [model.name for model in MODELS]
OFFERED = 200


class ImageField(forms.ModelChoiceField):
    """Takes any ESP image, and offers the newest."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            Image.objects.filter(model__in=ESP_NAMES).select_related("radio"), **options
        )


def offer_images(form: forms.Form, *names: str) -> None:
    for name in names:
        field: Any = form.fields[name]
        newest = field.queryset.exclude(kind=Kind.UNCONFIRMED)[:OFFERED]
        field.widget.choices = [
            (each.pk, f"{each} ({each.kind}, {localtime(each.created_at):%Y-%m-%d %H:%M})")
            for each in newest
        ]


class AlikeForm(forms.Form):
    images = forms.ModelMultipleChoiceField(
        ImageField().queryset, label="Images of radios that were programmed alike"
    )


class CloneForm(forms.Form):
    image = ImageField(label="Master image")
    customer = forms.ModelChoiceField(Customer.objects.all())
    name = forms.CharField(
        label="Configuration", max_length=100, help_text="A new one, or one that clones."
    )
    copy = forms.CharField(label="Ranges to copy", help_text="In hex, as 0100-06A4, 0800.")
    identify = forms.CharField(
        label="Identifying range",
        help_text="Outside the programming. A radio that differs here is refused.",
    )
    volatile = forms.CharField(label="Ranges that a radio changes by itself", required=False)

    def save(self) -> Configuration:
        given = dict(self.cleaned_data)
        keys = {name: given.pop(name) for name in ("customer", "name")}
        configuration = Configuration.objects.filter(**keys).first() or Configuration(**keys)
        if configuration.pk and not configuration.master:
            raise Refused(
                error("duplicate", configuration, "It has modes. Choose a new name.", "name")
            )
        cloning.set_master(configuration, **given)
        return configuration


class SampleForm(forms.Form):
    image = ImageField(help_text="Backed up just after the maker's software programmed the radio.")
    configuration = forms.ModelChoiceField(
        Configuration.objects.filter(model__in=ESP_NAMES, master="").select_related("customer"),
        required=False,
        empty_label="That of the image's radio",
        help_text="What the radio holds.",
    )
    proposed = forms.BooleanField(required=False, help_text="It holds the proposed sample instead.")

    def save(self, layout: Layout) -> Sample:
        image = self.cleaned_data["image"]
        if self.cleaned_data["proposed"]:
            return layouts.add_proposed(layout, image)
        return layouts.add_sample(
            layout, image, self.cleaned_data["configuration"] or image.radio.assigned
        )


class LayoutFileForm(forms.Form):
    file = forms.FileField(help_text="As another dealer's Fleetplug exported it.")
    name = forms.CharField(required=False, max_length=100, help_text="Empty: as the file says.")

    def save(self) -> Layout:
        file = self.cleaned_data["file"]
        return sharing.load(file.read(), file.name, self.cleaned_data["name"])


class ConsoleForm(forms.Form):
    port = forms.ModelChoiceField(Port.objects.filter(listed=True).select_related("bench"))


class CommandForm(forms.Form):
    control = forms.ChoiceField(
        choices=[(name, name) for name in CONTROLS], help_text=", ".join(CONTROLS)
    )
    value = forms.IntegerField(initial=1)
    confirm = forms.BooleanField(required=False, help_text="Needed for ptt.")
