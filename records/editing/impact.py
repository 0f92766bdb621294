"""What a change does beyond the values that were typed. A page shows that before it saves."""

import hashlib
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field

from records.changes import Change
from records.findings import Finding
from records.models import Revision

# For the kinds of record that others are made of, by label: a sentence on where each is used.
tracers: dict[str, Callable[[Collection[int]], dict[int, str]]] = {}


def fingerprint(*shown: object) -> str:
    """A page sends this back, so that what is saved is what was shown."""
    return hashlib.sha256(ascii(shown).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Impact:
    outdated: Counter[str]  # Radios, by customer.
    changes: list[str] = field(default_factory=list)
    warnings: list[Finding] = field(default_factory=list)

    def __bool__(self) -> bool:
        return bool(self.outdated or self.changes or self.warnings)

    @property
    def total(self) -> int:
        return self.outdated.total()

    @property
    def by_customer(self) -> list[tuple[str, int]]:
        return self.outdated.most_common()

    @property
    def fingerprint(self) -> str:
        return fingerprint(sorted(self.outdated.items()), self.changes, self.warnings)


class Unconfirmed(Exception):
    """Rolls a change back, until its user has seen the impact."""

    def __init__(self, impact: Impact) -> None:
        self.impact = impact


def shared_changes(current: Change) -> list[str]:
    """Each value that changed in a record that others are made of, and all that it reaches."""
    own = Revision.objects.filter(batch=current.key, action="changed", kind__in=list(tracers))
    return list(_in_words(_of_stored_records(current, own.order_by("pk"))))


def replaced_values(current: Change) -> list[str]:
    """Each stored value that was changed, and each record that was removed."""
    own = Revision.objects.filter(batch=current.key).exclude(action="added")
    return list(_in_words(_of_stored_records(current, own.order_by("pk"))))


def _of_stored_records(current: Change, revisions: Iterable[Revision]) -> list[Revision]:
    """Finishing a new record, as by filling its lists, replaces nothing."""
    if not (revisions := list(revisions)):
        return []
    own = Revision.objects.filter(batch=current.key, kind__in={each.kind for each in revisions})
    new = {(x["model"], x["pk"]) for x in own.filter(action="added").values_list("undo", flat=True)}
    return [x for x in revisions if (x.undo.get("model"), x.undo.get("pk")) not in new]


def _in_words(revisions: Iterable[Revision]) -> Iterator[str]:
    revisions = list(revisions)
    uses = {
        kind: trace(keys)
        for kind, trace in tracers.items()
        if (keys := {each.record_id for each in revisions if each.kind == kind})
    }
    for each in revisions:
        if each.action == "deleted":
            yield f"{each.subject} is removed."
        else:
            where = uses.get(each.kind, {}).get(each.record_id, "")
            yield f"{each.subject} changes ({'; '.join(each.words)}). {where}".rstrip()
