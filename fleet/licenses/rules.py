"""The rules on licenses. They are silent for a customer or site that has none on record."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Count, Q
from django.utils import timezone

from fleet.licenses.coverage import Licensing, covering, sent_by
from fleet.models import (
    Channel,
    Configuration,
    Customer,
    License,
    LicensedFrequency,
    Mode,
    Radio,
    SharedRepeater,
    TalkGroup,
)
from fleet.models.licenses import RENEWABLE
from fleet.plans import Plan, plans
from fleet.values import power
from records.changes import MOST_KEYS, Change, Review, change
from records.findings import ERROR, WARNING, Finding, counted, finding, listing, warning
from records.frequencies import megahertz
from records.models import StoredFinding
from sites.models import Repeater, Site

CODES = "unlicensed license-emission narrowband license-power license-units license-expiry"
# The least that is licensed for FM of each width: 11K0F3E and 16K0F3E (2.202).
_NEEDED_HZ = {"narrow": 11_000, "wide": 16_000}
_NARROWBAND_HZ = (range(150_000_000, 174_000_001), range(421_000_000, 512_000_001))  # 90.209(b)
_DIGITAL_VOICE = re.compile(r"F(XE|1E|XW|1W|7W)", re.IGNORECASE)
_WAIVED_HZ = 470_000_000
_PART_90 = {"IG", "YG", "IK", "YK", "PW", "YW"}  # Its services in those bands.
_MODE_COLUMNS = (
    "talk_group_id",
    "channel_id",
    "trunked",
    "talkaround",
    "home_only",
    "receive_only",
    "settings",
)


def review(edit: Change) -> Review:
    records = (Channel, Mode, Configuration, TalkGroup, Radio)
    broad = edit.everything or any(
        map(edit.touched, (License, LicensedFrequency, Site, Repeater, SharedRepeater))
    )
    if not (broad or any(map(edit.touched, (*records, Customer)))):
        return
    licensing = Licensing()
    if not (licensing.every or edit.touched(License)):
        return
    owners = _owners(edit)
    broad = broad or len(owners) > MOST_KEYS
    found: dict[Any, list[Finding]] = defaultdict(list)
    warned = StoredFinding.objects.filter(rule__in=CODES.split()).values("record_id")
    held = Q(customer__in=Customer.licenses.through.objects.values("customer")) | Q(pk__in=warned)
    near = Q() if broad else Q(customer__in=owners)
    fresh = {now["id"] for was, now in edit.edits(Channel) if _signal(was) != _signal(now)}
    fresh = set() if edit.as_found else fresh
    shared = Q(repeater__license__isnull=False)
    for channel in Channel.objects.filter(held | shared, near).select_related(
        "customer", "repeater"
    ):
        found[channel] += _channel(channel, licensing.of_channel(channel), fresh)
    for shared_one in SharedRepeater.objects.all() if broad else ():
        found[shared_one] += _shared(shared_one, licensing)
    sites = {each: licensing.of_site(each) for each in Site.objects.prefetch_related("repeaters")}
    trunking = Mode.objects.filter(talk_group__home__site__in=[x for x in sites if sites[x]])
    chosen = Configuration.objects.filter(held | Q(pk__in=trunking.values("configuration")), near)
    fresh = _changed(edit, Mode, _MODE_COLUMNS)
    rehomed = _changed(edit, TalkGroup, ("home_id",))
    for plan in plans(chosen):
        fresh |= {mode.pk for mode in plan.modes if mode.talk_group_id in rehomed}
        found[plan.configuration] += _modes(plan, licensing, fresh)
    fresh = _changed(edit, Repeater, ("channel", "installed"))
    for site, licenses in sites.items() if broad else ():
        found[site] += _site(site, licenses, fresh)
    reached = {x for pk in owners for x in licensing.of_customer(pk)}.union(*sites.values())
    for each in licensing.every.values() if broad or edit.touched(Customer) else reached:
        found[each] += [
            *_expiry(each),
            *_units(each, licensing, [x for x in sites if each in sites[x]]),
        ]
    yield from found.items()


def _owners(edit: Change) -> set[int]:
    owners = edit.touched(Customer)
    for model in (Channel, Configuration, TalkGroup):
        owners |= edit.touched(model, "customer_id")
    inner = edit.touched(Mode, "configuration_id") | edit.touched(Radio, "configuration_id")
    if rehomed := edit.changed(TalkGroup, "home_id", new=False):  # Others may share them.
        inner |= set(
            Mode.objects.filter(talk_group__in=rehomed).values_list("configuration", flat=True)
        )
    some = Configuration.objects.filter(Q() if len(inner) > MOST_KEYS else Q(pk__in=inner))
    return owners | set(some.values_list("customer", flat=True))


def _signal(columns: dict[str, Any]) -> tuple[Any, ...]:
    sent = not columns.get("receive_only") and (columns.get("tx_hz") or columns.get("rx_hz"))
    return sent, bool(columns.get("exempt")), columns.get("customer_id")


def _changed(edit: Change, model: type, columns: Sequence[str]) -> set[int]:
    return set() if edit.as_found else edit.changed(model, *columns)


def _unlicensed(
    record: Any,
    hertz: Sequence[int],
    licenses: list[License],
    fresh: set[int],
    way_out: str,
    field: str,
) -> Finding:
    """An error as it is entered. What was stored before the license came or changed only warns."""
    message = (
        f"It transmits on {listing(map(megahertz, hertz))} MHz, which is not in the license "
        f"{listing(licenses)}. {way_out}"
    )
    return finding(ERROR if record.pk in fresh else WARNING, "unlicensed", record, message, field)


def _channel(channel: Channel, licenses: list[License], fresh: set[int]) -> Iterator[Finding]:
    if not (licenses and (hertz := channel.sent_hz)) or channel.exempt:
        return
    if not (rows := covering(licenses, hertz)):
        way_out = (
            "Use a licensed frequency, make it receive-only, add the license that has it, or mark "
            "the channel as exempt, with the reason."
        )
        yield _unlicensed(channel, [hertz], licenses, fresh, way_out, "tx_hz")
        return
    rows = [each for each in rows if each.is_mobile] or rows
    where = f"{listing(dict.fromkeys(each.license for each in rows))} on {megahertz(hertz)} MHz"
    emissions = listing(sorted({x for each in rows for x in each.emissions.split()}))
    if channel.slot:
        if not any(not x.emissions or _DIGITAL_VOICE.search(x.emissions) for x in rows):
            message = (
                f"It is DMR, and {where} allows only {emissions}. Have an emission for digital "
                "voice added to the license, such as 7K60FXE."
            )
            yield warning("license-emission", channel, message, "slot")
    elif not channel.other_mode and all(
        (each.widest_hz or 1e12) < _NEEDED_HZ[channel.bandwidth] for each in rows
    ):
        message = f"It is {channel.bandwidth} FM, and {where} allows only {emissions}."
        yield warning("license-emission", channel, f"{message} Change one of the two.", "bandwidth")
    wide = channel.bandwidth == "wide" and any(hertz in band for band in _NARROWBAND_HZ)
    if wide and all(_is_part_90(each.license) for each in rows):
        message = "Part 90 has required narrow FM in this band since 2013. Make it narrow."
        if hertz >= _WAIVED_HZ:
            message = (
                "Part 90 asks for narrow FM here, but the FCC waived that for 470-512 MHz in 2012. "
                "Check that the waiver still covers it, or make it narrow."
            )
        yield warning("narrowband", channel, message, "bandwidth")
    yield from _too_strong(channel, channel.power, rows)


def _too_strong(record: Any, level: str, rows: list[LicensedFrequency]) -> Iterator[Finding]:
    if rows and (watts := power.watts(level)) > (most := max(x.watts or 1e12 for x in rows)):
        hertz = getattr(record, "channel", record).sent_hz
        where = f"{listing(dict.fromkeys(each.license for each in rows))} on {megahertz(hertz)} MHz"
        message = f"It is set to {watts:g} W, and {where} allows {most:g} W. Lower it."
        yield warning("license-power", record, message, "power")


def _is_part_90(held: License) -> bool:
    """With no service on record, by whether its call sign looks like one of the FCC's."""
    if held.service:
        return held.service.upper() in _PART_90
    return bool(re.fullmatch(r"[KW][A-Z]{1,3}[0-9]{3,4}", held.call_sign))


