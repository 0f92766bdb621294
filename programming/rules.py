"""The rule that relates a radio's record to the images that are stored of it."""

from django.db.models import F, OuterRef, Q, Subquery

from fleet.models import Configuration, Radio
from programming.models import Image, Kind
from records.changes import MOST_KEYS, Change, Review
from records.findings import warning
from records.models import StoredFinding

MODEL_CHANGE = "model-change"


def review_models(change: Change) -> Review:
    edited, configurations = change.touched(Radio), change.touched(Configuration)
    if not (change.everything or edited or configurations):
        return
    radios = Radio.objects.filter(pk__in=Image.objects.values("radio"))
    if not change.everything and len(edited) + len(configurations) <= MOST_KEYS:
        radios = radios.filter(Q(pk__in=edited) | Q(configuration__in=configurations))
    last = Image.objects.filter(radio=OuterRef("pk")).exclude(kind=Kind.UNCONFIRMED)
    known = radios.annotate(was=Subquery(last.values("model")[:1]))
    warned = StoredFinding.objects.filter(rule=MODEL_CHANGE).values("record_id")
    other = Q(was__lt=F("configuration__model")) | Q(was__gt=F("configuration__model"))
    for radio in known.filter(other | Q(pk__in=warned)).select_related("configuration"):
        message = (
            f"Its images are of the {radio.was}, and its configuration is for the {radio.model}. "
            "If this is another radio, add it under a serial of its own."
        )
        differs = bool(radio.was and radio.model) and radio.was != radio.model
        yield radio, [warning(MODEL_CHANGE, radio, message, "configuration")] * differs
