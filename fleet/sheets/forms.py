"""Imports and exports, for the page, REST and the command line alike."""

from contextlib import nullcontext
from typing import Any

from django import forms
from django.utils.text import slugify

from fleet.models import Configuration, Customer, Radio
from fleet.sheets import SHEETS
from fleet.sheets.channels import Channels
from fleet.sheets.mapping import Choices, parse_columns, parse_states
from fleet.sheets.result import Result
from fleet.sheets.sets import giving
from fleet.sheets.sheet import Sheet
from records.changes import change
from records.findings import Refused, error
from records.folders import zipped
from records.names import ByName
from records.tables import writing

_KINDS = [(kind, kind.replace("-", " ").capitalize().replace("Dmr", "DMR talk")) for kind in SHEETS]


def export(
    kind: str, customer: Customer | None, form: str, *, secrets: bool = True
) -> tuple[bytes, str, str]:
    """The file's content, name and type."""
    sheet = SHEETS[kind](customer)
    sheet.secrets = secrets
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

    def file(self, *, secrets: bool = True) -> tuple[bytes, str, str]:
        given = self.cleaned_data
        return export(given["kind"], given["customer"], given["format"], secrets=secrets)


class CodeplugForm(forms.Form):
    format = forms.ChoiceField(
        choices=[(name, each.label) for name, each in giving.FORMATS.items()]
    )
    configuration = forms.ModelChoiceField(Configuration.objects.all())
    radio = forms.ModelChoiceField(Radio.objects.all(), required=False)

    def file(self) -> tuple[bytes, str, str]:
        """A zip, with what its files leave out in one more."""
        own, radio, form = (self.cleaned_data[x] for x in ("configuration", "radio", "format"))
        if radio and radio.configuration != own:
            message = f'It is not in "{own}" now. Open its worksheet again.'
            raise Refused(error("conflict", radio, message, "radio"))
        files, notes = giving.files(own, radio, form)
        files["Read me.txt"] = "\r\n".join(notes).encode()
        name = f"{slugify(radio or own)[:60] or 'codeplug'}-{form}.zip"
        return zipped(files), name, "application/zip"


class _Texts(forms.MultipleChoiceField):
    """Any number of lines of text under one name."""

    def valid_value(self, value: str) -> bool:
        return "\0" not in value


# What a file may hold, in the words that the page offers it with.
HOLDINGS = {
    "channels": (
        "A list of channels",
        "It may come from CHIRP, RT Systems, AnyTone, OpenGD77, Icom, qdmr, an ICS form or a sheet "
        "of your own.",
    ),
    "radios": ("A list of radios", "It needs only their serials. It may be your whole inventory."),
    "dmr-groups": ("DMR talk groups", "It has a name and an ID for each."),
    "talk-groups": ("SEA talk groups", "It has a name, a site, a home and an ID for each."),
}


class ImportForm(forms.Form):
    kind = forms.ChoiceField(label="What", choices=_KINDS)
    customer = forms.ModelChoiceField(
        Customer.objects.all(), required=False, empty_label="As the file says"
    )
    new_customer = forms.CharField(label="Or a new customer", required=False, max_length=100)
    file = forms.FileField(
        help_text="It may be CSV, XLSX, XLS or ODS, or for DMR a zip of CSV files or YAML."
    )
    configuration = forms.CharField(
        required=False,
        max_length=100,
        help_text="A list of channels makes a configuration of this name. "
        "A list of radios goes into it.",
    )
    model = forms.CharField(
        required=False,
        max_length=100,
        widget=forms.TextInput({"list": "models"}),
        help_text="If that configuration is new, give its radios' model.",
    )
    plan = forms.CharField(
        label="Channel plan",
        required=False,
        max_length=100,
        help_text="A list of channels makes a plan of this name, which any model can follow.",
    )
    sheet = _Texts(required=False, help_text="Once for each sheet that is to be read.")
    column = _Texts(required=False, help_text="HEADING=FIELD or HEADING=ignore, once for each.")
    create = forms.BooleanField(label="Make the customers and models that it names", required=False)
    keep_columns = forms.BooleanField(
        label="Keep other columns as fields of the radios", required=False
    )
    state = _Texts(required=False, help_text="WORD=STATE, for a status that is not understood.")
    dry_run = forms.BooleanField(required=False, widget=forms.HiddenInput)

    reader: Sheet | None = None  # Set by `result`, even if that is refused.

    def result(self, dry_run: bool = False, *, shown: str = "") -> Result:
        given: Any = self.cleaned_data
        given["file"].seek(0)
        columns = parse_columns(given["column"])
        names = ("configuration", "model", "plan", "create", "keep_columns")
        states = parse_states(list(filter(None, given["state"])))
        choices = Choices(given["sheet"], columns, states=states, **{x: given[x] for x in names})
        dry_run = dry_run or given["dry_run"]
        # A new customer stays only if the import does. Else the file is read with no lock held.
        with change() if given["new_customer"] else nullcontext():
            self.reader = sheet = SHEETS[given["kind"]](self._customer(), choices)
            return sheet.load(given["file"].read(), given["file"].name, dry_run, shown=shown)

    def _customer(self) -> Customer | None:
        chosen, name = (self.cleaned_data[each] for each in ("customer", "new_customer"))
        if chosen or not name:
            return chosen
        if pk := ByName(Customer.objects.values_list("name", "pk")).get(name):
            return Customer.objects.get(pk=pk)
        (customer := Customer(name=name)).save()
        return customer