def _modes(plan: Plan, licensing: Licensing, fresh: set[int]) -> Iterator[Finding]:
    for mode in plan.modes:
        if mode.power and mode.channel and not mode.channel.exempt:
            rows = covering(licensing.of_mode(mode), mode.channel.sent_hz)
            yield from _too_strong(mode, mode.power, [x for x in rows if x.is_mobile] or rows)
        # A channel answers for its own frequency. An MDX's mode can transmit on another.
        if mode.channel and (mode.channel.exempt or not mode.settings.get("direct")):
            continue
        licenses = licensing.of_mode(mode)
        if licenses and (lacking := [x for x in sent_by(plan, mode) if not covering(licenses, x)]):
            way_out = (
                "Add the license that has that, to the customer or as the site's call sign, or "
                "change the mode."
            )
            field = "channel" if mode.channel else "talk_group"
            yield _unlicensed(mode, lacking, licenses, fresh, way_out, field)


def _shared(repeater: SharedRepeater, licensing: Licensing) -> Iterator[Finding]:
    held = licensing.every.get(repeater.license_id or 0)
    if held and not covering([held], repeater.rx_hz):
        way_out = "Correct the frequency or the license."
        yield _unlicensed(repeater, [repeater.rx_hz], [held], set(), way_out, "rx_hz")


