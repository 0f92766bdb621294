from django import forms

from dispatch.board import CLEARS
from dispatch.codec import PAGES


class PageForm(forms.Form):
    vehicle = forms.CharField(
        max_length=5, help_text="A number; GROUP for all; with DTMF, 15# for 150-159."
    )
    kind = forms.ChoiceField(label="Send", choices=list(PAGES.items()), initial="text")
    text = forms.CharField(
        required=False,
        help_text="The message; the console to assign, A-D; or a 2017's data, 0-255.",
        widget=forms.TextInput({"list": "canned"}),
    )


class ClearForm(forms.Form):
    what = forms.ChoiceField(
        choices=[(each, each) for each in CLEARS], help_text="emergency, request or status"
    )


class LogForm(forms.Form):
    since = forms.DateField(label="From", required=False, widget=forms.DateInput({"type": "date"}))
    until = forms.DateField(label="To", required=False, widget=forms.DateInput({"type": "date"}))
    vehicle = forms.IntegerField(min_value=0, max_value=65_534, required=False, label="Only number")

    def clean(self) -> None:
        since, until = self.cleaned_data.get("since"), self.cleaned_data.get("until")
        if since and until and since > until:
            self.add_error("until", "It is before the first day. Swap the two.")
