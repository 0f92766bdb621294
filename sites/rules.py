"""Rules that relate a site's repeaters to each other, and sites to their neighbors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from django.conf import settings
from django.db.models import Count

from records.changes import Change, Review
from records.findings import ERROR, WARNING, Finding, error, finding, listing
from sites import numbering
from sites.bandplan import group_channels
from sites.geography import distance_km
from sites.models import CoverageArea, Repeater, Site

MOST_SITES_IN_AREA = 50


def review(change: Change) -> Review:
    # A site's findings depend on the others', and sites are few: review them all.
    if change.everything or change.touched(Site) or change.touched(Repeater):
        yield from review_sites(list(Site.objects.prefetch_related("repeaters")))
    areas = CoverageArea.objects.annotate(size=Count("sites"))
    for area in areas if change.everything else areas.filter(pk__in=change.touched(CoverageArea)):
        yield area, list(coverage_size(area, area.size))


def review_sites(sites: Sequence[Site]) -> Review:
    numbers = {site: {r.channel: r.number for r in site.repeaters.all()} for site in sites}
    on_channel = defaultdict(list)
    for site in sites:
        for channel in numbers[site]:
            on_channel[channel].append(site)
    for site in sites:
        findings = list(repeater_set(site, numbers[site]))
        sharing = {other: None for channel in numbers[site] for other in on_channel[channel]}
        for other in sharing:
            if other is not site:
                findings += alien_access(site, numbers[site], other, numbers[other])
        yield site, findings


def repeater_set(site: Site, numbers: dict[int, int]) -> Iterator[Finding]:
    for group, held in numbering.by_group(numbers).items():
        letter, fits = numbering.nearest_set(held)
        if fits:
            continue
        channels = listing(group_channels(group)[position] for position in held)
        wanted = listing(numbering.SETS[letter][position] for position in held)
        excused = site.legacy_numbering or site.neighbor
        way_out = "" if excused else " Use it, or mark the site as having legacy numbering."
        yield finding(
            WARNING if excused else ERROR,
            "repeater-set",
            site,
            f"Channels {channels} (group {group}) are numbered {listing(held.values())}, which is "
            f"no row of the numbering chart. The nearest is set {letter}: {wanted}.{way_out}",
            "repeaters",
        )


def alien_access(
    site: Site, numbers: dict[int, int], other: Site, other_numbers: dict[int, int]
) -> Iterator[Finding]:
    same = [channel for channel, number in numbers.items() if other_numbers.get(channel) == number]
    if not same or site.area_bit != other.area_bit:
        return
    reach = settings.ALIEN_ACCESS_KM
    if site.point and other.point:
        apart = distance_km(site.point, other.point)
        if apart > reach:
            return
        where = f"{apart:.0f} km away (the limit is {reach:g} km)"
        excused = any(each.neighbor or each.legacy_numbering for each in (site, other))
    else:
        where = "at an unknown distance (a site has no coordinates)"
        excused = True
    yield finding(
        WARNING if excused else ERROR,
        "alien-access",
        site,
        f'"{other}", {where}, has the same area bit and the same repeater number on channel '
        f"{listing(same)}, so one site's mobiles can get into the other. Use area bit "
        f"{1 - site.area_bit} or another repeater set.",
        "area_bit",
    )


def coverage_size(area: CoverageArea, size: int) -> Iterator[Finding]:
    if not 1 <= size <= MOST_SITES_IN_AREA:
        message = f"It has {size} sites. Choose 1 to {MOST_SITES_IN_AREA}."
        yield error("coverage-size", area, message, "sites")
