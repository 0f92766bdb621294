"""For equipment that its maker's software programs: what to type in, and the sign-off."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models.functions import Now
from django.utils import timezone

from fleet import families, resolve, systems
from fleet.licenses import coverage
from fleet.models import Radio, SentPersonality
from fleet.pages.listing import in_order, lines
from fleet.personality import Personality, printable
from fleet.plans import plan_of
from fleet.rules import check_for_writing
from fleet.rules.equipment import held_by
from fleet.values import dmr
from programming.models import Attachment, Blob, Task
from programming.running import jobs
from programming.running.states import Action, State
from records.changes import change
from records.files import MOST_BYTES, within_limit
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
        text = self.personality.digest + json.dumps(self.radio.own_values, sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:8].upper()


def worksheets(radios: Sequence[Radio]) -> list[Worksheet]:
    """Of radios that share one configuration, which is checked once for all of them."""
    if not radios:
        return []
    plan = plan_of(radios[0].assigned)
    form = families.form_of(plan.configuration.model)
    if not (plan.model and families.by_maker(plan.model.name)):
        message = "Fleetplug programs it itself, so it has no worksheet."
        raise Refused(error("model-feature", radios[0], message))
    refuse_errors(check_for_writing(plan))
    personality = resolve.personality(plan)
    if form is families.NONE:
        rows = _channel_rows(personality)
        return [_of_any_model(radio, personality, rows) for radio in radios]
    channels = [form.channel_row(each) for each in personality.channels]
    return [
        Worksheet(radio, personality, form.worksheet(plan.model, held), channels, form.lacks(held))
        for radio, held in zip(radios, map(held_by, radios), strict=True)
    ]


def _channel_rows(personality: Personality) -> list[dict[str, str]]:
    return [
        ({"Zone": line.zone} if personality.zones else {})
        | {"No.": line.number, "Name": mode.name or line.name}
        | {"Receive": line.receive, "Transmit": line.transmit, "Options": line.options}
        for mode, line in zip(in_order(personality), lines(personality), strict=True)
    ]


def _of_any_model(radio: Radio, personality: Personality, rows: list[dict[str, str]]) -> Worksheet:
    own, settings = radio.own_values, []
    if needs_id := systems.of_name(radio.model).has_unit_ids:
        settings += [("Unit ID", str(own.get(dmr.UNIT_ID, "")))]
        settings += [("Name of the radio", own.get(dmr.UNIT_NAME, ""))]
    for each in (x for x in personality.contacts if not (x.private and x.number == radio.unit_id)):
        kind = "Contact for the unit" if each.private else "Talk group"
        settings.append((f'{kind} "{each.name}"', str(each.number)))
    lacks = "a unit ID" if needs_id and not radio.unit_id else ""
    return Worksheet(radio, personality, settings, rows, lacks)


def attach(task: Task, file: Any, by: str) -> Attachment:
    """The maker's codeplug file, as it was uploaded. Fleetplug never looks into it."""
    name = printable(file.name or "")[-200:] or "codeplug"
    data = within_limit(file.read(MOST_BYTES + 1), name)
    if not data:
        raise Refused(error("invalid", name, "The file is empty. Choose another.", "file"))
    own = {"name": name, "size": len(data), "created_by": by}
    return Attachment.objects.create(
        radio_id=task.radio_id or 0, task=task, blob=Blob.of(data), **own
    )


def sign_off(radio: Radio, code: str, by: str, file: Any = None, reference: str = "") -> Task:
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
            visit = {"created_by": by, "reference": reference, "visit": timezone.localdate()}
            waiting = [jobs.start(Action.PROGRAM, [Task(radio=radio)], **visit).tasks.get().pk]
        SentPersonality.keep(sheet.personality)
        digest, tasks = sheet.personality.digest, Task.objects.filter(pk__in=waiting)
        tasks.stamp()
        tasks.move(
            State.PROGRAMMED,
            message=f"Programmed with the maker's software, says {by}. Fleetplug has not read it.",
            digest=digest,
            options={
                "customer": radio.assigned.customer_id,
                "settings": radio.own_values,
                "licenses": coverage.in_words(radio.assigned),
            },
            started_at=Now(),
        )
        Radio.objects.filter(pk=radio.pk).update(
            written_digest=digest,
            written_settings=radio.own_values,
            interrupted=False,
            written_for=radio.assigned.customer_id,
            ids_released=False,
        )
        current.touch(radio.assigned)  # A warning about what its radios held may have passed.
        task = tasks.latest("pk")
        if file:
            attach(task, file, by)
        return task
