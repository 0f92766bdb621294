"""Why radios are out of date."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from fleet import families, resolve
from fleet.differences import describe, describe_settings
from fleet.models import Configuration, Radio, SentPersonality, Status
from fleet.personality import Personality
from fleet.plans import sound_plans
from fleet.resolve import with_own_values

_UNKNOWN = "it was restored to an earlier state, or changed elsewhere"
_CUT = "its last write was cut short"
_FAULTY = "its configuration has an error"
_OVERRIDDEN = "a setting changed for which it has a value of its own"


def explain(radios: Iterable[Radio]) -> None:
    """Set `reasons` on radios that have their `status`, in a fixed number of queries."""
    outdated: list[Any] = []
    for radio in radios:
        radio.reasons = [_CUT] if radio.status == Status.INTERRUPTED else []
        if radio.status == Status.OUT_OF_DATE and not radio.configuration_id:
            radio.reasons = ["it has no configuration"]
        elif radio.status == Status.OUT_OF_DATE:
            outdated.append(radio)
    if not outdated:
        return
    held = SentPersonality.known({radio.written_digest for radio in outdated})
    chosen = Configuration.objects.filter(pk__in={radio.configuration_id for radio in outdated})
    planned = sound_plans(chosen)

    @cache
    def wanted(configuration: int) -> Personality | None:
        return resolve.personality(planned[configuration]) if configuration in planned else None

    @cache
    def shared(digest: str, configuration: int) -> list[str]:
        if not (new := wanted(configuration)):
            return [_FAULTY]
        return describe(held[digest], new) if digest in held else [_UNKNOWN]

    for radio in outdated:
        was, now = radio.written_settings, radio.own_values
        old, new = held.get(radio.written_digest), wanted(radio.configuration_id)
        if old and new and (was or now) and families.of_name(new.model).named_settings:
            radio.reasons = describe(with_own_values(old, was), with_own_values(new, now))
            radio.reasons = radio.reasons or list(describe_settings(was, now)) or [_OVERRIDDEN]
        else:
            own = describe_settings(was, now)
            radio.reasons = [*shared(radio.written_digest, radio.configuration_id), *own]
