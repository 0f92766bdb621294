"""What an import did, or would do, row by row."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from records.editing.impact import fingerprint
from records.findings import Finding, listing
from records.tables.reading import Row

_NAMED = 20  # Of the skipped rows.


class Skipped(Exception):
    """The row is sound, but not of a kind that Fleetplug programs."""


@dataclass(slots=True)
class Entry:
    row: Row
    outcome: str
    words: str
    record: Any = None
    changes: Sequence[str] = ()
    guesses: Sequence[str] = ()

    @property
    def line(self) -> int:
        """A template would take `row.line` for a column."""
        return self.row.line

    @property
    def hidden(self) -> bool:
        return self.row.line in self.row.table.source.page.hidden_lines


@dataclass
class Result:
    rows: list[tuple[int, str, str]] = field(default_factory=list)  # Line, outcome, words.
    errors: list[Finding] = field(default_factory=list)  # With any, nothing was saved.
    notes: list[str] = field(default_factory=list)
    outdated: Counter[str] = field(default_factory=Counter)
    entries: list[Entry] = field(default_factory=list)  # The rows, with all that is known of them.
    configuration: Any = None  # The one that was made of them.
    plan: Any = None  # The same.
    changes: list[str] = field(default_factory=list)  # To stored channels, with what they reach.
    saved: bool = False

    @property
    def fingerprint(self) -> str:
        """Of what a preview shows."""
        return fingerprint(self.rows, self.notes, self.changes, sorted(self.outdated.items()))

    @property
    def guesses(self) -> list[str]:
        return [each for each in self.notes if each.startswith("Guess")]

    @property
    def counts(self) -> dict[str, int]:
        tally = Counter(outcome for _, outcome, _ in self.rows)
        return {each: tally[each] for each in ("new", "changed", "unchanged", "skipped", "refused")}

    @property
    def summary(self) -> str:
        return (
            listing(f"{count:,} {each}" for each, count in self.counts.items() if count)
            or "no rows"
        )


def notes_on(entries: Sequence[Entry], by_sheet: bool) -> Iterator[str]:
    """Rows that were skipped or hidden, and each guess once."""

    def place(entry: Entry) -> str:
        return (
            f'{entry.row.line} of "{entry.row.table.source.page.name}"'
            if by_sheet
            else (str(entry.row.line))
        )

    def lines(chosen: Sequence[Entry]) -> str:
        return f"{'lines' if len(chosen) > 1 else 'line'} {listing(map(place, chosen))}"

    skipped = [each for each in entries if each.outcome == "skipped"]
    yield from (f"Skipped line {place(each)}: {each.words}" for each in skipped[:_NAMED])
    if more := skipped[_NAMED:]:
        yield f"Skipped {lines(more)} too."
    if hidden := [each for each in entries if each.hidden and each.record]:
        names = listing((f'"{each.record}"' for each in hidden), _NAMED)
        yield f"Hidden in the workbook, and imported all the same: {names}, on {lines(hidden)}."
    guessed = defaultdict(list)
    for entry in entries:
        for guess in entry.guesses:
            guessed[guess].append(entry)
    yield from (f"Guess for {lines(own)}: {guess}" for guess, own in list(guessed.items())[:50])
