"""What a configuration's modes may choose from."""

from fleet.models import Channel, TalkGroup


def offers(customer: int | None, coverage_area: int | None) -> dict[str, list[tuple[int, str]]]:
    groups = TalkGroup.objects.filter(
        customer=customer or 0, home__site__coverage_areas=coverage_area or 0
    ).select_related("home__site")
    channels = Channel.objects.filter(customer=customer or 0)
    return {
        "talk_groups": [(group.pk, f"{group} ({group.address})") for group in groups],
        "channels": [(channel.pk, f"{channel} ({channel.summary})") for channel in channels],
    }
