import re
from typing import Any

from django import forms

from fleet.licenses import importing
from fleet.models import Customer


class LicenseImportForm(forms.Form):
    file = forms.FileField(help_text="A zip of licenses from the FCC, as you downloaded it.")
    call_signs = forms.CharField(
        required=False, max_length=2_000, help_text="Empty: update those that are on record."
    )
    customer = forms.ModelChoiceField(
        Customer.objects.filter(archived=False),
        required=False,
        help_text="Who operates under the call signs that you name.",
    )
    dry_run = forms.BooleanField(label="Only say what would change", required=False)

    def result(self) -> list[str]:
        given: Any = self.cleaned_data
        signs = re.findall(r"[^\s,;]+", given["call_signs"])
        more = {name: given[name] for name in ("customer", "dry_run")}
        return importing.load(given["file"], given["file"].name, signs, **more)
