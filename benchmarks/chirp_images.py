"""Edits each image of CHIRP's own test suite in three ways, and has CHIRP alone judge the results.

FLEETPLUG_CHIRP_PYTHON=... python -m benchmarks.chirp_images CHIRP/tests/images [NAME...]
"""

import os
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks import chirp_alone
from fleet.personality import AnalogMode, Personality
from fleetplug.cli import installation
from programming.families.chirp import images, process
from programming.writing.driver import DriverError
from records.findings import Refused

TRIALS = ("back", "tone", "three")
SILENT = "SILENTLY DIFFERENT"
# The first of these that the radio's bands hold, in MHz.
_PLACES = (146, 446, 156, 464, 410, 224, 52, 29, 42, 72, 927, 1290)
Verdict = tuple[str, str]


def three_channels(facts: Any) -> tuple[AnalogMode, ...]:
    """Simplex, a repeater with CTCSS, and DCS: each as far as the driver says that it has them."""
    fitting = (
        mhz * 10**6
        for mhz in _PLACES
        if any(low <= mhz * 1e6 and mhz * 1e6 + 7e5 < high for low, high in facts["bands"])
    )
    base, first = next(fitting, 146_000_000), facts["first"]
    ctcss = "146.2" if "TSQL" in facts["tones"] else ""
    dcs = "D023N" if "DTCS" in facts["tones"] else ""
    rows = [(0, 0, ""), (25_000, 600_000, ctcss), (50_000, 0, dcs)]
    return tuple(
        AnalogMode(
            number=first + n,
            name=f"CH{n}",
            rx_hz=base + step,
            tx_hz=base + step + shift,
            rx_tone=tone,
            tx_tone=tone,
            wide="NFM" not in facts["modes"],
            high_power=n == 1,
            scan=n != 2,
        )
        for n, (step, shift, tone) in enumerate(rows)
    )


def take_on(path: Path) -> Any:
    """The configuration that `adopt` makes of it, for a customer of its own."""
    from fleet.models import Customer
    from programming import adoption

    (customer := Customer(name=path.stem)).save()
    return adoption.from_file(customer, path.read_bytes(), path.name).configuration


def other_tone(tone: str) -> str:
    return "131.8" if tone == "123.0" else "123.0"


def only_the_tone(before: Any, after: Any, place: str, tone: str) -> list[str]:
    """What differs, apart from that channel's tone, which has to be this one in both directions."""
    hz, sent, *_, mode = before["channels"][place]["signal"]
    sent_tone = tone if sent else after["channels"][place]["signal"][2]  # Which is never sent.
    channel = before["channels"][place] | {"signal": [hz, sent, sent_tone, tone, mode]}
    return chirp_alone.differences(
        before | {"channels": before["channels"] | {place: channel}}, after
    )


class Survey:
    def __init__(self, chirp: process.Chirp, child: process.Child, path: Path) -> None:
        self.chirp, self.child, self.path = chirp, child, path
        self.opened = images.identify(child, path.read_bytes())
        self.before = self.shown(self.opened.image)
        self.taken = Personality("")

    def shown(self, image: bytes) -> Any:
        header = self.opened.header
        module = header["driver"].partition(":")[0]
        return chirp_alone.show(self.chirp.python, module, images.as_file(image, header))[0]

    def built(self, personality: Personality) -> bytes:
        return images.encode(self.child, self.opened.image, personality)

    def back(self) -> Verdict:
        from fleet import resolve
        from fleet.plans import plan_of

        self.taken = resolve.personality(plan_of(take_on(self.path)))
        stored = self.path.read_bytes().partition(chirp_alone.MARK)[0]
        if self.built(self.taken) != stored:
            return SILENT, "bytes changed"
        return "unchanged", f"{len(self.taken.channels)} of {len(self.before['channels'])} recorded"

    def tone(self) -> Verdict:
        if not self.taken.channels:
            return "refused", "it has no channel with a record"
        mode = min(self.taken.channels, key=lambda each: not each.tx_hz)
        tone = other_tone(mode.rx_tone)
        new = replace(mode, rx_tone=tone, tx_tone=tone if mode.tx_hz else "")
        channels = tuple(new if each is mode else each for each in self.taken.channels)
        after = self.shown(self.built(replace(self.taken, channels=channels)))
        wrong = only_the_tone(self.before, after, f"{mode.zone or 1}:{mode.number}", tone)
        return (SILENT, "; ".join(wrong[:5])) if wrong else ("exact", "")

    def three(self) -> Verdict:
        wanted = three_channels(self.before)
        after = self.shown(self.built(Personality("", channels=wanted)))["channels"]
        held = {place: each["signal"] for place, each in after.items() if place.startswith("1:")}
        expected = {
            f"1:{m.number}": [m.rx_hz, m.tx_hz, m.tx_tone, m.rx_tone, "FM" if m.wide else "NFM"]
            for m in wanted
        }
        return ("exact", "") if held == expected else (SILENT, str(held)[:300])


def _verdict(trial: Callable[[], Verdict]) -> Verdict:
    try:
        return trial()
    except (DriverError, Refused) as refusal:
        return "refused", " ".join(str(refusal).split())
    except chirp_alone.NotJudged as failure:
        return "not judged", str(failure)


def survey(chirp: process.Chirp, path: Path) -> tuple[str, list[Verdict]]:
    """CHIRP's name for the driver, and a verdict for each trial."""
    with process.Child(chirp) as child:
        try:
            found = Survey(chirp, child, path)
        except (DriverError, chirp_alone.NotJudged) as failure:
            return "", [("not opened", str(failure))] * len(TRIALS)
        return found.opened.header["driver"], [_verdict(getattr(found, t)) for t in TRIALS]


def chosen(folder: str, names: tuple[str, ...]) -> Iterator[Path]:
    paths = sorted(Path(folder).glob("*.img"))
    return (each for each in paths if not names or any(name in each.name for name in names))


def main(folder: str, *names: str) -> int:
    with installation.opened(installation.Needs.SCRATCH_DATABASE):
        from programming.families.chirp import chirp_models

        chirp_models.refresh()
        chirp, paths = replace(chirp_models.required(), timeout_s=300), list(chosen(folder, names))
        tallies = {trial: Counter[str]() for trial in TRIALS}
        with ThreadPoolExecutor(os.cpu_count()) as pool:
            surveys = pool.map(lambda path: survey(chirp, path), paths)
            for path, (driver, verdicts) in zip(paths, surveys, strict=True):
                for trial, (result, why) in zip(TRIALS, verdicts, strict=True):
                    tallies[trial][result] += 1
                    print(path.stem, driver, trial, result, why, sep="\t", flush=True)
    for trial, tally in tallies.items():
        print(f"{trial}:", ", ".join(f"{n} {result}" for result, n in tally.most_common()))
    return any(SILENT in tally for tally in tallies.values())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
