"""One claimed task, from its row to its outcome."""

import dataclasses
import logging
from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import lru_cache, partial
from typing import Any

from django.db import DatabaseError
from django.db.models import Q

from fleet import catalog, resolve, systems
from fleet.licenses import coverage
from fleet.models import Channel, Configuration, Customer, Radio, SentPersonality
from fleet.models.radio_queries import UNKNOWN_DIGEST
from fleet.personality import Personality
from fleet.plans import plan_of
from fleet.rules import check_for_writing
from fleet.settings.own_values import LEFT_OVER
from programming import adoption, equipment, held_settings, rules
from programming.cables import advice, near_end
from programming.cables.port import PortSettings
from programming.images.segments import size_of
from programming.models import Image, Kind, Memory, Task
from programming.models.jobs import stamp_of
from programming.running.journal import Cancelled, Lost, TaskJournal, committed, writers_turn
from programming.running.states import RADIO_ACTIONS, SUCCESSES, Action, State
from programming.writing import procedure
from programming.writing.driver import (
    Driver,
    DriverError,
    HasSettings,
    LastSeen,
    LineFailure,
    ReadImage,
    Unsuitable,
)
from programming.writing.procedure import KnownMemory, Order, Outcome
from records.changes import is_disk_full, review_again, take_write_lock
from records.findings import Refused, counted, refuse_errors
from records.models import StoredFinding

log = logging.getLogger(__name__)

CUT_SHORT = "The write was cut short. Run it again, or restore the radio."


def run(journal: TaskJournal) -> None:
    with suppress(Lost):
        journal.finish(_outcome(journal))
        review_again(rules.MODEL_CHANGE, LEFT_OVER)
        for system in systems.registered.values() if journal.task.radio_id else ():
            system.after_task(journal.task.radio_id or 0)


def _outcome(journal: TaskJournal) -> Outcome:
    try:
        task = journal.task
        assert task.port is not None
        line = dataclasses.replace(task.port.line, **task.options.get("line", {}))
        return _runner(Action(task.job.action))(journal, line)
    except Lost:
        raise
    except Cancelled:
        state, message = (
            State.CANCELLED,
            "Cancelled." + " Nothing was written." * (not journal.is_writing),
        )
    except (Refused, Unsuitable) as refusal:
        state, message = State.REFUSED, str(refusal)
    except DriverError as failure:
        state, message = State.FAILED, str(failure)
    except Exception as failure:
        if is_disk_full(failure):
            journal.gave_up = failure
            raise Lost from None
        log.exception("Task %s hit a fault in Fleetplug.", journal.pk)
        state, message = State.FAILED, f"A fault in Fleetplug stopped it: {failure!r}."
    if journal.is_writing:
        return Outcome(State.INTERRUPTED, f"{message} {CUT_SHORT}")
    return Outcome(state, message)


def _radio(journal: TaskJournal, line: PortSettings) -> Outcome:
    radio, order = _order(journal)
    journal.progress("connect", 0, 1)
    if order.action in (Action.PROGRAM, Action.RESTORE) and not order.dry_run:
        order = _minding_the_link(order, radio, journal.task.port.url if journal.task.port else "")
    size = journal.task.options.get("size") or 0
    past = LastSeen(
        order.seen,
        order.known.header if order.known else {},
        managed={*radio.assigned.settings, *radio.settings, *radio.written_settings},
        mid_write=order.unfinished is not None,
        personality=_last_given(radio),
        has_drifted=radio.written_digest == UNKNOWN_DIGEST,
    )
    journal.seen, journal.seen_header = past.seen, past.header
    with equipment.connect(
        radio.assigned, line, journal.say, size=size, wait=journal.wait, past=past
    ) as driver:
        journal.driver = driver
        try:
            outcome = procedure.run(order, driver, journal)
        except Unsuitable:  # Perhaps for a setting's name, which the list then puts right.
            _keep_settings(journal, driver, radio, None)
            raise
        _keep_settings(journal, driver, radio, outcome.holds)
        return outcome


