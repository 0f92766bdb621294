"""Why radios are out of date."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from fleet import resolve
from fleet.differences import describe, describe_settings
from fleet.models import Configuration, Radio, SentPersonality, Status
from fleet.plans import plans
from fleet.rules import check_configuration
from records.findings import ERROR

_UNKNOWN = "it was restored to an earlier state, or changed elsewhere"
_CUT = "its last write was cut short"
_FAULTY = "its configuration has an error"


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
    planned = {plan.configuration.pk: plan for plan in plans(chosen)}

    @cache
    def reasons(digest: str, configuration: int) -> list[str]:
        plan = planned[configuration]
        if any(finding.severity == ERROR for finding in check_configuration(plan)):
            return [_FAULTY]
        return describe(held[digest], resolve.personality(plan)) if digest in held else [_UNKNOWN]

    for radio in outdated:
        own = describe_settings(radio.written_settings, radio.own_values)
        radio.reasons = [*reasons(radio.written_digest, radio.configuration_id), *own]
