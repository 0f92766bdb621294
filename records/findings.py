"""What a rule says about a record."""

import dataclasses
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

ERROR = "error"
WARNING = "warning"


@dataclasses.dataclass(frozen=True)
class Finding:
    rule: str
    severity: str
    subject: str
    message: str
    field: str = ""
    # The record that `subject` names, so that a form or a file can point at the place.
    record: Any = dataclasses.field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.subject}: {self.message} [{self.rule}]"


def finding(severity: str, rule: str, about: Any, message: str, field: str = "") -> Finding:
    """`about` is a record, or the words for a place that is not one."""
    if isinstance(about, str):
        return Finding(rule, severity, about, message, field)
    return Finding(rule, severity, about.subject, message, field, about)


def error(rule: str, about: Any, message: str, field: str = "") -> Finding:
    return finding(ERROR, rule, about, message, field)


def warning(rule: str, about: Any, message: str, field: str = "") -> Finding:
    return finding(WARNING, rule, about, message, field)


class Refused(Exception):
    """A change broke a rule, and nothing of it was saved."""

    def __init__(self, *findings: Finding) -> None:
        super().__init__("\n".join(map(str, findings)))
        self.findings = list(findings)

    @property
    def brief(self) -> str:
        """The first finding, without its rule code, for a page that has one line for it."""
        return f"{self.findings[0].subject}: {self.findings[0].message}"


def refuse_errors(findings: Iterable[Finding]) -> None:
    if errors := [each for each in findings if each.severity == ERROR]:
        raise Refused(*errors)


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.6) -> str:
    """A sentence that offers the nearest known word, to follow another; or nothing."""
    folded = {each.casefold(): each for each in known}
    nearest = get_close_matches(word.casefold()[:100], folded, n=1, cutoff=cutoff)
    return f' Did you mean "{folded[nearest[0]]}"?' if nearest else ""


def listing(items: Iterable[object], most: int = 8) -> str:
    """The items as words: "a, b and 3 more"."""
    words = [str(item) for item in items]
    if len(words) > most:
        words[most:] = [f"{len(words) - most} more"]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