def _minding_the_link(order: Order, radio: Radio, url: str) -> Order:
    """It is measured before the backup, and again just before the write."""
    longest_s = equipment.family_of(catalog.find(radio.model)).longest_round_trip_s

    def check() -> None:
        if (round_trip_s := near_end.round_trip_s(url)) > longest_s:
            raise Unsuitable(
                f"The link to this cable is too slow: a round trip takes {round_trip_s * 1000:.0f} "
                f"ms, and the {radio.model} is written only within {longest_s * 1000:.0f} ms. "
                "Nothing was written. Use a better network, or a cable on the server."
            )

    def before_writing() -> None:
        if order.before_writing:
            order.before_writing()
        check()

    check()
    return dataclasses.replace(order, before_writing=before_writing)


def _last_given(radio: Radio) -> Personality | None:
    if not systems.of_name(radio.model).has_unit_ids:  # Only their drivers have a use for it.
        return None
    digest = radio.written_digest
    if (
        digest == UNKNOWN_DIGEST
    ):  # Its channels still have to find their records, and so their keys.
        digest = radio.images.exclude(digest="").values_list("digest", flat=True).first() or ""
    if not (given := SentPersonality.known({digest}).get(digest)):
        return None
    # One is stored for all who have the same values, and so may name another customer's records.
    own = set(Channel.objects.filter(customer=radio.written_for_id).values_list("pk", flat=True))
    channels = (x if x.record in own else dataclasses.replace(x, record=0) for x in given.channels)
    return dataclasses.replace(given, channels=tuple(channels))


def _caution(journal: TaskJournal, model: str) -> None:
    if not Image.objects.filter(model=model, kind=Kind.WRITTEN).exists():
        journal.caution(
            f"This is the first write to the model {model} here. Fleetplug's driver for it has "
            "never met a real radio, and cannot see which firmware one has. Use a radio that you "
            "can spare, and try that on the air before you program others."
        )


def _keep_settings(journal: TaskJournal, driver: Driver, radio: Radio, holds: bytes | None) -> None:
    """Only pages need them, so no failure here may change the task's outcome."""
    if not isinstance(driver, HasSettings):
        return
    with suppress(DriverError, DatabaseError, Refused):
        if image := holds or ((known := _known(journal.memory())) and known.seen):
            found = driver.settings_in(image)
            with writers_turn():
                held_settings.keep(radio.model, radio, found)


def _adopt(journal: TaskJournal, line: PortSettings) -> Outcome:
    model = journal.task.options["model"]
    bare = Configuration(model=model)
    with equipment.connect(bare, line, journal.say, wait=journal.wait) as driver:
        journal.driver = driver
        image = driver.read(None, whole=True, progress=partial(journal.progress, "backup"))
        settings = driver.settings_in(image) if isinstance(driver, HasSettings) else {}
        opened = ReadImage(image, driver.header, driver.decode(image), settings)
    options = journal.task.options
    if not (customer := Customer.objects.filter(pk=options["customer"]).first()):
        raise Unsuitable("Its customer has been deleted. Start again with another.")
    last = _last_on_port(journal.task)
    taken = adoption.adopt(customer, opened, options["name"], options["serial"], journal.task)
    journal.note(radio=taken.radio, changes=taken.notes)
    journal.row.stamp()
    if taken.radio and last and last.seen == image:  # Radios of one fleet may well be equal.
        taken.words += (
            f" Its memory equals that of {last.serial}, the last radio on this cable. If that is "
            f"still connected, delete {taken.radio} and take it on again."
        )
    return Outcome(State.READ, taken.words)


def _test(journal: TaskJournal, line: PortSettings) -> Outcome:
    """With a model, it reads the radio. Nothing is written, and nothing is stored."""
    model = journal.task.options.get("model", "")
    try:
        if not model or Action.TEST in equipment.family_of(catalog.find(model)).tasks():
            return _of_a_family(Action.TEST)(journal, line)
        bare = Configuration(model=model)
        with equipment.connect(bare, line, journal.say, wait=journal.wait) as driver:
            image = driver.read(None, whole=True, progress=partial(journal.progress, "backup"))
    except LineFailure as failure:
        raise LineFailure(f"{failure} {advice.SILENT}") from None
    read = f"A {model} answers, and its {counted(size_of(image), 'byte')} were read"
    return Outcome(State.VERIFIED, f"The cable works. {read}. Nothing was written.")


