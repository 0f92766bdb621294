from django import forms

from fleet.ltr.planning import index
from fleet.models import Customer, TalkGroup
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
