"""Taking on a folder of images: radios that are alike share their records."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from django.db import transaction

from fleet import catalog
from fleet.channel_plans import sharing
from fleet.differences import describe, for_model
from fleet.models import Configuration, Customer, Radio
from fleet.personality import Personality
from programming import held_settings
from programming.moving_in import as_found
from programming.moving_in.opening import Found
from programming.writing.driver import Progress
from records.changes import change
from records.findings import Refused, counted, listing
from records.names import ByName, folded

MOST_DIFFERENCES = 4  # With more, a radio is of another kind, and not an odd one among the others.


@dataclass
class Group:
    """Radios that hold the same."""

    model: str
    paths: list[str]
    serials: list[str]
    like: str = ""  # A serial of the larger group that it is nearly like.
    differences: list[str] = field(default_factory=list)
    follows: bool = False
    configuration: str = ""
    notes: list[str] = field(default_factory=list)

    @property
    def words(self) -> str:
        many, serials = len(self.serials) > 1, listing(self.serials, 6)
        if not self.like:
            alike = (
                f"{len(self.serials)} {self.model} radios are alike" if many else f"1 {self.model}"
            )
            return (
                f"{alike}: {serials}. {'They go' if many else 'It goes'} into "
                f'"{self.configuration}".'
            )
        outcome = "kept apart, in" if not self.follows else "out of date, in"
        return (
            f"{serials} {'differ' if many else 'differs'} from {self.like} and its like: "
            f"{'; '.join(self.differences)}. {'They are' if many else 'It is'} {outcome} "
            f'"{self.configuration}".'
        )


@dataclass
class Section:
    """One customer's."""

    name: str
    is_new: bool
    groups: list[Group] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    problem: str = ""  # With one, nothing of this customer's is saved.


@dataclass
class Report:
    sections: list[Section] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    dry_run: bool = False

    @property
    def radios(self) -> int:
        return sum(len(x.serials) for own in self.sections if not own.problem for x in own.groups)

    @property
    def failed(self) -> bool:
        return any(each.problem for each in self.sections)

    def lines(self) -> Iterator[str]:
        for own in self.sections:
            yield f"{own.name}{' (a new customer)' if own.is_new else ''}:"
            said = [line for group in own.groups for line in (group.words, *group.notes)]
            yield from (f"  {x}" for x in ([own.problem] if own.problem else [*said, *own.notes]))
        yield from self.skipped
        done = "would be taken on. This was a dry run" if self.dry_run else "taken on"
        yield f"{counted(self.radios, 'radio')} {done}."


def take_on(
    found: Sequence[Found], follow: Collection[str], *, dry_run: bool, progress: Progress
) -> Report:
    """All of one customer's or none.

    `follow` has the paths of odd radios that are not kept apart.
    """
    report, by_customer = Report(dry_run=dry_run), ByName[list[Found]]()
    first: dict[str, str] = {}
    for each in found:
        if each.opened and (other := first.setdefault(folded(each.serial), each.path)) != each.path:
            each = replace(each, problem=f"Its serial is that of {other} too. Rename one of them.")
        if each.problem:
            report.skipped.append(f"Skipped {each.path}. {each.problem}")
        else:
            by_customer.setdefault(each.customer, []).append(each)
    for done, (name, own) in enumerate(by_customer.items()):
        progress(done, len(by_customer))
        section = Section(name, is_new=False)
        try:
            with change() as current:
                current.as_found, current.via = True, "a folder of images"
                _Taker(section, follow, report.skipped).run(own)
                current.review()
                transaction.set_rollback(dry_run)
        except Refused as refused:
            section.problem = f"None of its radios is taken on. {refused.findings[0]}"
        if section.groups or section.problem:
            report.sections.append(section)
    return report


def _alike(personality: Personality) -> Personality:
    """Without what each DMR radio has of its own."""
    return replace(personality, settings=(), contacts=())


class _Larger(NamedTuple):
    """A group that is done, and that an odd radio may be like."""

    found: Personality
    files: list[Found]
    configuration: Configuration
    holds: Personality


