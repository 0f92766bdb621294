"""Adding repeaters to a working site (3.7.8): radios have to carry them before they go on air."""

from collections import Counter
from typing import Any

from django.db.models import Count, F, Q

from fleet.ltr.held_ids import address
from fleet.models import Mode, Radio, SentPersonality
from fleet.models.radio_queries import UNKNOWN_DIGEST
from records.changes import change
from records.findings import Refused, counted, error
from sites.models import Repeater, Site


def lacking(site: Site) -> Counter[frozenset[int]]:
    """How many radios in service lack just these repeaters, by their numbers.

    A radio that Fleetplug never wrote is not counted, since what it holds is not known.
    """
    serving = Radio.objects.in_service().at_site(site.pk)
    behind = serving.exclude(written_digest=F("configuration__digest")).exclude(written_digest="")
    rows = list(
        behind.order_by().values_list("written_digest", "configuration").annotate(Count("pk"))
    )
    held = SentPersonality.known({digest for digest, _, _ in rows}) if rows else {}
    slots = {(each.number, each.channel) for each in site.repeaters.all()}
    homes = {(site.area_bit, *each) for each in slots}
    alone, trunking = _modes_at(site) if rows else (set(), set())
    found = Counter[frozenset[int]]()
    for digest, configuration, radios in (row for row in rows if row[0] in held):
        carried = [
            {(each.number, each.channel) for each in mode.repeaters}
            for mode in held[digest].modes
            if mode.trunked and address(mode) in homes and (configuration, mode.number) not in alone
        ]
        # With another area bit, or no mode here at all, it reaches none of them.
        if not carried and configuration in trunking:
            carried = [set()]
        if missing := {number for own in carried for number, _ in slots - own}:
            found[frozenset(missing)] += radios
    return found


def _modes_at(site: Site) -> tuple[set[tuple[int, int]], set[int]]:
    """The modes that carry their home alone, and the configurations that carry every repeater."""
    modes = Mode.objects.filter(talk_group__home__site=site, trunked=True)
    alone = modes.filter(home_only=True).values_list("configuration", "number")
    return set(alone), set(modes.filter(home_only=False).values_list("configuration", flat=True))


def radios_without(lack: Counter[frozenset[int]], *numbers: int) -> int:
    return sum(radios for missing, radios in lack.items() if missing & set(numbers))


def progress(site: Site) -> dict[str, Any]:
    lack, repeaters = lacking(site), list(site.repeaters.all())
    serving = Radio.objects.in_service()
    unknown = Q(written_digest=UNKNOWN_DIGEST) | Q(interrupted=True)
    return {
        "planned": [each.number for each in repeaters if not each.installed],
        "radios_left": lack.total(),
        "never_programmed": serving.at_site(site.pk).filter(written_digest="").count(),
        "unknown": serving.at_site(site.pk).filter(unknown).exclude(written_digest="").count(),
        # A master's bytes do not say which site they are for.
        "cloned": serving.exclude(configuration__master="").count(),
    }


def put_on_air(site: Site, numbers: list[int], anyway: bool = False) -> list[Repeater]:
    with change():
        if (left := radios_without(lacking(site), *numbers)) and not anyway:
            message = (
                f"{counted(left, 'radio')} would lose the calls that are trunked to these "
                "repeaters. Program them first."
            )
            raise Refused(error("repeater-not-carried", site, message))
        repeaters = list(site.repeaters.filter(number__in=numbers, installed=False))
        for repeater in repeaters:
            repeater.installed = True
            repeater.save()
    return repeaters
