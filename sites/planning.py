"""What the planning pages and routes work out from the sites on record."""

from collections.abc import Sequence
from random import Random
from typing import Any

from django.conf import settings
from django.db import transaction
from django.utils.crypto import salted_hmac

from records.changes import change
from records.findings import WARNING, Refused, error, listing
from sites import antenna, limits, numbering
from sites.geography import bearing
from sites.models import CoverageArea, Repeater, Site


def _others(site: Site) -> list[Site]:
    return list(Site.objects.exclude(pk=site.pk or 0).prefetch_related("repeaters"))


def _repeater(repeater: Repeater) -> dict[str, Any]:
    names = ("number", "channel", "base_hz", "mobile_hz", "installed")
    return {name: getattr(repeater, name) for name in names}


def equip(
    site: Site, channels: Sequence[int], save: bool, interconnect: bool = False, *, draw: str = ""
) -> dict[str, Any]:
    """Number repeaters on these channels: a new site's, or planned ones at a site on record.

    The same `draw` gives the same choice among equally good sets. By default it is the name.
    """
    with change() as current:
        new, own = site.pk is None, site.numbers
        if not (channels := [each for each in channels if each not in own]):
            raise Refused(
                error("channel-range", site, "It has these channels already. Choose others.")
            )
        chosen = _numbering(site, channels, own, draw or site.name)
        site.area_bit = chosen.area_bit
        if new:
            site.save()
            _cover(site)
        added = [
            Repeater(site=site, channel=channel, number=number, installed=new)
            for channel, number in sorted(chosen.numbers.items())
        ]
        added[0].interconnect = interconnect
        for repeater in added:
            repeater.save()
        current.review()
        reprogram: dict[str, list[str]] = {}
        for customer, serial in sorted(current.altered):
            reprogram.setdefault(customer, []).append(serial)
        transaction.set_rollback(not save)
    return {
        "site": site.pk if save or not new else None,
        "area_bit": chosen.area_bit,
        "sets": chosen.sets,
        "repeaters": [_repeater(each) for each in added],
        "reprogram": reprogram,
        "warnings": [str(each) for each in current.fresh if each.severity == WARNING],
    }


def _numbering(
    site: Site, channels: Sequence[int], own: dict[int, int], draw: str
) -> numbering.Numbering:
    started = numbering.by_group(own).keys() & numbering.by_group(dict.fromkeys(channels, 0)).keys()
    if started:
        message = f"It has a part of group {listing(started)}. Add the rest on the site's own page."
        raise Refused(error("repeater-set", site, message))
    rivals = [
        numbering.Rival(
            other.numbers, other.area_bit, (site.km_to(other) or 0) <= settings.ALIEN_ACCESS_KM
        )
        for other in _others(site)
    ]
    bits = [site.area_bit] if site.pk else [0, 1]
    # Each installation draws its own, and saving gives what the preview showed.
    dice = Random(salted_hmac("repeater sets", f"{draw} {list(channels)}").digest())
    if chosen := numbering.propose(channels, rivals, bits, own.values(), dice=dice):
        return chosen
    if not numbering.propose(channels, [], bits, own.values()):
        message = "A site has 20 repeater numbers, and too few whole sets are free. Use a new site."
        raise Refused(error("repeater-number", site, message))
    message = "Every free set clashes with a site nearby. Use other channels, or give coordinates."
    raise Refused(error("alien-access", site, message))


def _cover(site: Site) -> None:
    """A configuration needs a coverage area, so a new site comes with one of its own."""
    if not CoverageArea.objects.filter(name=site.name).exists():
        area = CoverageArea(name=site.name)
        area.save()
        area.sites.add(site)


def survey(site: Site) -> dict[str, Any]:
    own, missing = site.numbers, []
    if not site.point:
        missing.append(
            "With no coordinates, co-channel and sub-band spacing are not checked, and alien "
            "access only warns."
        )
    if site.haat_m is None or site.erp_w is None:
        missing.append(
            "The ERP limit is checked only when both the antenna height and the ERP are given."
        )
    if not site.license_block:
        missing.append("With no license block, the channels are not checked against the license.")
    others = _others(site)
    tower = set(own).union(*(each.numbers for each in others if site.shares_tower(each)))
    sharing = [
        {
            "site": other.pk,
            "name": other.name,
            "neighbor": other.neighbor,
            "channels": shared,
            "km": site.km_to(other),
            "bearing": bearing(site.point, other.point) if site.point and other.point else None,
        }
        for other in others
        if (shared := sorted(own.keys() & other.numbers.keys()))
    ]
    on_air = [each.channel for each in site.repeaters.all() if each.installed]
    return {
        "repeaters": [_repeater(each) for each in site.repeaters.all()],
        "intermod_products": sorted(
            {
                c
                for g in numbering.by_group(dict.fromkeys(tower, 0))
                for c in antenna.intermod_channels(g)
            }
        ),
        "intermod_hits": [
            vars(each) for each in antenna.intermod_hits(tower) if each.channel in own
        ],
        "erp_limit_w": None if site.haat_m is None else limits.erp_limit_w(site.haat_m),
        "low_power_channels": sorted(own.keys() & set(limits.LOW_POWER_CHANNELS)),
        "station_id_channel": min(on_air, default=None),  # The lowest frequency (3.7.5).
        "co_channel": sorted(sharing, key=lambda each: (each["km"] is None, each["km"] or 0)),
        "unchecked": missing,
    }


def geojson() -> dict[str, Any]:
    def feature(site: Site) -> dict[str, Any]:
        names = ("name", "area_bit", "haat_m", "erp_w", "license_block", "call_sign", "neighbor")
        point = {"type": "Point", "coordinates": [site.longitude, site.latitude]}
        properties = {name: getattr(site, name) for name in names} | {
            "channels": list(site.numbers)
        }
        return {
            "type": "Feature",
            "id": site.pk,
            "geometry": point if site.point else None,
            "properties": properties,
        }

    return {
        "type": "FeatureCollection",
        "features": list(map(feature, Site.objects.prefetch_related("repeaters"))),
    }
