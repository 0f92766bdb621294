"""Images of a shop's radios, made by CHIRP alone from real ones."""

import json
import subprocess

MODELS = {"Baofeng BF-888": "h777", "Baofeng UV-5R": "uv5r"}

_MAKE = """
import builtins, importlib, json, os, shutil, sys
made = {}
builtins._ = str
from chirp import chirp_common, directory, memmap
for path, driver, image, channels in json.load(sys.stdin):
    if (driver, str(channels)) in made:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        shutil.copy(made[driver, str(channels)], path)
        continue
    made[driver, str(channels)] = path
    importlib.import_module("chirp.drivers." + driver)
    rig = directory.get_radio_by_image(image)
    features = rig.get_features()
    for number in range(features.memory_bounds[0], features.memory_bounds[1] + 1):
        rig.erase_memory(number)
    for number, (name, hertz, tone, high) in enumerate(channels, 1):
        memory = chirp_common.Memory()
        memory.number, memory.freq, memory.name, memory.mode = number, hertz, name, "NFM"
        memory.tmode, memory.ctone = "TSQL", tone
        memory.power = sorted(features.valid_power_levels)[-1 if high else 0]
        rig.set_memory(memory)
    os.makedirs(os.path.dirname(path), exist_ok=True)
    rig.save_mmap(path)
"""


def channels(customer, tone=100.0, high=True, names=("GATE", "YARD", "SHOP")):
    tones = (100.0, 100.0, tone)
    return [
        (names[n], 461_000_000 + customer * 100_000 + n * 12_500, tones[n], high) for n in range(3)
    ]


def make(python, samples, radios):
    """Each radio is its file's path, its model, and its channels."""
    jobs = [
        (str(path), MODELS[model], str(samples / "images" / f"{model.replace(' ', '_')}.img"), own)
        for path, model, own in radios
    ]
    subprocess.run([python, "-c", _MAKE], input=json.dumps(jobs), text=True, check=True)


def shop(python, samples, folder, customers, each=10):
    """Of each customer's, six in ten are UV-5Rs. The last of those has another tone."""
    mobiles = each * 6 // 10
    make(
        python,
        samples,
        [
            (
                folder / f"Customer {customer}" / f"C{customer}R{n:02}.img",
                "Baofeng UV-5R" if n < mobiles else "Baofeng BF-888",
                channels(customer, 151.4 if n == mobiles - 1 else 100.0),
            )
            for customer in range(1, customers + 1)
            for n in range(each)
        ],
    )
