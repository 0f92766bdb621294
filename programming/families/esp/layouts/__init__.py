"""A dealer's layout: its samples, learning from them, and the proof that lets it write."""

from contextlib import suppress
from dataclasses import asdict

from fleet import catalog, resolve
from fleet.models import Configuration, SentPersonality
from fleet.personality import Personality
from fleet.plans import plan_of, plans
from fleet.rules import check_configuration
from programming.equipment import family_of
from programming.families.esp.driver import drafting, proposing
from programming.families.esp.driver.learning import Contradiction
from programming.families.esp.driver.learning import Sample as PlainSample
from programming.models import Image, Layout, Sample
from programming.writing.driver import Unsuitable
from records.changes import change
from records.findings import Refused, error, refuse_errors


def add_sample(layout: Layout, image: Image, configuration: Configuration) -> Sample:
    """With the configuration as it is now, so that it can be edited for the next sample."""
    with change():
        plan = plan_of(configuration)
        if configuration.master or not family_of(plan.model).has_layouts:
            message = "A sample needs an ESP configuration with modes. Choose one."
            raise Refused(error("invalid", configuration, message, "configuration"))
        refuse_errors(check_configuration(plan))
        return _add(layout, image, resolve.personality(plan), configuration.name)


def _add(layout: Layout, image: Image, personality: Personality, name: str) -> Sample:
    if (first := layout.samples.first()) and (size := len(first.plain.image)) != len(image.data):
        message = f"It has {len(image.data):,} bytes, and the other samples {size:,}."
        raise Refused(error("invalid", str(image), f"{message} Choose another.", "image"))
    SentPersonality.keep(personality)
    return layout.samples.create(
        image=image, personality_id=personality.digest, configuration_name=name
    )


def add_proposed(layout: Layout, image: Image) -> Sample:
    """The image holds what the layout's last proposal said."""
    with change():
        layout.refresh_from_db()
        if not layout.proposal:
            raise Refused(error("conflict", layout, "No sample is proposed. Ask for one first."))
        sample = _add(layout, image, Personality.from_json(layout.proposal.data), "as proposed")
        Layout.objects.filter(pk=layout.pk).update(proposal=None)
    return sample


def propose(layout: Layout, model: str = "") -> Personality:
    """`model` counts until the layout has a sample."""
    made = [each.plain.personality for each in samples_of(layout)]
    known = catalog.BUILT_IN.get(made[0].model if made else model)
    if not (known and family_of(known).has_layouts):
        raise Refused(
            error("unknown-model", layout, "Choose the ESP model that it is for.", "model")
        )
    own = plans(Configuration.objects.filter(model=known.name, master="").exclude(digest=""))
    fleet = [resolve.personality(each) for each in own]
    found = proposing.propose(known, fleet, made)
    with change():
        layout.reread()
        SentPersonality.keep(found)
        Layout.objects.filter(pk=layout.pk).update(proposal=found.digest)
    return found


def samples_of(layout: Layout) -> list[Sample]:
    return list(layout.samples.select_related("image__blob", "image__radio", "blob", "personality"))


def learn(layout: Layout) -> drafting.Draft:
    """Replace the layout's text by what all its samples give."""
    samples = samples_of(layout)
    try:
        draft = drafting.draft([each.plain for each in samples])
    except Contradiction as problem:
        raise Refused(error("contradiction", layout, str(problem))) from None
    store(layout, samples, draft)
    return draft


def store(layout: Layout, samples: list[Sample], draft: drafting.Draft) -> None:
    with change():
        if layout.reread().text != layout.text:
            raise Refused(error("conflict", layout, "Its text was edited meanwhile. Learn again."))
        layout.refresh_from_db()
        layout.text = draft.toml
        layout.save()
        if not layout.proven:  # Else the text is the same, and its proof keeps its samples.
            layout.samples.filter(pk__in=[each.pk for each in samples]).update(learned=True)
        layout.report = {key: value for key, value in asdict(draft).items() if key != "toml"}
        Layout.objects.filter(pk=layout.pk).update(report=layout.report)
    if layout.proven:  # A sample that came since may contradict it.
        with suppress(Refused):
            prove(layout)


def sides(layout: Layout) -> tuple[list[PlainSample], list[PlainSample]]:
    """The samples that it was learned from, and the others."""
    samples = samples_of(layout)
    return [x.plain for x in samples if x.learned], [x.plain for x in samples if not x.learned]


def prove(layout: Layout) -> str:
    if not layout.text:
        raise Refused(error("unproven", layout, "It has no text yet. Learn it, or type it in."))
    learned, fresh = sides(layout)
    row = Layout.objects.filter(pk=layout.pk)
    try:
        words = drafting.prove(layout.parsed, learned, fresh)
    except Unsuitable as problem:
        if fresh:  # A later sample may show that an earlier proof was luck.
            row.update(proven_digest="")
        raise Refused(error("unproven", layout, str(problem))) from None
    with change() as current:
        if layout.reread().text != layout.text:
            raise Refused(
                error("conflict", layout, "Its text was edited meanwhile. Prove it again.")
            )
        row.update(proven_digest=layout.digest)
        layout.revise(current, "changed", {"proof": [None, words]}).save()
    return words
