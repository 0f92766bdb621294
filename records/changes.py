"""The one door through which records change.

A change is applied inside a transaction, then every rule that it could have broken is run against
the database as it now stands. An error rolls it back. So a rule is written once, and holds from
whichever side and through whichever interface the change came.
"""

import uuid
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager, nullcontext, suppress
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

from django.apps import apps
from django.db import InterfaceError, OperationalError, connection, transaction
from django.db.models import Q

from records.findings import ERROR, Finding, Refused

if TYPE_CHECKING:
    from records.models import Record

# Each app adds a function that reviews what a change could affect, record by record.
Review = Iterable[tuple["Record", list[Finding]]]
reviewers: list[Callable[["Change"], Review]] = []
# Rules that reach other records than those reviewers do, and so keep their own findings, by code.
# One that has several codes has them in one key, with spaces between.
separate_rules: dict[str, Callable[["Change"], Review]] = {}

# Warnings that a form shows before it saves, by code.
shown_before_saving: set[str] = set()
# These run first, and bring up to date the records that are derived from others.
derivers: list[Callable[["Change"], None]] = []

# These run last, inside a change that has made history and is going to stand.
witnesses: list[Callable[["Change"], None]] = []

# These drop what a thread has kept of the records, as the write lock is taken and given up.
forgetters: list[Callable[[], None]] = []

MOST_KEYS = 2_000  # Past this many, looking at all records is quicker than listing them.
_WRITE_LOCK = 0x464C504C  # Any number, as long as every process uses the same one.
_current: ContextVar["Change | None"] = ContextVar("change", default=None)
# Says who is acting, and through what. It is asked late, as a REST request has no user at first.
_actor: ContextVar[Callable[[], tuple[str, str]]] = ContextVar("actor", default=lambda: ("", "job"))


@contextmanager
def acting(who: Callable[[], tuple[str, str]]) -> Iterator[None]:
    token = _actor.set(who)
    try:
        yield
    finally:
        _actor.reset(token)


def actor() -> tuple[str, str]:
    return _actor.get()()


class Change:
    def __init__(self) -> None:
        self.user, self.via = actor()
        self.key = uuid.uuid4().hex  # Shared by its revisions.
        self.names: dict[tuple[type, int], str] = {}  # Of the records that revisions point at.
        self.made_history = False
        self.everything = False
        self.as_found = False  # It records what a radio holds already.
        self.keeps_errors = False  # It brings back what was stored, so errors only go on file.
        self.only: Collection[str] = ()  # Lone rules, if no other needs to run.
        self.findings: list[Finding] = []
        self.fresh: list[Finding] = []  # Those of the findings that were not on file.
        self.outdated: Counter[str] = Counter()  # Radios that it outdates, by customer.
        self.shared: list[str] = []  # Set by whoever shows it, from `shared_changes`.
        # The customer and serial of every radio whose personality it changes, fetched on demand.
        self.altered: Iterable[tuple[str, str]] = ()
        self._touched: dict[type, list[dict[str, Any]]] = defaultdict(list)

    def touch(self, record: "Record") -> None:
        self._touched[type(record)] += [record.stored, record.columns()]

    def touched(self, model: type, column: str = "id") -> set[Any]:
        """The values, old and new, that a column has in the touched records of one model."""
        return {row.get(column) for row in self._touched.get(model, ())} - {None}

    def edits(self, model: type) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
        """The columns of each touched record, before and after. A new one had none before."""
        rows = self._touched.get(model, [])
        return zip(rows[::2], rows[1::2], strict=True)

    def changed(self, model: type, *columns: str, new: bool = True) -> set[int]:
        """The keys of the records in which one of those columns changed, and of the `new` ones."""
        edits = ((was, now) for was, now in self.edits(model) if was or new)
        return {now["id"] for was, now in edits if any(was.get(x) != now[x] for x in columns)}

    def any_with(self, model: type, column: str) -> bool:
        """Whether a touched record has, or had, something in that column."""
        return any(row.get(column) for row in self._touched.get(model, ()))

    def review(self) -> None:
        """Run the rules on what was touched since the last review. Raises Refused."""
        if not (self._touched or self.everything) or connection.needs_rollback:
            return
        for derive in () if self.only else derivers:
            derive(self)
        reviewed = [] if self.only else [each for reviewer in reviewers for each in reviewer(self)]
        stored = apps.get_model("records", "StoredFinding").objects
        fresh = stored.replace(reviewed, ~Q(rule__in=" ".join(separate_rules).split()))
        for code in self.only or separate_rules:
            reviewed += (own := list(separate_rules[code](self)))
            fresh |= stored.replace(own, Q(rule__in=code.split()))
        self.findings += [each for _, findings in reviewed for each in findings]
        self.fresh += sorted(fresh, key=str)
        # An error can be on file already, after a setting changed. That blocks edits to its own
        # record, but not to the rest of the database.
        errors = [
            each
            for record, findings in reviewed
            for each in findings
            if each.severity == ERROR
            and ((each in fresh and not self.everything) or record.pk in self.touched(type(record)))
        ]
        self._touched.clear()
        self.everything = False
        if errors and not self.keeps_errors:
            raise Refused(*errors)


@contextmanager
def change() -> Iterator[Change]:
    """All or nothing, and one at a time. Inside another change, joins it."""
    if outer := _current.get():
        yield outer
        return
    current = Change()
    token = _current.set(current)
    try:
        with locked():
            yield current
            current.review()
            for witness in witnesses if current.made_history else ():
                if not connection.needs_rollback:
                    witness(current)
    finally:
        _current.reset(token)


@contextmanager
def locked() -> Iterator[None]:
    """No other change is made meanwhile, so what is read in here stays true until it is saved.

    Each change inside it still stands or falls by itself.
    """
    with transaction.atomic(), getattr(connection, "kept_alive", nullcontext)():
        take_write_lock()
        try:
            yield
        finally:
            _forget()


def _forget() -> None:
    for forget in forgetters:
        forget()


def take_write_lock() -> None:
    """Wait for other changes to end. SQLite's immediate transactions do that by themselves."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [_WRITE_LOCK])
    _forget()


def is_outage(failure: Exception) -> bool:
    """Whether the database was away or busy, so that the same step may succeed later."""
    stalled = getattr(failure.__cause__, "sqlstate", "") == "25P03"  # Idle in a transaction.
    return stalled or isinstance(failure, OperationalError | InterfaceError)


def is_disk_full(failure: BaseException) -> bool:
    cause = failure.__cause__ or failure
    name = getattr(cause, "sqlite_errorname", "")
    return (
        name.startswith(("SQLITE_FULL", "SQLITE_IOERR"))
        or getattr(cause, "sqlstate", "") == "53100"
    )


def review_again(*rules: str) -> None:
    """For findings that can pass with no change to a record, as when a radio is programmed."""
    findings = apps.get_model("records", "StoredFinding").objects.filter(rule__in=rules)
    if found := set(findings.values_list("kind", "record_id")):
        alone = not _current.get() and separate_rules.keys() >= set(rules)
        with suppress(Refused), change() as current:
            current.only = rules if alone else ()
            for kind, pk in found:
                if record := apps.get_model(kind)._default_manager.filter(pk=pk).first():
                    current.touch(record)


def review_everything() -> list[Finding]:
    """Run every rule on every record, and bring the stored findings up to date."""
    with change() as current:
        current.everything = True
    return current.findings
