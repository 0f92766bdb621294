"""Imports and exports, for the page, REST and the command line alike."""

from typing import Any

from django import forms

from fleet.models import Customer
from fleet.sheets import SHEETS
from fleet.sheets.channels import Channels
from fleet.sheets.sheet import Result
from records.findings import Refused, error
from records.tables import writing

_KINDS = [(kind, kind.replace("-", " ").capitalize()) for kind in SHEETS]


def export(kind: str, customer: Customer | None, form: str) -> tuple[bytes, str, str]:
    """The file's content, name and type."""
    sheet = SHEETS[kind](customer)
    if form == "xlsx":
        return writing.as_xlsx([sheet.header, *sheet.export()]), f"{kind}.xlsx", writing.XLSX
    if form == "csv":
        # With the mark, Excel knows that it is UTF-8.
        text = writing.as_csv([sheet.header, *sheet.export()])
        return text.encode("utf-8-sig"), f"{kind}.csv", "text/csv"
    if not isinstance(sheet, Channels):
        raise Refused(error("invalid", "The export", "CHIRP's CSV is for channels only.", "format"))
    return writing.as_csv(sheet.for_chirp()).encode(), "channels-chirp.csv", "text/csv"


class ExportForm(forms.Form):
    kind = forms.ChoiceField(label="What", choices=_KINDS)
    customer = forms.ModelChoiceField(Customer.objects.all(), required=False, empty_label="All")
    format = forms.ChoiceField(
        choices=[("xlsx", "Excel (XLSX)"), ("csv", "CSV"), ("chirp", "CHIRP CSV, for channels")],
        initial="csv",
    )

    def file(self) -> tuple[bytes, str, str]:
        return export(*(self.cleaned_data[name] for name in ("kind", "customer", "format")))


class ImportForm(forms.Form):
    kind = forms.ChoiceField(label="What", choices=_KINDS)
    customer = forms.ModelChoiceField(
        Customer.objects.all(), required=False, empty_label="As the file says"
    )
    file = forms.FileField(help_text="CSV or XLSX, with a header.")
    dry_run = forms.BooleanField(required=False, widget=forms.HiddenInput)

    def result(self, dry_run: bool = False) -> Result:
        given: Any = self.cleaned_data
        given["file"].seek(0)
        sheet = SHEETS[given["kind"]](given["customer"])
        return sheet.load(given["file"].read(), given["file"].name, dry_run or given["dry_run"])
