"""The rules on the typed settings of radios that their makers' software programs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from fleet import families
from fleet.families.settings import BadSettings, Fault
from fleet.models import Radio
from fleet.models.settings import field_of
from records.changes import Review
from records.findings import Finding, error


def as_findings(record: Any, faults: Iterable[Fault]) -> list[Finding]:
    return [error(rule, record, words, field_of(key)) for rule, key, words in faults]


def held_by(radio: Radio) -> dict[str, Any]:
    """Its configuration's settings and its own. Raises BadSettings."""
    form, shared = families.form_of(radio.model), radio.assigned.settings
    return form.full("configuration", shared) | form.full("radio", radio.settings, shared)


def review_radios(radios: Sequence[Radio]) -> Review:
    """They have to be all that have settings, as two may claim the same."""
    found: dict[Radio, list[Finding]] = {}
    claimed = defaultdict(list)
    for radio in radios:
        if not radio.configuration_id:
            found[radio] = []
            continue
        form = families.form_of(radio.model)
        try:
            held = held_by(radio)
        except BadSettings as bad:
            found[radio] = as_findings(radio, bad.faults)
            continue
        found[radio] = as_findings(radio, form.check_radio(held))
        for claim in set(form.claims(held)):
            claimed[claim].append(radio)
    for (key, words), holders in sorted(claimed.items(), reverse=True, key=lambda each: each[0]):
        first, *later = sorted(holders, key=lambda radio: (radio.modified_at, radio.pk))
        for radio in (each for each in later if not found[each]):
            found[radio] = as_findings(
                radio, [("id-taken", key, f"{words} is held by {first.subject}. Use another.")]
            )
    return found.items()
