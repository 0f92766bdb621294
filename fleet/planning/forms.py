from django import forms

from fleet.families import srt
from fleet.models import Customer, TalkGroup
from fleet.planning import index
from sites.models import Repeater, Site


class FreeIdsForm(forms.Form):
    customer = forms.ModelChoiceField(Customer.objects.all(), required=False)
    count = forms.IntegerField(label="IDs in a row", min_value=1, max_value=239, initial=1)
    home_number = forms.IntegerField(
        label="Home",
        min_value=1,
        max_value=20,
        required=False,
        help_text="Empty: one that the customer has, or else the least loaded.",
    )
    interconnect = forms.BooleanField(required=False)

    def find(self, site: Site) -> tuple[Repeater, range]:
        given = self.cleaned_data
        return index.next_free(
            site, given["customer"], given["count"], given["interconnect"], given["home_number"]
        )


class TakeIdsForm(FreeIdsForm):
    customer = forms.ModelChoiceField(Customer.objects.all())
    name = forms.CharField(
        label="Talk group name", max_length=96, help_text="Several are numbered."
    )
    field_order = ["customer", "name"]

    def take(self, site: Site) -> list[TalkGroup]:
        given = dict(self.cleaned_data)
        return index.allocate(site, number=given.pop("home_number"), **given)


class OutputsForm(forms.Form):
    """The page that works an SRT receiver's outputs, from words or back to them."""

    words = forms.CharField(
        required=False, max_length=500, help_text="output 0 for 1 s, output 1 for 2 s"
    )
    message = forms.CharField(
        label="Or the message", required=False, strip=False, max_length=100, help_text="0a1b"
    )

    def clean(self) -> dict[str, str]:
        words, message = (self.cleaned_data.get(name, "") for name in ("words", "message"))
        try:
            message = srt.output_message(words) if words else message
            return {
                "words": srt.output_words(message),
                "message": message,
                "hex": message.encode().hex(" "),
            }
        except ValueError as problem:
            raise forms.ValidationError(str(problem)) from None
