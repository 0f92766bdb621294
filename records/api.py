"""REST's side of a checked change."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django.db import models
from django_filters.rest_framework import DjangoFilterBackend
from rest_framework import negotiation, parsers, serializers
from rest_framework.exceptions import ErrorDetail, ParseError, ValidationError
from rest_framework.pagination import PageNumberPagination

from records.changes import change
from records.fields import FrequencyField, Parsed
from records.findings import suggestion
from records.models import Record, save_together
from records.twins import refuse_twin

MOST_ITEMS = 10_000  # In any one list.


class JSONParser(parsers.JSONParser):
    def parse(self, *args: Any, **options: Any) -> Any:
        try:
            return super().parse(*args, **options)
        except RecursionError:
            raise ParseError("The JSON is nested too deeply.") from None


class AnyAccept(negotiation.DefaultContentNegotiation):
    """For downloads: the file has its own type, and an error is JSON whatever was asked for."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000


def refuse_unknown(given: Any, known: Any) -> None:
    if unknown := [key for key in given if key not in known]:
        raise ValidationError(
            {
                key: ErrorDetail(f'"{key}" is not known.{suggestion(key, known, 0)}', "unknown-key")
                for key in unknown[:20]
            }
        )


class StrictFilters(DjangoFilterBackend):
    """A mistyped filter is an error. Ignoring it would answer with every record."""

    def filter_queryset(self, request: Any, queryset: Any, view: Any) -> Any:
        if view.action == "list":
            filters = self.get_filterset_class(view, queryset)
            known = ["page", "page_size", "search", *(filters.base_filters if filters else ())]
            refuse_unknown(request.query_params, known + getattr(view, "more_filters", []))
        return super().filter_queryset(request, queryset, view)


class Strict(serializers.Serializer):
    """A mistyped key is an error, as it is in a fleet file."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            refuse_unknown(data, self.fields)
            for name in (
                x for x in data if isinstance(data[x], list) and len(data[x]) > MOST_ITEMS
            ):
                message = f"It has more than the limit of {MOST_ITEMS:,} entries. Send fewer."
                raise ValidationError({name: ErrorDetail(message, "too-large")})
        return super().to_internal_value(data)

    def checked(self) -> dict[str, Any]:
        self.is_valid(raise_exception=True)
        return dict(self.validated_data)


class Reference(serializers.PrimaryKeyRelatedField):
    """Another record, by its ID. Unchecked, 1.5 would mean record 1."""

    def to_internal_value(self, data: Any) -> Any:
        if not (type(data) is int or (isinstance(data, str) and data.isascii() and data.isdigit())):
            self.fail("incorrect_type", data_type=type(data).__name__)
        return self._named_alike().get(str(data)) or super().to_internal_value(data)

    def _named_alike(self) -> dict[str, Any]:
        """In a list of entries, the records that all of them name, fetched at once."""
        entries = getattr(self.parent, "parent", None)
        if not isinstance(entries, serializers.ListSerializer) or entries.parent is None:
            return {}
        if not hasattr(self, "_fetched"):
            sent = getattr(entries.parent, "initial_data", None)
            given = sent.get(entries.field_name, ()) if isinstance(sent, dict) else ()
            named = (each.get(self.field_name) for each in given if isinstance(each, dict))
            keys = {each for each in named if type(each) is int and 0 < each < 2**63}
            rows: Any = self.get_queryset()
            self._fetched = {str(pk): each for pk, each in rows.in_bulk(keys).items()}
        return self._fetched


class NumberOrText(serializers.FloatField):
    def __init__(self, parse: Callable[[str], Any], **options: Any) -> None:
        super().__init__(**options)
        self._parse = parse

    def to_internal_value(self, data: Any) -> Any:
        try:
            return self._parse(data) if isinstance(data, str) else super().to_internal_value(data)
        except ValueError as problem:
            raise ValidationError(str(problem)) from None


class Hertz(serializers.IntegerField):
    default_error_messages = {"invalid": "Give it in whole hertz, as 461037500 for 461.0375 MHz."}

    def to_internal_value(self, data: Any) -> int:
        if 0 < (hertz := super().to_internal_value(data)) < 1_000:  # Surely meant as megahertz.
            self.fail("invalid")
        return hertz


class ParsedChoice(serializers.ChoiceField):
    def __init__(self, parse: Callable[[str], Any], **options: Any) -> None:
        super().__init__(**options)
        self._parse = parse

    def to_internal_value(self, data: Any) -> Any:
        try:
            return self._parse(str(data))
        except ValueError as problem:
            raise ValidationError(str(problem)) from None


class RecordSerializer(Strict, serializers.ModelSerializer):
    """Only parses. The record's own rules judge the values, as they do for the admin."""

    serializer_related_field = Reference

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, names: Any, declared: Any, given: Any) -> Any:
        return given, {}

    def build_standard_field(self, *args: Any) -> Any:
        kind, options = super().build_standard_field(*args)
        if isinstance(args[1], Parsed) and kind is serializers.FloatField:
            kind, options["parse"] = NumberOrText, args[1].parse
        if hasattr(args[1], "parse") and kind is serializers.ChoiceField:
            kind, options["parse"] = ParsedChoice, args[1].parse
        if isinstance(args[1], FrequencyField):
            kind = Hertz
        options.pop("validators", None)
        return kind, options

    def fill(self, record: Any, values: dict[str, Any]) -> None:
        for name, value in values.items():
            setattr(record, name, value)

    def create(self, validated_data: dict[str, Any]) -> Any:
        model: Any = self.Meta.model
        return self.update(model(), validated_data)

    def update(self, instance: Any, validated_data: dict[str, Any]) -> Any:
        lists = {
            name: validated_data.pop(name)
            for name, field in self.fields.items()
            if name in validated_data
            and isinstance(field, serializers.ListSerializer | serializers.ManyRelatedField)
        }
        with change():
            self.fill(instance, validated_data)
            refuse_twin(instance)
            instance.save()
            for name, items in lists.items():
                field: Any = self.fields[name]
                if isinstance(field, serializers.ManyRelatedField):
                    getattr(instance, name).set(items)
                else:
                    _replace(getattr(instance, name), field.child, items)
        return instance


def _replace(children: Any, serializer: RecordSerializer, items: Sequence[dict[str, Any]]) -> None:
    """Replace a site's repeaters or a configuration's modes as a whole, matched by number."""
    left = {child.place: child for child in children.all()}
    records: list[Record] = []
    for values in items:
        blank = children.model(**{children.field.name: children.instance})
        record = left.pop(tuple(values.get(name, "") for name in blank.position), blank)
        for column, default in blank.columns().items():
            if column != "id":
                setattr(record, column, default)
        serializer.fill(record, values)
        records.append(record)
    for record in left.values():
        record.delete()
    save_together(records)


def columns(model: type[models.Model], without: str = "") -> list[str]:
    """The model's ID, its editable columns and its time of change."""
    names = (field.name for field in model._meta.concrete_fields if field.editable)
    return [name for name in names if name not in without.split()] + ["modified_at"]