class _Taker:
    def __init__(self, section: Section, follow: Collection[str], skipped: list[str]) -> None:
        self._section, self._follow, self._skipped = section, follow, skipped
        pk = ByName(Customer.objects.values_list("name", "pk")).get(section.name)
        self._customer = Customer.objects.get(pk=pk) if pk else Customer(name=section.name)
        section.is_new = not pk
        self._larger: list[_Larger] = []

    def run(self, found: list[Found]) -> None:
        groups: dict[Personality, list[Found]] = defaultdict(list)
        radios = {each.path: radio for each in found if (radio := self._radio(each))}
        for each in (x for x in found if x.path in radios):
            assert each.opened
            groups[_alike(each.opened.personality)].append(each)
        if not groups:
            return
        self._customer.save()
        self._known = {each.digest: each for each in self._customer.configurations.all()}
        channels = self._customer.channels.count()
        # A channel gets its name from the first radio that has it, so long displays come first.
        for held in sorted(
            groups, key=lambda x: (-_name_length(x.model), x.model, -len(groups[x]))
        ):
            self._group(held, groups[held], radios)
        made = counted(self._customer.channels.count() - channels, "new channel")
        self._section.notes += [f"That makes {made}.", *sharing.share_plans(self._customer)]

    def _radio(self, found: Found) -> Radio | None:
        """One that is only on record, as from an inventory, gets its image too."""
        assert found.opened
        radio = Radio.objects.by_serial(found.serial) or Radio(serial=found.serial)
        own = radio.configuration
        if not found.opened.personality.channels:
            why = "It holds no channel."
        elif radio.pk and (radio.written_digest or radio.interrupted or radio.images.exists()):
            why = f"{radio} is on record already."
        elif own and (own.customer_id, own.model) != (
            self._customer.pk,
            found.opened.personality.model,
        ):
            why = f"{radio} is on record as a {own.model} of {own.customer}."
        else:
            return radio
        self._skipped.append(f"Skipped {found.path}. {why}")
        return None

    def _group(self, held: Personality, own: list[Found], radios: dict[str, Radio]) -> None:
        group = Group(held.model, [x.path for x in own], [x.serial for x in own])
        opened = [each.opened for each in own if each.opened]
        larger = (x for x in self._larger if x.found.model == held.model and x.files[len(own) :])
        near = [(describe(each.found, held), each) for each in larger]
        differences, like = min(near, key=lambda each: len(each[0]), default=([], None))
        if like and len(differences) <= MOST_DIFFERENCES:
            group.like, group.follows = like.files[0].serial, own[0].path in self._follow
            group.differences = [_as_it_is(for_model(each, held.model)) for each in differences]
        if like and group.follows:
            configuration, theirs = like.configuration, like.holds
            holds = replace(theirs, channels=tuple(x for x in held.channels if not x.other))
            holds = replace(holds, zones=held.zones) if theirs.zones else holds
        else:
            whole = opened[0].personality
            configuration, holds, group.notes = as_found.configuration_for(
                self._customer, whole, self._known
            )
            self._larger += [] if group.like else [_Larger(held, own, configuration, holds)]
        for each, image in zip(own, opened, strict=True):
            (radio := radios[each.path]).configuration, notes = configuration, list[str]()
            as_found.add_radio(radio, image, holds, notes)
            group.notes += (f"{radio}: {note}" for note in notes)
            if image.settings:
                held_settings.keep(held.model, radio, image.settings)
        group.configuration = configuration.name
        self._section.groups.append(group)


def _name_length(name: str) -> int:
    return model.name_length if (model := catalog.find(name)) else 0


def _as_it_is(difference: str) -> str:
    """A difference is told as a change, and here nothing has changed."""
    told = re.sub(r"changed from (.*) to (.*)", r"is \2, not \1", difference)
    return (
        told.replace(" turned ", " is ")
        .replace(" added:", " is extra:")
        .replace(" cleared:", " is missing:")
    )
