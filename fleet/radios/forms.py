from collections.abc import Sequence
from typing import Any

from django import forms
from django.urls import reverse

from fleet import catalog, systems
from fleet.listed_models.views import ListedModelForm
from fleet.models import ChannelPlan, Configuration, DmrGroup, Radio
from fleet.models.radios import save_radios
from fleet.radios import serials
from fleet.values import dmr
from records.changes import change
from records.findings import Refused, error, listing, refuse_errors
from records.names import ByName


def add(
    configuration: Configuration,
    wanted: Sequence[tuple[str, str]],
    *,
    move: bool,
    first_id: int | None = None,
) -> list[Radio]:
    """Those that are on record elsewhere are moved, if that is allowed. None loses its label."""
    with change():
        configuration = configuration.reread()
        stored = Radio.objects.like(*(serial for serial, _ in wanted))
        known = ByName((each.serial, each) for each in stored)
        known.expect(serial for serial, _ in wanted)
        radios = [known.exactly(known.claim(x)) or Radio(serial=x) for x, _ in wanted]
        elsewhere = [x for x in radios if x.configuration_id not in (None, configuration.pk)]
        if elsewhere and not move:
            names = listing(f"{each} (in {each.configuration})" for each in elsewhere[:9])
            message = (
                f"{names} {'are' if elsewhere[1:] else 'is'} on record already. "
                "Check the serials, or tick the box to move."
            )
            raise Refused(error("duplicate", configuration, message, "serials"))
        for radio, (_, label) in zip(radios, wanted, strict=True):
            if radio.configuration_id != configuration.pk:
                radio.label = radio.label or label
        move_to(configuration, radios, first_id)
    return radios


def move_to(
    configuration: Configuration, radios: Sequence[Radio], first_id: int | None = None
) -> None:
    """A DMR radio that has no unit ID gets the next free one, or one counted from `first_id`."""
    arriving = [each for each in radios if each.configuration_id != configuration.pk]
    for radio in radios:
        radio.put_into(configuration)
    systems.of_name(configuration.model).number(arriving, first_id)
    refuse_errors(fault for radio in radios if radio.edited for fault in radio.own_faults())
    save_radios(radios)


class ConfigurationField(forms.ModelChoiceField):
    default_error_messages = {
        "invalid_choice": "That configuration has been deleted or archived. Choose another."
    }

    def __init__(self, **options: Any) -> None:
        present = Configuration.objects.filter(customer__archived=False).select_related("customer")
        super().__init__(present.order_by("customer__name", "name"), **options)


class AddRadiosForm(forms.Form):
    configuration = ConfigurationField()
    model = forms.CharField(max_length=100, widget=forms.TextInput({"list": "models"}))
    serials = forms.CharField(
        widget=forms.Textarea({"rows": 3}),
        help_text="A range such as B3100001-B3100040, a pasted list, or one scan after another.",
    )
    label = forms.CharField(
        label="First label", required=False, max_length=90, help_text='"Bus 1" is counted up.'
    )
    first_id = forms.IntegerField(
        label="First unit ID",
        required=False,
        min_value=1,
        max_value=dmr.HIGHEST_ID,
        help_text="For DMR radios. It is counted up. Left empty, they get the next free IDs.",
    )
    move = forms.BooleanField(label="Move those that are on record elsewhere", required=False)

    def __init__(self, *args: Any, plan: ChannelPlan | None = None, **options: Any) -> None:
        """For a plan, the radios' model takes the place of their configuration."""
        super().__init__(*args, **options)
        self.plan = plan
        del self.fields["configuration" if plan else "model"]
        if not (plan.entries.filter(channel__slot__gt=0) if plan else DmrGroup.objects).exists():
            del self.fields["first_id"]
        # Something may have been typed before the page's scripts had loaded.
        trigger = "input delay:200ms, load[this.value]"
        counting = {"hx-post": reverse("count-serials"), "hx-trigger": trigger}
        if plan:  # It then also tells what the model gets of the plan.
            counting["hx-post"] += f"?plan={plan.pk}"
            self.fields["model"].widget.attrs |= counting | {"hx-target": "#counted"}
        self.fields["serials"].widget.attrs |= counting | {"hx-target": "#counted"}

    def model_form(self) -> ListedModelForm:
        return ListedModelForm.beside(self)

    def clean_model(self) -> str:
        if not (model := catalog.find(name := self.cleaned_data["model"])):
            raise forms.ValidationError(f'There is no model "{name}".{catalog.suggest(name)}')
        return model.name

    def clean(self) -> None:
        given = self.cleaned_data
        try:
            given["wanted"] = serials.read(given.get("serials", ""), given.get("label", ""))
        except ValueError as problem:
            self.add_error("serials", str(problem))

    def save(self) -> tuple[Configuration, list[Radio]]:
        given = self.cleaned_data
        with change():
            configuration = given.get("configuration") or self._follower(given["model"])
            options = {"move": given["move"], "first_id": given.get("first_id")}
            return configuration, add(configuration, given["wanted"], **options)

    def _follower(self, name: str) -> Configuration:
        assert self.plan
        if found := self.plan.configurations.filter(model=name).first():
            return found
        own = {"customer": self.plan.customer, "model": name, "channel_plan": self.plan}
        (configuration := Configuration(name=f"{self.plan.name[:50]}, {name[:48]}", **own)).save()
        return configuration


class MoveForm(forms.Form):
    configuration = ConfigurationField(label="Move them to")
