"""Adding a model on the page where it is first needed."""

from django import forms
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from fleet.models import ListedModel
from records.api import RecordSerializer, columns
from records.pages import errors_on, page
from records.twins import refuse_twin
from records.viewsets import RecordViewSet


class ListedModelForm(forms.ModelForm):
    prefix = "new"

    class Meta:
        model = ListedModel
        fields = ["name", "channels", "zones", "name_length", "dmr"]

    @classmethod
    def beside(cls, form: forms.BaseForm) -> "ListedModelForm":
        """With the name that the other form did not know."""
        return cls(initial={"name": form.data.get("model", "") if "model" in form.errors else ""})


@page(post="fleet.add_listedmodel")
@require_POST
def add(request: HttpRequest) -> HttpResponse:
    form, added = ListedModelForm(request.POST), None
    if form.is_valid():
        with errors_on(form):
            refuse_twin(form.instance)
            added = form.save()
    return render(request, "fleet/new_model.html", {"model_form": form, "added": added})


class ListedModelSerializer(RecordSerializer):
    class Meta:
        model = ListedModel
        fields = columns(ListedModel)


class ListedModelViewSet(RecordViewSet):
    """The dealer's own models. `catalog/` has them beside all others."""

    queryset = ListedModel.objects.all()
    serializer_class = ListedModelSerializer
    filterset_fields = ["name", "dmr"]
    search_fields = ["name"]
