"""Accepting a warning, with a reason that goes into the history."""

from django import forms
from django.apps import apps
from django.contrib import messages
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from records.changes import change
from records.findings import WARNING, Refused, error
from records.models import Revision, StoredFinding
from records.pages import errors_on, page, show

MAY_ACCEPT = "fleet.change_customer"


class ReasonForm(forms.Form):
    reason = forms.CharField(
        label="Why is this all right?",
        max_length=200,
        widget=forms.TextInput({"autofocus": True}),
    )


def accept(finding: StoredFinding, reason: str) -> None:
    """With no reason, it is open again."""
    with change() as current:
        sides = Q(pk=finding.pk) | (Q(pair=finding.pair) if finding.pair else Q())
        StoredFinding.objects.filter(sides).update(accepted=reason)
        record = apps.get_model(finding.kind)(pk=finding.record_id)
        changes = {f"reason for accepting “{finding.message}”": [finding.accepted, reason]}
        Revision.draft(current, record, finding.subject, "changed", changes).save()


@page(get=MAY_ACCEPT, post=MAY_ACCEPT)
def accepting(request: HttpRequest, pk: int) -> HttpResponse:
    if not (finding := StoredFinding.objects.filter(pk=pk, severity=WARNING).first()):
        messages.info(request, "That warning is gone, or reads otherwise now. Nothing was saved.")
        return redirect("admin:index")
    reopening = "reopen" in request.POST
    form = ReasonForm(request.POST or None, initial={"reason": finding.accepted})
    if reopening or form.is_valid():
        with errors_on(form):
            if request.POST.get("was", finding.accepted) != finding.accepted:
                now = (
                    f'accepted it, because "{finding.accepted}"'
                    if finding.accepted
                    else "opened it again"
                )
                raise Refused(error("stale", "Nothing was saved", f"Meanwhile, someone has {now}."))
            accept(finding, "" if reopening else form.cleaned_data["reason"])
            news = "is open again" if reopening else "is accepted, and off the dashboard"
            messages.success(request, f"The warning {news}.")
            return redirect("admin:index")
    return show(request, "records/accept.html", "Accept a warning", finding=finding, form=form)
