"""For equipment that its maker's software programs: what to type in, and the sign-off."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models.functions import Now

from fleet import families, resolve
from fleet.licenses import coverage
from fleet.models import Radio, SentPersonality
from fleet.personality import Personality
from fleet.plans import plan_of
from fleet.rules import check_configuration
from fleet.rules.equipment import held_by
from programming.models import Task
from programming.running import jobs
from programming.running.states import Action, State
from records.changes import change
from records.findings import Refused, error, refuse_errors


@dataclass(frozen=True)
class Worksheet:
    radio: Radio
    personality: Personality
    settings: list[tuple[str, str]]
    channels: list[dict[str, str]]
    lacks: str

    @property
    def code(self) -> str:
        """Printed on the sheet, so that an outdated one cannot be signed off."""
        text = self.personality.digest + json.dumps(self.radio.settings, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:8].upper()


def worksheets(radios: Sequence[Radio]) -> list[Worksheet]:
    """Of radios that share one configuration, which is checked once for all of them."""
    if not radios:
        return []
    plan = plan_of(radios[0].assigned)
    form = families.form_of(plan.configuration.model)
    if form is families.NONE or not plan.model:
        message = "Fleetplug programs it itself, so it has no worksheet."
        raise Refused(error("model-feature", radios[0], message))
    refuse_errors(check_configuration(plan))
    personality = resolve.personality(plan)
    channels = [form.channel_row(each) for each in personality.channels]
    return [
        Worksheet(radio, personality, form.worksheet(plan.model, held), channels, form.lacks(held))
        for radio, held in zip(radios, map(held_by, radios), strict=True)
    ]


def sign_off(radio: Radio, code: str, by: str) -> Task:
    """Records the personality, and ends the radio's task in each job that waits for it."""
    with change() as current:
        radio.refresh_from_db()
        (sheet,) = worksheets([radio])
        if sheet.lacks:
            raise Refused(
                error("required", radio, f"It needs {sheet.lacks}. Add that to the radio first.")
            )
        if code.strip().upper() != sheet.code:
            message = (
                "Its settings have changed since that worksheet. Print it again, and check "
                "the radio."
            )
            raise Refused(error("conflict", radio, message, "code"))
        open_to = radio.tasks.filter(job__action=Action.PROGRAM, job__dry_run=False)
        if not (waiting := list(open_to.filter(state=State.WAITING).values_list("pk", flat=True))):
            waiting = [
                jobs.start(Action.PROGRAM, [Task(radio=radio)], created_by=by).tasks.get().pk
            ]
        SentPersonality.keep(sheet.personality)
        digest, tasks = sheet.personality.digest, Task.objects.filter(pk__in=waiting)
        tasks.stamp()
        tasks.move(
            State.PROGRAMMED,
            message=f"Programmed with the maker's software, says {by}. Fleetplug has not read it.",
            digest=digest,
            options={"settings": radio.settings, "licenses": coverage.in_words(radio.assigned)},
            started_at=Now(),
        )
        Radio.objects.filter(pk=radio.pk).update(
            written_digest=digest, written_settings=radio.settings, interrupted=False
        )
        current.touch(radio.assigned)  # A warning about what its radios held may have passed.
        return tasks.latest("pk")
