"""What records hold beside their fields: fillers, constants, and bitmaps of those in use."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

from programming.families.esp.maps.examples import Examples, surprise
from programming.families.esp.maps.memory_map import Fill, Spread
from programming.families.esp.maps.places import Key, Spacing, positions

Bit = tuple[int | None, ...]  # Its value in each of a Fill's states. None: not seen, or a field's.
_LEAST_EVIDENCE = 10


class Filler:
    def __init__(self, examples: Examples, taken: set[int]) -> None:
        self._examples, self._taken = examples, taken
        self._found: dict[tuple[str, Spacing], dict[int, Bit]] = defaultdict(dict)
        self._states = {
            group: [(key, examples.states(key)) for key in examples.groups.keys(f"{group}.used")]
            for group in examples.groups.counts
        }

    def add_fields(self, spreads: Mapping[str, list[Spread]]) -> None:
        for name, own in spreads.items():
            for place, spacing in own if (group := Key(name).group) else ():
                for position in positions(place.masks):
                    if bit := self._bit(group, position, spacing, is_field=True):
                        self._found[group, spacing][position] = bit

    def add_marks(self) -> None:
        """The free bits that tell a record in use from one that is not."""
        examples = self._examples
        for group in sorted(self._states, key=lambda each: each not in examples.groups.parents):
            bits = [
                (n, key, states[-1] >> n & 1)
                for key, states in self._states[group]
                for n in range(len(examples.images))
                if (states[-1] | states[-2]) >> n & 1
            ]
            if surprise(len(bits), sum(bit for _, _, bit in bits)) < _LEAST_EVIDENCE:
                continue
            for spacing in list(examples.spacings[group]):
                key = min(self._states[group], key=lambda each: not all(each[1][-2:]))[0]
                back = Spacing(-spacing.stride, -spacing.step, spacing.high_first)
                for position in sorted(examples.free):
                    self._mark(group, back.position(position, key), spacing)
            for match in examples.matches(bits):
                self._mark(group, match.position, match.spacing)

    def _mark(self, group: str, position: int, spacing: Spacing) -> None:
        if (bit := self._bit(group, position, spacing)) and {0, 1} == set(bit[-2:]):
            self._take(group, position, spacing, bit)

    def _take(self, group: str, position: int, spacing: Spacing, bit: Bit) -> None:
        own = {spacing.position(position, key) for key, _ in self._states[group]}
        if self._taken.isdisjoint(own) and len(own) == len(self._states[group]):
            self._found[group, spacing][position] = bit
            self._taken |= own
            self._examples.free -= own

    def _bit(
        self, group: str, position: int, spacing: Spacing, is_field: bool = False
    ) -> Bit | None:
        """None unless the record's state alone decides it."""
        columns, found = self._examples.columns, dict[int, int]()
        for key, states in self._states[group]:
            if (column := columns[spacing.position(position, key)]) == columns.outside:
                return None
            for state, examples in enumerate(states[: len(states) - is_field]):
                if examples and column & examples != examples * found.setdefault(
                    state, bool(column & examples)
                ):
                    return None
        return tuple(map(found.get, range(len(states))))

    def fills(self) -> Iterator[Fill]:
        """With the constants between a record's first byte and its last, so that all is known."""
        for (group, spacing), bits in list(self._found.items()):
            inner = group in self._examples.groups.parents
            runs = [[each] for each in sorted(bits)]
            if spacing.in_bytes:
                runs = _runs(sorted(bits), abs(spacing.step or spacing.stride) or 256)
            for run in runs:
                span = range(run[0] // 8 * 8, run[-1] // 8 * 8 + 8)
                for position in span if spacing.in_bytes and not inner else ():
                    if position not in bits and (bit := self._bit(group, position, spacing)):
                        self._take(group, position, spacing, bit)
                yield _fill(
                    group,
                    spacing,
                    {x: bits[x] for x in (span if spacing.in_bytes else run) if x in bits},
                )


def _runs(found: list[int], length: int) -> list[list[int]]:
    runs: list[list[int]] = []
    for position in found:
        if not runs or position - runs[-1][0] // 8 * 8 >= length:
            runs.append([])
        runs[-1].append(position)
    return runs


def _fill(group: str, spacing: Spacing, bits: dict[int, Bit]) -> Fill:
    first, last = min(bits) // 8, max(bits) // 8

    def packed(ones: list[int]) -> bytes:
        return sum(1 << each - 8 * first for each in ones).to_bytes(last + 1 - first, "little")

    states = list(zip(*bits.values(), strict=True))
    patterns = [
        packed([position for position, bit in zip(bits, state, strict=True) if bit])
        if state is states[-1] or any(each is not None for each in state)
        else None
        for state in states
    ]
    return Fill(group, first, packed(list(bits)), tuple(patterns), spacing)
