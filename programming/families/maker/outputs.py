"""The page and the route that work out an SRT receiver's output messages."""

from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.response import Response

from programming.families.maker import srt
from records.api_forms import schema, valid
from records.pages import page, show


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


@page()
def srt_outputs(request: HttpRequest) -> HttpResponse:
    form = OutputsForm(request.GET or None)
    return show(
        request,
        "fleet/srt_outputs.html",
        "SRT output messages",
        form=form,
        result=form.is_valid() and form.cleaned_data,
    )


class OutputsViewSet(viewsets.ViewSet):
    @extend_schema(parameters=[schema(OutputsForm)], responses=dict)
    def list(self, request: Any) -> Response:
        """An SRT receiver's output message from words, or words from a message."""
        return Response(valid(OutputsForm, request.query_params).cleaned_data)
