"""Which talk groups and configurations a change reaches, and what it does to their radios."""

from django.db import connection
from django.db.models import Count, F, Q, QuerySet

from fleet import resolve
from fleet.families import without_named_settings
from fleet.models import (
    Channel,
    ChannelPlan,
    Configuration,
    Customer,
    Firmware,
    Mode,
    Radio,
    Reservation,
    TalkGroup,
)
from fleet.models.modes import TALK_GROUP_ROLES
from fleet.plans import plans
from fleet.rules import check_configuration
from fleet.rules.equipment import review_radios
from fleet.settings import own_values
from records.changes import MOST_KEYS, Change, Review
from records.findings import ERROR
from records.models import StoredFinding
from sites.models import CoverageArea, Repeater, Site


def review(change: Change) -> Review:
    _, configurations = reached(change)
    parts = Firmware.objects.select_related("radio", "repeater__site")
    radios = change.touched(Radio)
    if not change.everything and len(radios) <= MOST_KEYS:
        parts = parts.filter(Q(pk__in=change.touched(Firmware)) | Q(radio__in=radios))
    for part in parts:
        yield part, [] if part.radio and part.radio.deleted_at else part.findings()

    if (
        change.everything
        or any(change.any_with(each, "settings") for each in (Radio, Configuration))
        or change.changed(Configuration, "model", new=False)
        or change.changed(Radio, "configuration_id", new=False)
    ):
        faulted = StoredFinding.objects.filter(kind="fleet.radio").values("record_id")
        own = Radio.objects.filter(~Q(settings={}) | Q(pk__in=faulted))
        own = own.filter(
            Q(configuration=None) | Q(configuration__model__in=without_named_settings())
        )
        yield from review_radios(list(own.select_related("configuration")))

    digests = {}
    for plan in plans(configurations):
        findings = list(check_configuration(plan))
        yield plan.configuration, findings
        if not any(each.severity == ERROR for each in findings):
            digest = resolve.personality(plan).digest
            if digest != plan.configuration.digest:
                digests[plan.configuration.pk] = digest
    if digests:
        serving = Radio.objects.in_service()
        current = serving.filter(written_digest=F("configuration__digest"), interrupted=False)
        rows = (
            current.exclude(written_digest="")
            .filter(configuration__in=configurations.values("pk"))
            .order_by()
        )
        counts = rows.values_list("configuration", "configuration__customer__name")
        for pk, customer, radios in counts.annotate(Count("pk")):
            if pk in digests:
                change.outdated[customer] += radios
        altered = Radio.objects.filter(configuration__in=digests)
        change.altered = altered.values_list("configuration__customer__name", "serial")
        with connection.cursor() as cursor:  # bulk_update spends seconds on building its query.
            update = f"UPDATE {Configuration._meta.db_table} SET digest = %s WHERE id = %s"
            cursor.executemany(update, [(digest, pk) for pk, digest in digests.items()])
    yield from own_values.review(change, counted=digests)


def reached(change: Change) -> tuple[QuerySet[TalkGroup], QuerySet[Configuration]]:
    sites = change.touched(Site) | change.touched(Repeater, "site_id")
    if kept := change.touched(Reservation, "home_id"):
        sites |= set(Repeater.objects.filter(pk__in=kept).values_list("site", flat=True))
    areas, customers = change.touched(CoverageArea), change.touched(Customer)
    edited_groups = change.touched(TalkGroup)
    edited = change.touched(Configuration) | change.touched(Mode, "configuration_id")
    if followed := change.touched(ChannelPlan):
        edited |= set(
            Configuration.objects.filter(channel_plan__in=followed).values_list("pk", flat=True)
        )
    channels = change.touched(Channel)
    keys = sum(map(len, (sites, areas, customers, edited_groups, edited, channels)))
    if change.everything or keys > MOST_KEYS:
        return TalkGroup.objects.all(), Configuration.objects.all()
    if not keys:
        return TalkGroup.objects.none(), Configuration.objects.none()

    groups = TalkGroup.objects.filter(
        Q(pk__in=edited_groups) | Q(home__site__in=sites) | Q(customer__in=customers)
    )
    # A block covers every talk group on its home, whoever holds it.
    homes = Q(talk_group__home__in=change.touched(TalkGroup, "home_id"))
    homes |= Q(talk_group__home__in=groups.values("home"))
    blocks = Q(block_from__isnull=False) | Q(transmit_inhibit_from__isnull=False)
    modes = blocks & homes | Q(channel__in=channels)
    for role in TALK_GROUP_ROLES:
        modes |= Q(**{f"{role}__in": groups.values("pk")})
    return groups, Configuration.objects.filter(
        Q(pk__in=edited)
        | Q(coverage_area__in=areas)
        | Q(customer__in=customers)
        | Q(pk__in=Mode.objects.filter(modes).values("configuration"))
    )
