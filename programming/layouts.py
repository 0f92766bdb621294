"""A dealer's layout: its samples, learning from them, and the proof that lets it write."""

from fleet import resolve
from fleet.catalog import Family
from fleet.models import Configuration, SentPersonality
from fleet.plans import plan_of
from fleet.rules import check_configuration
from programming.drivers import Unsuitable
from programming.drivers.esp import drafting
from programming.drivers.esp.learning import Contradiction
from programming.models import Image, Layout, Sample
from records.changes import change
from records.findings import Refused, error, refuse_errors


def add_sample(layout: Layout, image: Image, configuration: Configuration) -> Sample:
    """With the configuration as it is now, so that it can be edited for the next sample."""
    with change():
        plan = plan_of(configuration)
        if configuration.master or not (plan.model and plan.model.family is Family.ESP):
            message = "A sample needs an ESP configuration with modes. Choose one."
            raise Refused(error("invalid", configuration, message, "configuration"))
        refuse_errors(check_configuration(plan))
        if (first := layout.samples.first()) and len(first.image.data) != len(image.data):
            message = (
                f"It has {len(image.data):,} bytes, and the other samples "
                f"{len(first.image.data):,}."
            )
            raise Refused(error("invalid", str(image), f"{message} Choose another.", "image"))
        SentPersonality.keep(personality := resolve.personality(plan))
        return layout.samples.create(
            image=image, personality_id=personality.digest, configuration_name=configuration.name
        )


def _samples(layout: Layout) -> list[Sample]:
    return list(layout.samples.select_related("image__blob", "image__radio", "personality"))


def learn(layout: Layout) -> drafting.Draft:
    """Replace the layout's text by what all its samples give."""
    samples = _samples(layout)
    try:
        draft = drafting.draft([each.plain for each in samples])
    except Contradiction as problem:
        raise Refused(error("contradiction", layout, str(problem))) from None
    with change():
        layout.text = draft.toml
        layout.save()
        layout.samples.filter(pk__in=[each.pk for each in samples]).update(learned=True)
    return draft


def prove(layout: Layout) -> str:
    if not layout.text:
        raise Refused(error("unproven", layout, "It has no text yet. Learn it, or type it in."))
    samples = _samples(layout)
    learned, fresh = (
        [each.plain for each in samples if each.learned is side] for side in (True, False)
    )
    row = Layout.objects.filter(pk=layout.pk)
    try:
        words = drafting.prove(layout.parsed, learned, fresh)
    except Unsuitable as problem:
        if fresh:  # A later sample may show that an earlier proof was luck.
            row.update(proven_digest="")
        raise Refused(error("unproven", layout, str(problem))) from None
    with change() as current:
        row.update(proven_digest=layout.digest)
        layout.revise(current, "changed", {"proof": [None, words]}).save()
    return words
