"""Takes on 500 images of 25 customers, made from the real ones in FLEETPLUG_SAMPLES."""

import os
import tempfile
from pathlib import Path

from benchmarks.measuring import row, timed
from fleetplug.cli import installation
from tests import shop_folder


def main() -> None:
    with (
        installation.opened(installation.Needs.SCRATCH_DATABASE),
        tempfile.TemporaryDirectory() as folder,
    ):
        from fleet.models import Radio
        from programming.families.chirp import chirp_models
        from programming.moving_in import opening, taking
        from records import folders

        samples = Path(os.environ["FLEETPLUG_SAMPLES"])
        shop_folder.shop(
            chirp_models.required().python, samples, Path(folder), customers=25, each=20
        )

        def as_the_page_does() -> None:
            found = opening.read(folders.on_disk(Path(folder)), "", lambda *_: None)
            for dry_run in (True, False):
                taking.take_on(found, (), dry_run=dry_run, progress=lambda *_: None)

        seconds, count = timed(as_the_page_does), Radio.objects.count()
        what = f"Taking on {count} images of 25 customers, with the preview"
        row(what, f"{seconds:.0f} s", "", "120 s", seconds < 120 and count == 500)


if __name__ == "__main__":
    main()
