"""When two names mean one record: letter case and spacing count only where they tell two apart."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, MutableMapping
from typing import Generic, TypeVar

from records.fields import composed

T = TypeVar("T")


def folded(name: str) -> str:
    return "".join(composed(name).casefold().split())


def bare(name: str) -> str:
    """Names that are equal in this form are twins. "Bus 07" is not "Bus 7", but is its twin."""
    return "".join(re.sub(r"(?<![0-9.])0+(?=[0-9])", "", composed(name).casefold()).split())


class ByName(MutableMapping[str, T], Generic[T]):
    """A name finds its own entry, or else the only one that is like it."""

    def __init__(self, pairs: Iterable[tuple[str, T]] = ()) -> None:
        self._exact: dict[str, T] = {}
        self._alike: dict[str, list[str]] = defaultdict(list)
        self._spoken_for: set[str] = set()
        self.update(pairs)

    def expect(self, names: Iterable[str]) -> None:
        """A file defines these. A record that it names exactly is not meant by another of them."""
        self._spoken_for.update(names)

    def claim(self, name: str) -> str:
        """The stored name that a definition means, or the name itself if it is new."""
        if name not in self._exact:
            free = [x for x in self._alike.get(folded(name), ()) if x not in self._spoken_for]
            name = free[0] if len(free) == 1 else name
        self._spoken_for.add(name)
        return name

    def exactly(self, name: str) -> T | None:
        return self._exact.get(name)

    def __getitem__(self, name: str) -> T:
        if name not in self._exact and len(alike := self._alike.get(folded(name), [])) == 1:
            name = alike[0]
        return self._exact[name]

    def __setitem__(self, name: str, value: T) -> None:
        if name not in self._exact:
            self._alike[folded(name)].append(name)
        self._exact[name] = value

    def __delitem__(self, name: str) -> None:
        del self._exact[name]
        self._alike[folded(name)].remove(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._exact)

    def __len__(self) -> int:
        return len(self._exact)
