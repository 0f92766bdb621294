"""Rules that relate a site's repeaters to each other, and sites to their neighbors."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence

from django.conf import settings
from django.db.models import Count

from records.changes import Change, Review
from records.findings import ERROR, WARNING, Finding, error, finding, listing, warning
from sites import antenna, bandplan, limits, numbering
from sites.bandplan import group_channels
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
    numbers = {site: site.numbers for site in sites}
    on_channel = defaultdict(list)
    for site in sites:
        for channel in numbers[site]:
            on_channel[channel].append(site)
    for site, own in numbers.items():
        findings = [*repeater_set(site, own), *erp_limit(site, own), *sync_master(site)]
        beside = {other: numbers[other] for other in sites if site.shares_tower(other)}
        findings += [*intermod(site, own, beside), *license_channels(site, own)]
        for other in {each: None for channel in own for each in on_channel[channel]}:
            if other is not site:
                findings += alien_access(site, own, other, numbers[other])
                findings += shared_area_bit(site, own, other, numbers[other])
                findings += co_channel_spacing(site, other, own.keys() & numbers[other].keys())
        if any(channel in limits.SUB_BAND_B for channel in own):
            for other in sites:
                findings += sub_band_spacing(
                    site, other, limits.sub_band_pairs(own, numbers[other])
                )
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
    for five in numbering.crowded(numbers):
        message = (
            f"Channels {listing(five)} are numbered {listing(numbers[x] for x in five)}, "
            "which crowds their slots on the data bus. Space the numbers evenly, as a row of the "
            f"numbering chart does: {listing(numbering.SETS['A'][: len(five)])}."
        )
        yield warning("repeater-set", site, message, "repeaters")


def sync_master(site: Site) -> Iterator[Finding]:
    on_air = [each for each in site.repeaters.all() if each.installed] if site.pk else []
    masters = [each.number for each in on_air if each.sync_master]
    if len(masters) != 1 and any(each.has_controller for each in on_air):
        who = f"The controllers of repeaters {listing(masters)} each give" if masters else ""
        message = f"{who or 'No installed controller gives'} the data bus its timing."
        yield warning(
            "sync-master", site, f"{message} Make exactly one the sync master.", "repeaters"
        )


def alien_access(
    site: Site, numbers: dict[int, int], other: Site, other_numbers: dict[int, int]
) -> Iterator[Finding]:
    same = [channel for channel, number in numbers.items() if other_numbers.get(channel) == number]
    if not same or site.area_bit != other.area_bit:
        return
    reach = settings.ALIEN_ACCESS_KM
    if (apart := site.km_to(other)) is not None:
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


def shared_area_bit(
    site: Site, numbers: dict[int, int], other: Site, other_numbers: dict[int, int]
) -> Iterator[Finding]:
    """3.7.3. Where the repeater numbers are the same too, `alien_access` says more."""
    shared, apart = sorted(numbers.keys() & other_numbers.keys()), site.km_to(other)
    near = apart is not None and apart <= settings.ALIEN_ACCESS_KM
    numbered_apart = all(numbers[each] != other_numbers[each] for each in shared)
    ours = not (site.neighbor and other.neighbor)
    if near and ours and numbered_apart and site.area_bit == other.area_bit:
        message = (
            f'"{other}", {apart:.0f} km away, is also on channel {listing(shared)} and has the '
            "same area bit, so only the repeater numbers keep the two sites' mobiles apart. Give "
            f"one of them area bit {1 - site.area_bit}, best before it has radios."
        )
        yield warning("area-bit", site, message, "area_bit").shared_with(other)


def co_channel_spacing(site: Site, other: Site, shared: set[int]) -> Iterator[Finding]:
    ours = not (site.neighbor or other.neighbor) and site.license_block == other.license_block
    if ours and site.license_block in bandplan.AREA_BLOCKS:
        shared = shared - set(bandplan.AREA_BLOCKS[site.license_block])  # Phase II (2.2.2).
    channels, apart = sorted(shared - limits.NATIONWIDE_CHANNELS), site.km_to(other)
    if channels and apart is not None and apart < limits.CO_CHANNEL_KM:
        message = (
            f'"{other}" is also on channel {listing(channels)}, {apart:.1f} km away; the least is '
            f"{limits.CO_CHANNEL_KM} km. Use other channels, or see 47 CFR 90.763."
        )
        yield warning("co-channel-spacing", site, message, "repeaters").shared_with(other)


def erp_limit(site: Site, channels: Collection[int]) -> Iterator[Finding]:
    erp, height = site.erp_w or 0, site.haat_m
    most = limits.MOST_ERP_W if height is None else limits.erp_limit_w(height)
    if erp > most:
        where = "any height" if height is None else f"{height:g} m"
        message = f"The ERP is {erp:g} W, and the limit at {where} is {most} W. Lower it."
        yield warning("erp-limit", site, message, "erp_w")
    low = [each for each in channels if each in limits.LOW_POWER_CHANNELS]
    if low and (erp > limits.LOW_POWER_W or (height or 0) > limits.LOW_POWER_M):
        message = (
            f"Channel {listing(low)} allows {limits.LOW_POWER_W} W and {limits.LOW_POWER_M} m, and "
            f"the site has {erp:g} W at {height or 0:g} m. Lower them, or use other channels."
        )
        yield warning("erp-limit", site, message, "erp_w")


def sub_band_spacing(site: Site, other: Site, pairs: list[tuple[int, int]]) -> Iterator[Finding]:
    if not pairs or (apart := site.km_to(other)) is None:
        return
    most = limits.sub_band_limit_w(apart)
    if most is None or (most and site.erp_w is not None and site.erp_w <= most):
        return
    sending, receiving = (listing(sorted(set(side))) for side in zip(*pairs, strict=True))
    erp = "not given" if site.erp_w is None else f"{site.erp_w:g} W"
    limit = (
        f"The limit there is {most} W, and the ERP is {erp}."
        if most
        else "Within 0.3 km, that is barred."
    )
    message = (
        f"Channel {sending} transmits within 200 kHz of the receiver on channel {receiving} at "
        f'"{other}", {apart:.2f} km away. {limit} Lower the ERP, or use other channels.'
    )
    yield warning("sub-band-spacing", site, message, "repeaters")


def intermod(
    site: Site, channels: Collection[int], beside: Mapping[Site, Collection[int]] | None = None
) -> Iterator[Finding]:
    """`beside` has the channels of the other sites on its tower."""
    victims, own = (
        defaultdict(list),
        {f"group {x}" for x in numbering.by_group(dict.fromkeys(channels, 0))},
    )
    for hit in antenna.intermod_hits(set(channels).union(*(beside or {}).values())):
        if hit.channel in channels or hit.source in own:
            victims[hit.source, hit.direct].append(hit.channel)
    for (source, direct), suffering in victims.items():
        alone = source in own and all(each in channels for each in suffering)
        others = listing(f'"{each}"' for each in beside or ())
        where = "" if alone else f", on the tower shared with {others}"
        message = (
            f"Intermodulation from {source} lands {'on' if direct else 'next to'} the receivers of "
            f"channel {listing(suffering)}{where}. "
            "Separate the transmit and receive antennas vertically, or use another group."
        )
        yield warning("intermod", site, message, "repeaters")


def license_channels(site: Site, channels: Collection[int]) -> Iterator[Finding]:
    licensed = bandplan.LICENSE_BLOCKS.get(site.license_block, channels)
    if outside := [each for each in channels if each not in licensed]:
        message = f"Channel {listing(outside)} is not in license block {site.license_block}."
        yield warning(
            "license-channels", site, f"{message} Correct the one or the other.", "license_block"
        )
    if not site.neighbor and (barred := [c for c in channels if c in limits.GOVERNMENT_CHANNELS]):
        message = f"Channel {listing(barred)} is for the government only, as are all of 111 to 120."
        yield warning("license-channels", site, f"{message} Use other channels.", "repeaters")


def coverage_size(area: CoverageArea, size: int) -> Iterator[Finding]:
    if not 1 <= size <= MOST_SITES_IN_AREA:
        message = f"It has {size} sites. Choose 1 to {MOST_SITES_IN_AREA}."
        yield error("coverage-size", area, message, "sites")
