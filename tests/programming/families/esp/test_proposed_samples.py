"""From proposed samples to a programmed fleet, on layouts that the learner cannot see."""

import json
import random
import time
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from benchmarks import habits, learning
from fleet import resolve
from fleet.catalog import BUILT_IN
from fleet.models import Configuration, Radio
from fleet.personality import Personality
from fleet.plans import plan_of
from programming.families.esp import layouts
from programming.families.esp.driver import drafting, layoutfile, proposing
from programming.families.esp.driver.learning import Sample
from programming.families.esp.layouts import background
from programming.families.esp.maps.places import Key
from programming.families.esp.models import MODELS
from programming.families.esp.simulators import EspRadio
from programming.images import uploading
from programming.models import Image, Layout
from programming.writing.driver import Unsuitable
from records.findings import Refused
from tests.fleets import Draft
from tests.forms import submit, text_of

MAKER = habits.Maker(1, ["filler", "inverted", "synthesizer", "letters", "systems", "CRC"])
OLD = habits.configuration(random.Random(1))


def fleet():
    draft = Draft()
    draft.configuration.update(model="ESP504", radios=[{"serial": f"R{n}"} for n in range(1, 5)])
    draft.load()
    return resolve.personality(plan_of(Configuration.objects.get()))


def proposed(count):
    """A layout with that many samples, none of them learned from."""
    layout = Layout.objects.create(name="ESP504")
    for number in range(count):
        image = MAKER.program(number % 2, layouts.propose(layout, "ESP504"))
        radio = Radio.objects.get(serial=f"R{1 + number % 2}")
        layouts.add_proposed(layout, uploading.upload(radio, image, "a.bin"))
    return layout


def test_from_proposed_samples_to_a_programmed_fleet_at_another_dealers(
    workshop, api, admin_client
):
    wanted, layout = fleet(), Layout.objects.create(name="ESP504")
    wires = {unit: workshop.cable(EspRadio(MAKER.program(unit, OLD))) for unit in range(1, 5)}
    page, url = f"/admin/layouts/{layout.pk}/", f"/api/v1/layouts/{layout.pk}/"
    assert api.get(f"{url}export/").json()["errors"][0]["rule"] == "unproven"
    for number in range(12):
        held = Personality.from_json(api.post(f"{url}propose/", {"model": "ESP504"}).json())
        assert "Keep this radio off the air" in text_of(admin_client.get(page))
        unit = 1 + number % 2
        wires[unit].device.memory[:] = MAKER.program(unit, held)
        workshop.run(wires[unit], "read", serial=f"R{unit}", accept_changes=True)
        body = {"add": "", "proposed": "on", "image": Image.objects.first().pk}
        admin_client.post(page, body)
        while background.is_learning(layout := Layout.objects.get()):
            time.sleep(0.1)
        if layout.proven:
            break
    assert "Proven: it may write" in text_of(admin_client.get(page))

    layouts.store(
        layout, layouts.samples_of(layout), same := drafting.Draft(layout.text, **layout.report)
    )
    with pytest.raises(Refused, match="edited meanwhile"):
        layouts.store(Layout(pk=layout.pk, name="ESP504", text="older"), [], same)
    file = api.get(f"{url}export/").content
    assert b"R1" not in json.dumps(json.loads(file)["samples"][0] | {"image": ""}).encode()
    layout.delete()
    assert workshop.run(wires[3], serial="R3").state == "refused"

    def send(data):
        body = {"file": SimpleUploadedFile("a.json", data)}
        return api.post("/api/v1/layouts/import/", body, format="multipart")

    for damaged in (file[:-9], b"[]", file.replace(b"crc-16/xmodem", b"crc-16/kermit")):
        assert (send(damaged).status_code, Layout.objects.count()) == (400, 0)
    assert send(file).status_code == 201
    for unit in (3, 4):
        assert workshop.run(wires[unit], serial=f"R{unit}").state == "programmed"
        assert wires[unit].device.memory == MAKER.program(unit, wanted)


def test_slow_learning_goes_on_after_the_page_has_answered(
    transactional_db, admin_client, monkeypatch
):
    fleet()
    page = f"/admin/layouts/{proposed(6).pk}/"
    monkeypatch.setattr(background, "PATIENCE_S", 0)
    submit(admin_client, page, {"learn": ""})
    while background.is_learning(Layout.objects.get()):
        time.sleep(0.1)
    assert "fields placed" in text_of(admin_client.get(page))


@pytest.mark.parametrize("seed", [2, 5, 6, 14])
def test_six_habits_at_once_are_learned(seed):
    assert habits.trial(seed, most=12)[1] == "right"


def test_what_no_sample_showed_is_refused():
    dice, maker = random.Random(2), learning.Maker(2)
    held = [learning.personality(dice) for _ in range(12)]
    given = [Sample(str(n), "", maker.program(0, each), each) for n, each in enumerate(held)]
    layout = layoutfile.parse(drafting.draft(given).toml)
    with pytest.raises(Unsuitable, match=r"No sample .* had a gap"):
        layout.encode(given[0].image, replace(held[0], modes=held[0].modes[1:]))


def test_a_used_radio_keeps_no_id_of_its_last_owner_and_the_rest_is_named(db):
    maker, wanted, samples = learning.Maker(3), fleet(), []
    for n in range(10):
        held = proposing.propose(BUILT_IN["ESP504"], [wanted], [x.personality for x in samples])
        samples.append(Sample(str(n), str(n % 2), maker.program(n % 2, held), held))
    layout = layoutfile.parse(drafting.draft(samples[:-1]).toml)
    drafting.prove(layout, samples[:-1], samples[-1:])
    more = {"priority_1_id": 55, "transmit_inhibit_from": 5, "transmit_inhibit_to": 90}
    old = replace(wanted, modes=tuple(replace(each, **more) for each in wanted.modes))
    assert layout.encode(maker.program(3, old), wanted) == maker.program(3, wanted)
    assert "ringback" in layout.lacks(BUILT_IN["ESP504"])
    assert "modes above 4" in layout.lacks(BUILT_IN["ESP520"])
    assert not any(layoutfile.reference().lacks(each) for each in MODELS)

    own = samples[-1].personality
    lone = Sample(
        "lone", "third", maker.program(7, samples[0].personality), replace(own, time_out_s=90)
    )
    with pytest.raises(Unsuitable, match="does not reproduce lone"):
        drafting.prove(layout, samples[:-1], [samples[-1], lone])
    one, other = Key("mode.receive_id", 1), Key("mode.transmit_id", 1)
    swapped = layout.places | {one: layout.places[other], other: layout.places[one]}
    hiding = replace(layout, places=swapped, changed_by_radio=frozenset(range(layout.size)))
    with pytest.raises(Unsuitable, match="reproduce"):
        drafting.prove(hiding, samples[:-1], samples[-1:])
