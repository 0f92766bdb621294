"""Adding repeaters to a working site (3.7.8): radios have to carry them before they go on air."""

from collections import Counter
from typing import Any

from django.db.models import Count, F

from fleet.life.held_ids import address
from fleet.models import Mode, Radio, SentPersonality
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
    alone = _home_alone(site) if rows else set()
    found = Counter[frozenset[int]]()
    for digest, configuration, radios in rows:
        missing = {
            number
            for mode in (held[digest].modes if digest in held else ())
            if mode.trunked and address(mode) in homes and (configuration, mode.number) not in alone
            for number, _ in slots - {(each.number, each.channel) for each in mode.repeaters}
        }
        if missing:
            found[frozenset(missing)] += radios
    return found


def _home_alone(site: Site) -> set[tuple[int, int]]:
    modes = Mode.objects.filter(talk_group__home__site=site, home_only=True)
    return set(modes.values_list("configuration", "number"))


def radios_without(lack: Counter[frozenset[int]], *numbers: int) -> int:
    return sum(radios for missing, radios in lack.items() if missing & set(numbers))


def progress(site: Site) -> dict[str, Any]:
    lack, repeaters = lacking(site), list(site.repeaters.all())
    return {
        "planned": [each.number for each in repeaters if not each.installed],
        "radios_left": lack.total(),
        "never_programmed": Radio.objects.in_service()
        .at_site(site.pk)
        .filter(written_digest="")
        .count(),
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
