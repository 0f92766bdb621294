"""CHIRP alone, as the judge of Fleetplug's work. It runs in CHIRP's Python, with none of our code.

chirp_judge.py show MODULE FILE...    prints all that CHIRP shows of each image
chirp_judge.py groups MODULE FILE...  prints each image's zones or banks, with their channels
chirp_judge.py seal MODULE FILE       gives a Yaesu's image the checksums that a radio would
chirp_judge.py clone MODULE FILE URL  downloads that model into down.img, and uploads it again
"""

import builtins
import importlib
import json
import logging
import sys
import time
from contextlib import suppress

builtins._ = str
logging.disable(logging.CRITICAL)

import serial  # noqa: E402
from chirp import chirp_common, directory  # noqa: E402

PAUSE_S = 2  # A user's, between two transfers.
_TONES = ("tmode", "rtone", "ctone", "dtcs", "rx_dtcs", "cross_mode", "dtcs_polarity")


def leaves(group, path=""):
    for each in group or ():
        name = f"{path}/{each.get_name()}"
        if hasattr(each, "value") and type(each).__name__.endswith("Setting"):
            yield name, [str(value.get_value()).rstrip() for value in each.values()]
        else:
            yield from leaves(each, name)


def channel(memory, features):
    rest = {
        name: str(value)
        for name, value in vars(memory).items()
        if name not in (*_TONES, "extra", "immutable", "number")
    }
    memory.immutable = []
    hz, offset = int(memory.freq), int(memory.offset)
    shift = {"+": offset, "-": -offset, "split": offset - hz}.get(memory.duplex, 0)
    if memory.tmode == "TSQL" and not features.has_ctone:
        memory.ctone = memory.rtone
    tones = [memory.tmode] * 2
    with suppress(Exception):
        tones = [
            f"{value:.1f}" if kind == "Tone" else f"D{value:03}{polarity}" if kind else ""
            for kind, value, polarity in chirp_common.split_tone_encode(memory)
        ]
    signal = [hz, 0 if memory.duplex == "off" else hz + shift, *tones, memory.mode]
    return {"signal": signal, "rest": rest, "options": dict(leaves(memory.extra))}


def show(path):
    radio = directory.get_radio_by_image(path)
    zones = radio.get_sub_devices() if radio.get_features().has_sub_devices else []
    channels, other = {}, {}
    for position, zone in enumerate(zones or [radio], 1):
        features = zone.get_features()
        low, high = features.memory_bounds
        used = [each for each in map(zone.get_memory, range(low, high + 1)) if not each.empty]
        with suppress(Exception):
            for banks in zone.get_mapping_models():
                for each in used:
                    places = banks.get_memory_mappings(each)
                    other[f"bank {position}:{each.number}"] = [str(b.get_name()) for b in places]
        channels.update({f"{position}:{each.number}": channel(each, features) for each in used})
        for name in features.valid_special_chans:
            with suppress(Exception):
                other[f"special {position}:{name}"] = channel(zone.get_memory(name), features)
    with suppress(Exception):
        other.update(leaves(radio.get_settings()))
    first = (zones or [radio])[0].get_features()
    return {
        "channels": channels,
        "other": other,
        "first": first.memory_bounds[0],
        "bands": first.valid_bands,
        "modes": sorted(first.valid_modes),
        "tones": sorted(first.valid_tmodes),
    }


def groups(path):
    """Each zone or bank with its name, whether that can be set, and its channels."""
    radio = directory.get_radio_by_image(path)

    def used(zone):
        low, high = zone.get_features().memory_bounds
        return [each for each in map(zone.get_memory, range(low, high + 1)) if not each.empty]

    def line(name, memories, named=False):
        listed = [[x.number, int(x.freq), x.name.strip(), x.skip] for x in memories]
        return {"name": str(name).strip("\0\xff "), "named": named, "channels": listed}

    if radio.get_features().has_sub_devices:
        return [line(zone.VARIANT, used(zone), named=True) for zone in radio.get_sub_devices()]
    for model in radio.get_mapping_models():
        if isinstance(model, chirp_common.BankModel):
            held = [(x, [b.get_index() for b in model.get_memory_mappings(x)]) for x in used(radio)]
            return [
                line(
                    b.get_name(),
                    [x for x, at in held if b.get_index() in at],
                    hasattr(b, "set_name"),
                )
                for b in model.get_mappings()
            ]
    return [line("", used(radio))]


def seal(path):
    radio = directory.get_radio_by_image(path)
    radio.update_checksums()
    radio.save_mmap(path)


def clone(path, url):
    kind = type(directory.get_radio_by_image(path))
    kind = next(each for each in kind.__mro__ if each in directory.RADIO_TO_DRV)
    port = serial.serial_for_url(url, timeout=0.25)
    port.log = lambda text: None
    pipe = port
    if kind.NEEDS_COMPAT_SERIAL:
        pipe = Text(port)
    family = getattr(kind, "_DETECTED_BY", None) or kind
    print("send", file=out, flush=True)
    with suppress(NotImplementedError, AttributeError):
        kind = family.detect_from_serial(pipe)
    radio = kind(pipe)
    radio.status_fn = lambda status: None
    radio.sync_in()
    radio.save_mmap("down.img")
    print("receive", file=out, flush=True)
    time.sleep(PAUSE_S)
    port.reset_input_buffer()
    radio.sync_out()
    radio.save_mmap("up.img")


class Text:
    """For drivers from Python 2."""

    def __init__(self, port):
        vars(self)["port"] = port

    def __setattr__(self, name, value):
        setattr(self.port, name, value)

    def __getattr__(self, name):
        return getattr(self.port, name)

    def read(self, size=1):
        return self.port.read(size).decode("latin-1")

    def write(self, data):
        return self.port.write(data.encode("latin-1") if isinstance(data, str) else data)


if __name__ == "__main__":
    what, module, *given = sys.argv[1:]
    out, sys.stdout = sys.stdout, sys.stderr
    importlib.import_module(f"chirp.drivers.{module}")
    if what == "clone":
        clone(*given)
    elif what == "seal":
        seal(*given)
    else:
        json.dump(
            [(groups if what == "groups" else show)(each) for each in given], out, default=int
        )
        out.flush()
