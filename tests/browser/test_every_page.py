"""Our own pages, on a phone and in the dark."""

from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe

from fleet.fleetfile.load import load
from fleet.models import (
    Channel,
    ChannelPlan,
    Configuration,
    DmrGroup,
    License,
    Radio,
    SharedRepeater,
    TalkGroup,
)
from programming.families.esp import layouts
from programming.families.esp.driver import layoutfile
from programming.models import Bench, Layout, Port, Task
from programming.running import jobs
from programming.running.states import Action
from sites.models import Site
from tests.browser.steps import picture
from tests.fleets import EXAMPLE

REFERENCE = Path(layoutfile.__file__).with_name("reference.toml")
PLAIN = ["", "bench/", "benches/", "exchange/", "adopt/", "program/", "models/", "find/?q=4"]
PLAIN += ["radios/add/", "configurations/new/", "planning/ids/", "planning/who-hears/"]
PLAIN += ["exchange/?kind=channels", "records/revision/"]


def addresses():
    for name in ("manual-fleets", "school-buses", "school-license", "other-equipment", "hotel"):
        load((EXAMPLE.parent / f"{name}.yaml").read_bytes(), name)
    Port(bench=Bench.here(), name="Cable 1", url="COM1").save()
    radio = Radio.objects.filter(configuration__model="ESP520").first()
    job = jobs.start(Action.PROGRAM, [Task(radio=radio)])
    buses = Configuration.objects.filter(model__startswith="Kenwood").first()
    (plan := ChannelPlan(customer=buses.customer, name="Main")).save()
    plan.set_channels([(each, False) for each in buses.customer.channels.all()])
    records = [radio, radio.configuration, buses, buses.customer, plan, job]
    records += [License.objects.get(), Channel.objects.first(), TalkGroup.objects.first()]
    records += [SharedRepeater.objects.get(color_code=3), DmrGroup.objects.first()]
    yield from (each.get_absolute_url() for each in records)
    more = [f"jobs/{job.pk}/report/", f"customers/{buses.customer_id}/channels/"]
    more += [f"configurations/{buses.pk}/card/", f"radios/labels/?pk={radio.pk}"]
    more += [f"planning/ids/{Site.objects.first().pk}/", f"worksheets/?radio={signed_by_hand()}"]
    more += [f"configurations/{buses.pk}/{each}/" for each in ("settings", "own-values", "radios")]
    more += [f"planning/sites/{Site.objects.first().pk}/{x}" for x in ("", "grow/", "repeaters/")]
    held = f"customers/{buses.customer_id}/licenses/{License.objects.get().pk}/channels/"
    more += [held, f"customers/{buses.customer_id}/frequencies/", "licenses/import/"]
    layout = Layout.objects.create(name="ESP504", text=REFERENCE.read_text())
    layouts.propose(layout, "ESP504")
    more += [f"layouts/{layout.pk}/"]
    yield from (f"/admin/{each}" for each in PLAIN + more)


def signed_by_hand():
    return Radio.objects.filter(configuration__model="Ericsson MDX").first().pk


@pytest.mark.parametrize(("width", "scheme"), [(400, "dark"), (1280, "light")])
def test_pages_fit_and_axe_finds_nothing_serious(browser, width, scheme):
    browser.set_viewport_size({"width": width, "height": 900})
    browser.emulate_media(color_scheme=scheme, reduced_motion="reduce")
    found = []
    for at, address in enumerate(list(addresses())):
        assert browser.goto(address).status == 200, address
        picture(browser, f"page-{scheme}-{at}")
        if browser.evaluate("document.documentElement.scrollWidth") > width:
            found.append((address, "too wide"))
        found += (
            (address, each["id"], each["nodes"][0]["html"][:150])
            for each in Axe().run(browser).response["violations"]
            if each["impact"] in ("serious", "critical")
        )
    assert not found, "\n".join(map(str, found))
