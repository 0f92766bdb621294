"""Nobody is offered a link that their role may not follow."""

import html
import re
from collections import Counter
from urllib.parse import urljoin, urlsplit

import pytest

from fleet.models import Channel, Customer, Radio
from staff.models import User
from tests.browser.test_every_page import addresses

OF_A_KIND = 1


def kind_of(address):
    parts = urlsplit(address)
    return re.sub(r"[0-9]+", "N", parts.path), tuple(re.findall(r"(\w+)=", parts.query))[:1]


def crawl(client, starts):
    """Each address that is refused, with the page that links to it."""
    due, seen, refused = [(each, None) for each in starts], Counter(), []
    while due:
        address, origin = due.pop()
        answer = client.get(address, follow=True)
        assert answer.status_code < 500, address
        if answer.status_code == 403 and origin:
            refused.append((origin, address))
        if answer.status_code != 200 or "html" not in answer["Content-Type"]:
            continue
        for target in re.findall(r'<a [^>]*href="([/?][^"]*)"', answer.text):
            target = urljoin(answer.request["PATH_INFO"], html.unescape(target))
            seen[kind_of(target)] += 1
            if seen[kind_of(target)] <= OF_A_KIND and "logout" not in target:
                due.append((target, address))
    assert len(seen) > 20
    return refused


@pytest.mark.parametrize(
    ("role", "furnished"), [("viewer", True), ("viewer", False), ("technician", True)]
)
def test_no_link_ends_in_403(db, client, role, furnished):
    starts = list(addresses()) if furnished else ["/admin/"]
    if furnished:
        (other := Customer(name="Other", archived=True)).save()
        heard = Channel.objects.exclude(rx_tone="").first()
        Channel(customer=other, name="Same", rx_hz=heard.rx_hz, rx_tone=heard.rx_tone).save()
        (spare := Radio(serial="SPARE", state="spare")).save()
        starts += [other.get_absolute_url(), spare.get_absolute_url()]
    client.force_login(User.objects.create(username=role, role=role))
    refused = crawl(client, starts)
    assert not refused, "\n".join(map(str, refused))
