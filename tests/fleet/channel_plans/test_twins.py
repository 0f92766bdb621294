import re

from fleet.models import Channel, ChannelPlan, Configuration, Customer, Radio
from tests.fleets import put
from tests.hotel import list_models


def test_near_twins_are_merged_with_no_radio_changed(admin_client):
    list_models()
    names = {"Gate": 464.5, "Gate (2)": 464.5, "GT": 464.5, "Gate too": 464.5, "Yard": 464.55}
    channels = [{"name": name, "rx_mhz": mhz} for name, mhz in names.items()]
    channels[2]["power"] = "high"
    held = {
        "A": [{"channel": "Gate"}, {"channel": "Yard"}],
        "B": [{"channel": "Gate (2)", "name": "Gate"}, {"channel": "Yard"}],
        "C": [{"channel": "GT"}, {"channel": "Gate too"}],
    }
    configurations = [
        {"name": name, "model": "Acme Flat", "radios": [{"serial": name}]}
        | {"modes": [mode | {"number": n} for n, mode in enumerate(modes, 1)]}
        for name, modes in held.items()
    ]
    put(
        {
            "format": 1,
            "customers": [{"name": "M", "channels": channels, "configurations": configurations}],
        }
    )
    digests = dict(Radio.objects.values_list("serial", "configuration__digest"))
    customer = Customer.objects.get()
    assert b"See what can be merged" in admin_client.get(customer.get_absolute_url()).content
    address = f"/admin/customers/{customer.pk}/twins/"
    shown = re.search(r'name="shown" value="(\w+)"', admin_client.get(address).content.decode())[1]
    assert b"records changed" in admin_client.post(address, {"shown": "other"}).content
    assert Channel.objects.count() == 5
    admin_client.post(address, {"shown": shown})
    assert dict(Radio.objects.values_list("serial", "configuration__digest")) == digests
    assert [x.objects.count() for x in (Channel, Configuration, ChannelPlan)] == [3, 2, 1]
    assert b"See what can be merged" not in admin_client.get(customer.get_absolute_url()).content