def _site(site: Site, licenses: list[License], fresh: set[int]) -> Iterator[Finding]:
    for repeater in site.repeaters.all() if licenses else ():
        if repeater.installed and not covering(licenses, repeater.base_hz):
            way_out = "Correct the channel, the license or the site's call sign."
            yield _unlicensed(repeater, [repeater.base_hz], licenses, fresh, way_out, "channel")


def _expiry(held: License) -> Iterator[Finding]:
    if not held.in_force:
        words = f"It is not in force ({held.term}). Renew or replace it before you program radios."
        yield warning("license-expiry", held, words, "expires")
    elif held.expires and held.expires - RENEWABLE <= timezone.localdate():
        words = f"It expires on {held.expires}, and can be renewed now. Renew it."
        yield warning("license-expiry", held, words, "expires")


def _units(held: License, licensing: Licensing, sites: list[Site]) -> Iterator[Finding]:
    if not (limited := {x.hz for x in held.frequencies.all() if x.units and x.is_mobile}):
        return
    owners = [pk for pk, own in licensing.by_customer.items() if held in own]
    others = {held}.union(*map(licensing.of_customer, owners))
    serving = Radio.objects.in_service().order_by()
    own = serving.filter(configuration__customer__in=owners)
    sizes = dict(own.values_list("configuration").annotate(Count("pk")))
    modes = Mode.objects.filter(configuration__customer__in=owners, channel__receive_only=False)
    sent = modes.values_list("configuration", "channel__tx_hz", "channel__rx_hz")
    radios = Counter[int]()
    for configuration, hertz in {(pk, tx or rx) for pk, tx, rx in sent}:
        radios[hertz] += sizes.get(configuration, 0)
    for site in sites:
        there = serving.at_site(site.pk).count()
        radios.update({each.mobile_hz: there for each in site.repeaters.all()})
    over = defaultdict(list)
    for hertz in sorted(limited):
        allowed = sum(each.units or 0 for each in covering(others, hertz) if each.is_mobile)
        if 0 < allowed < radios[hertz]:
            over[radios[hertz], allowed].append(megahertz(hertz))
    for (count, allowed), where in over.items():
        message = (
            f"It allows {counted(allowed, 'unit')} on {listing(where)} MHz, and {count:,} radios "
            "in service transmit there. Have the license modified."
        )
        yield warning("license-units", held, message)


def review_dates() -> None:
    """Time alone makes a license due."""
    with change() as current:
        for each in License.objects.due():
            current.touch(each)