@committed
def _order(journal: TaskJournal) -> tuple[Radio, Order]:
    take_write_lock()  # The personality has to be of one moment.
    task, memory = journal.task, journal.memory("radio__configuration__customer", "seen__blob")
    radio, action = memory.radio, Action(task.job.action)
    configuration = radio.assigned
    columns: dict[str, Any] = stamp_of(radio)
    personality = backup = None
    if action in (Action.PROGRAM, Action.VERIFY):
        personality = _checked(configuration, configuration.digest, task.job.created_at)
        SentPersonality.keep(personality)
        refuse_errors(each.finding for each in StoredFinding.objects.of(radio))
        refuse_errors(systems.of_name(radio.model).check_radio(radio))
        own = radio.own_values
        options = task.options | {"settings": own, "licenses": coverage.in_words(configuration)}
        options["customer"] = configuration.customer_id
        columns |= {"digest": personality.digest, "options": options}
        personality = resolve.with_own_values(personality, own) if own else personality
    elif action is Action.RESTORE:
        backup = _backup(task, memory)
        options = task.options | {"settings": backup.own_values}
        sent = radio.tasks.filter(digest=backup.digest, options__has_key="customer").last()
        options["customer"] = sent.options["customer"] if sent else configuration.customer_id
        columns |= {"digest": backup.digest, "image": backup, "options": options}
    journal.row.update(**columns)
    is_own = backup is not None and backup.lineage == memory.lineage
    # Images of format 1 lack what the radio said of its firmware. A later one of its line has it.
    inherited = memory.seen.header if is_own and memory.seen else {}
    untried = equipment.family_of(catalog.BUILT_IN.get(radio.model)).is_untried
    untried = untried and not memory.unfinished_id  # A half-written radio needs no warning off.
    undamaged = memory.restore_point if memory.unfinished_id else None
    undamaged = undamaged if undamaged and undamaged.lineage == memory.lineage else None
    return radio, Order(
        action,
        personality,
        known=_known(memory),
        backup=backup.data if backup else None,
        backup_is_own=is_own,
        last_on_port=_last_on_port(task),
        exact=task.options.get("exact", False),
        accept_changes=task.accept_changes,
        dry_run=task.job.dry_run,
        backup_header=inherited | backup.header if backup else {},
        before_the_cut=undamaged.data if undamaged else None,
        before_writing=partial(_caution, journal, radio.model) if untried else None,
    )


@lru_cache(maxsize=64)
def _checked(configuration: Configuration, digest: str, job_created_at: datetime) -> Personality:
    """Worked out once for all of a job's radios, and again if an edit changes the digest."""
    plan = plan_of(configuration)
    refuse_errors(check_for_writing(plan))
    return resolve.personality(plan)


def _backup(task: Task, memory: Memory) -> Image:
    backups = memory.radio.images.filter(kind=Kind.BACKUP)
    if image := task.image or memory.restore_point or backups.first():
        return image
    raise Unsuitable("Fleetplug has no backup of this radio, so there is nothing to restore.")


def _known(memory: Memory | None) -> KnownMemory | None:
    if not (memory and memory.seen):
        return None
    unfinished = bytes(memory.unfinished.data) if memory.unfinished else None
    seen = memory.seen
    return KnownMemory(memory.radio.serial, seen.data, unfinished, memory.read_whole, seen.header)


def _last_on_port(task: Task) -> KnownMemory | None:
    """The radio that was last known to be on this cable, unless that is the task's own."""
    reached = Task.objects.filter(Q(state__in=SUCCESSES) | Q(writing=True), port=task.port_id)
    last = reached.filter(question="").exclude(radio=None).order_by("-started_at", "-id").first()
    if last is None or last.radio_id == task.radio_id:
        return None
    return _known(Memory.objects.filter(radio=last.radio_id).first())


def _runner(action: Action) -> Callable[[TaskJournal, PortSettings], Outcome]:
    if action in RADIO_ACTIONS:
        return _radio
    return {Action.ADOPT: _adopt, Action.TEST: _test}.get(action) or _of_a_family(action)


def _of_a_family(action: Action) -> Callable[[TaskJournal, PortSettings], Outcome]:
    return next(filter(None, (family.tasks().get(action) for family in equipment.every_family())))
