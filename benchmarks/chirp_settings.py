"""Changes one setting in each image of CHIRP's own test suite, and has CHIRP alone judge it.

    FLEETPLUG_CHIRP_PYTHON=... python -m benchmarks.chirp_settings CHIRP/tests/images [NAME...]

The setting is drawn from all that Fleetplug offers for the image, seeded with the image's name.
"""

import os
import random
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import chirp_alone
from benchmarks.chirp_images import SILENT, Survey, chosen
from fleet.personality import Personality
from fleet.settings.offers import Offers, Part
from programming.families.chirp import images, process
from programming.writing.driver import DriverError


def other_values(part: Part, now: str) -> list[str]:
    if part.kind in ("flag", "choice"):
        found = [each.rstrip() for each in part.choices or ("True", "False")]
    elif part.kind == "text":
        # One character of what it holds, so that a frequency or a code keeps its form.
        digits = [each for each in "12" if each in part.letters] or list(part.letters.strip()[:2])
        at = max(map(now.rfind, "0123456789"))
        found = [
            now[:at] + each + now[at + 1 :] if at >= 0 else each * max(1, int(part.low))
            for each in digits
        ]
    else:
        number = int if part.kind == "whole" else float
        found = [str(number(each)) for each in (part.high, part.low)]
    return [each for each in found if each != now]


def trial(chirp: process.Chirp, path: Path) -> tuple[str, str]:
    with process.Child(chirp) as child:
        try:
            survey = Survey(chirp, child, path)
        except (DriverError, chirp_alone.NotJudged) as failure:
            return "not opened", str(failure)
        held, dice = survey.opened.settings["values"], random.Random(path.stem)
        options = [
            (key, others)
            for key, offer in Offers(survey.opened.settings["entries"]).items()
            if key in held and not offer.parts[1:]
            if (others := other_values(offer.parts[0], held[key]))
        ]
        if not options:
            return "no settings", ""
        key, others = dice.choice(options)
        wish = Personality("", settings=((key, value := dice.choice(others)),))
        try:
            after = survey.shown(images.configure(child, survey.opened.image, wish))
        except DriverError as refusal:
            return "refused", f"{key} = {value}: {refusal}"
    found = chirp_alone.differences(survey.before, after)
    meant = f"/{key.rstrip(chr(39))}: ", f" became {[value]}"
    if len(found) == 1 and meant[0] in found[0] and found[0].endswith(meant[1]):
        return "exact", key
    return SILENT, f"{key} = {value}: {found[:4]}"


def main(folder: str, *names: str) -> int:
    chirp = process.find(os.environ.get("FLEETPLUG_CHIRP_PYTHON", ""), 300)
    assert chirp, "CHIRP was not found."
    paths, tally = list(chosen(folder, names)), Counter[str]()
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        verdicts = pool.map(lambda path: trial(chirp, path), paths)
        for path, (result, why) in zip(paths, verdicts, strict=True):
            tally[result] += 1
            print(path.stem, result, ascii(why), sep="\t", flush=True)
    print(", ".join(f"{n} {result}" for result, n in tally.most_common()))
    return SILENT in tally


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
