import pytest

from fleet.models import Channel, Customer, Radio
from records.models import Revision, StoredFinding
from tests.forms import submit, text_of, values_of


@pytest.fixture
def clash(db):
    """Two customers with one tone, on both frequencies of a repeater."""
    for name in ("Hotel", "Towing"):
        (customer := Customer(name=name)).save()
        tones = {"rx_tone": "146.2", "tx_tone": "146.2"}
        own = Channel(customer=customer, name="Main", rx_hz=461_200_000, tx_hz=466_200_000, **tones)
        own.save()
    return own


def accept_url():
    return f"/admin/findings/{StoredFinding.objects.each_once().get().pk}/accept/"


def warnings_on(client, address):
    return text_of(client.get(address)).count("Accept it with a reason")


def test_a_clash_is_one_finding_and_each_customer_sees_it(clash, admin_client, api):
    pages = ["/admin/", "/admin/records/storedfinding/"]
    pages += [each.get_absolute_url() for each in Customer.objects.all()]
    assert [warnings_on(admin_client, each) for each in pages] == [1, 1, 1, 1]
    assert api.get("/api/v1/findings/").json()["count"] == 1


def test_an_accepted_clash_leaves_the_dashboard_until_it_changes(clash, admin_client):
    submit(admin_client, accept_url(), {"reason": "They are <80> km apart."})
    assert Revision.objects.first().words[0].endswith("(empty) → They are <80> km apart.")
    clash.power = "high"
    clash.save()
    assert warnings_on(admin_client, "/admin/") == 0
    assert b"They are &lt;80&gt; km" in admin_client.get(clash.get_absolute_url()).content
    for channel in Channel.objects.all():
        channel.rx_tone = channel.tx_tone = "203.5"
        channel.save()
    assert warnings_on(admin_client, "/admin/") == 1


def test_a_second_tab_does_not_replace_a_reason_unseen(clash, admin_client):
    opened = admin_client.get(address := accept_url())
    assert "required" in text_of(submit(admin_client, address, {"reason": " "}))
    submit(admin_client, address, {"reason": "Agreed"})
    assert "Agreed" in text_of(submit(admin_client, address, {"reason": "Far"}, opened))
    assert set(StoredFinding.objects.values_list("accepted", flat=True)) == {"Agreed"}
    admin_client.post(address, values_of(admin_client.get(address)) | {"reopen": ""})
    assert warnings_on(admin_client, "/admin/") == 1


def test_the_most_urgent_customer_comes_first_and_an_archived_one_not_at_all(example, admin_client):
    last = Radio.objects.order_by("configuration__customer").last()
    Radio.objects.filter(pk=last.pk).update(interrupted=True)
    (gone := Customer.objects.order_by("pk").first()).archived = True
    gone.save()
    work = admin_client.get("/admin/").context["work"].customers
    assert (work[0].customer, work[0].outdated) == (last.configuration.customer, 1)
    assert {each.customer for each in work} == set(Customer.objects.filter(archived=False))
