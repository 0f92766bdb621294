"""A folder of images, taken on at once."""

import shutil

import pytest

from fleet.models import Channel, ChannelPlan, Configuration, Customer, Mode, Radio
from programming.families.chirp import images
from programming.models import Image
from tests import shop_folder
from tests.dmr import wanted
from tests.fleets import status

pytestmark = pytest.mark.samples


@pytest.fixture
def folder(transactional_db, chirp, samples, tmp_path):
    shop_folder.shop(chirp.python, samples, tmp_path / "shop", customers=1)
    return tmp_path / "shop"


def bytes_to_write(chirp, serial):
    image = Image.objects.get(radio__serial=serial)
    with images.opening(chirp, image.header) as child:
        return images.encode(child, image.data, wanted(serial)) != image.data


def test_radios_share_channels_and_a_plan_and_stay_current(cli, folder, chirp, samples):
    own = folder / "Customer 1"
    renamed = shop_folder.channels(1, high=False, names=("ONE", "TWO", "THREE"))
    shop_folder.make(chirp.python, samples, [(own / "LOW.img", "Baofeng UV-5R", renamed)])
    (own / "notes.txt").write_text("Call first")
    (own / "junk.img").write_bytes(b"no image")
    preview = cli("adopt", folder, "--dry-run")
    assert "5 Baofeng UV-5R radios are alike" in preview.out
    assert "channel 3: receive tone is 151.4, not 100.0" in preview.out
    assert ("Skipped Customer 1/junk.img" in preview.out, Customer.objects.count()) == (True, 0)

    assert cli("adopt", folder).out.endswith("11 radios taken on.\n")
    assert (Channel.objects.count(), Configuration.objects.count()) == (4, 4)
    assert ChannelPlan.objects.get().configurations.count() == 2
    assert Mode.objects.exclude(power="").values_list("name", "power").first() == ("ONE", "low")
    assert {status(each.serial) for each in Radio.objects.all()} == {"current"}
    assert not any(bytes_to_write(chirp, each) for each in ("C1R00", "C1R05", "C1R09", "LOW"))
    zipped = shutil.make_archive(folder.parent / "again", "zip", folder.parent, "shop")
    assert (cli("adopt", zipped).out[-19:], Image.objects.count()) == ("0 radios taken on.\n", 11)


def test_an_odd_radio_can_follow_the_others_and_is_then_out_of_date(cli, folder, api):
    Customer(name="Mill").save()
    assert "in no customer's folder" in cli("adopt", folder / "Customer 1").out
    cli("adopt", folder / "Customer 1", "--customer", "Mill", "--follow")
    (odd,) = api.get("/api/v1/radios/?status=out-of-date").data["results"]
    tones = [f"mode 3: {x} tone changed from 151.4 to 100.0" for x in ("receive", "transmit")]
    assert (odd["serial"], odd["reasons"], Channel.objects.count()) == ("C1R05", tones, 3)


def test_one_unreadable_memory_is_named_and_can_be_programmed_over(cli, folder, chirp):
    path = folder / "Customer 1/C1R09.img"
    data = bytearray(path.read_bytes())
    data[0x28:0x2A] = b"\xab\x0c"  # The second memory's tone.
    path.write_bytes(data)
    assert "Channel 2 gets no record" in cli("adopt", folder).out
    own = Radio.objects.get(serial="C1R09").assigned
    assert (own.keep, own.modes.count(), bytes_to_write(chirp, "C1R09")) == ("2", 2, False)
    Mode(configuration=own, number=2, channel=Channel.objects.get(name="YARD")).save()
    assert bytes_to_write(chirp, "C1R09")
