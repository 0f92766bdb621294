"""What a rule says about a record."""

import dataclasses
import re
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
    # A clash is on file with each of its two records. Both findings then have the same text here.
    pair: str = ""

    def __str__(self) -> str:
        return f"{self.words} [{self.rule}]"

    @property
    def words(self) -> str:
        """For a page, which shows no rule code."""
        return f"{self.subject}: {self.message}"

    def shared_with(self, other: Any) -> "Finding":
        keys = sorted([self.record.pk or 0, other.pk or 0])
        return dataclasses.replace(self, pair=f"{self.rule} {keys[0]} {keys[1]}")


def each_once(findings: Iterable[Finding]) -> list[Finding]:
    """With one side of each clash."""
    firsts: dict[str, Finding] = {}
    return [x for x in findings if not x.pair or firsts.setdefault(x.pair, x) is x]


def without_codes(text: str) -> str:
    """For a page, from text that was stored with its rule codes."""
    return re.sub(r"(?<=[.?]) \[[a-z-]+\]", "", text)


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
        return self.findings[0].words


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
