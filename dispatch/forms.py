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
        help_text="The message; or the console to assign, A-D.",
        widget=forms.TextInput({"list": "canned"}),
    )


class ClearForm(forms.Form):
    what = forms.ChoiceField(
        choices=[(each, each) for each in CLEARS], help_text="emergency, request or status"
    )
