"""What a dealer does when a radio fails, turns up again, or is gone for good."""

from collections.abc import Callable, Iterable
from typing import Any

from django.db.models import Model
from django.utils.text import capfirst

from fleet.models import Configuration, Life, Radio
from records.changes import Change, change
from records.findings import Refused, error
from records.models import Record, Revision, save_together
from records.models.rows import deleted_with

# Other apps add functions that clear away what only a purged radio used.
after_purge: list[Callable[[], object]] = []


def replace_with_spare(radio: Radio, spare: Radio, state: str = Life.IN_REPAIR) -> None:
    """The spare takes the radio's label, configuration, unit ID and own settings."""
    with change():
        radio, spare = radio.reread(), spare.reread()
        refuse_replaced(radio)
        if spare.state != Life.SPARE or spare == radio:
            message = f"It is {spare.get_state_display().lower()}. Choose a spare, or make it one."
            raise Refused(error("conflict", spare, message, "spare"))
        if spare.model not in ("", radio.assigned.model):
            message = f"Its model is {spare.model}, not {radio.model}. Choose another spare."
            raise Refused(error("conflict", spare, message, "spare"))
        if state == Life.IN_SERVICE:
            raise Refused(error("invalid", radio, "Say what becomes of it.", "state"))
        spare.configuration, spare.state = radio.assigned, Life.IN_SERVICE
        spare.label, spare.settings, spare.unit_id = radio.label, radio.settings, radio.unit_id
        radio.label, radio.settings, radio.unit_id, radio.state = "", {}, None, state
        save_together([radio, spare])
        Radio.objects.filter(pk=radio.pk).update(replaced_by=spare)


def refuse_replaced(radio: Radio) -> None:
    if spare := radio.successor:
        message = f"{spare} has taken its place already. If that one has failed too, replace it."
        raise Refused(error("conflict", radio, message))


def forget_replacements(current: Change) -> None:
    """A radio that is back in service may have to be replaced again."""
    if current.changed(Radio, "state", new=False):
        replaced = Radio.objects.filter(state=Life.IN_SERVICE).filter(replaced_by__isnull=False)
        replaced.update(replaced_by=None)


def release_ids(radios: Iterable[Radio]) -> int:
    """From now on, the IDs that they were last written with may be handed out again."""
    with change() as current:
        holding = [each for each in radios if each.written_digest and not each.ids_released]
        for radio in holding:
            Radio.with_deleted.filter(pk=radio.pk).update(ids_released=True)
            _note(radio, "changed", {"IDs released": [False, True]})
            current.touch(radio)
    return len(holding)


def _note(radio: Radio, action: str, changes: dict[str, Any]) -> None:
    with change() as current:
        revision = radio.revise(current, action, changes)
        revision.undo = {}
        revision.save()


def bring_back(radio: Radio, configuration: Configuration | None = None) -> Radio:
    """Into the configuration that it had. If that is gone, it comes back as a spare."""
    with change():
        configuration = configuration or radio.deleted_from
        homeless = not configuration and radio.state == Life.IN_SERVICE
        columns = {"id": radio.pk, "configuration_id": configuration and configuration.pk}
        back = Radio.revived(columns | {"state": Life.SPARE if homeless else radio.state})
        back.save()
    return back


def belongings(radio: Radio) -> dict[str, list[Model]]:
    """All that a purge would destroy, by kind."""
    found: dict[type[Model], list[Model]] = {}
    for each in deleted_with(radio):
        found.setdefault(type(each), []).append(each)
    names = {"task": "results", "sample": "layout samples"}
    return {
        capfirst(names.get(str(m._meta.model_name)) or str(m._meta.verbose_name_plural)): sorted(
            rows, key=lambda row: row.pk
        )
        for m, rows in sorted(found.items(), key=lambda each: each[0].__name__)
        if rows and m._meta.model_name not in ("radio", "memory")
    }


def purge(radio: Radio) -> None:
    with change() as current:
        if not Radio.with_deleted.filter(pk=radio.pk).exclude(deleted_at=None).exists():
            raise Refused(error("conflict", radio, "It is not deleted. Delete it first."))
        _note(radio, "deleted", {"purged": [True, None]})
        Record.delete(radio)
        for hook in after_purge:
            hook()
        Revision.objects.filter(batch=current.key).update(undo={})
