"""What a driver notes of a radio's firmware, beside its image (promise 12)."""

import ast
import subprocess
from pathlib import Path

import pytest

from programming.families.chirp.driver import ChirpDriver, names_firmware

# The other keys of CHIRP's metadata. None of them comes from the radio.
OTHERS = {"vendor", "model", "rclass", "chirp_version", "image_version", "mem_extra"}


@pytest.mark.parametrize(
    "key",
    [
        "ha1g_firmware",
        "tk11_firmware_version",
        "fw_version",
        "fw_region",
        "tkx80_ver",
        "ft4_subtype",
    ],
)
def test_another_version_in_the_metadata_is_other_firmware(key):
    about = {"prompts": {}, "version": "", "old": False}
    driver = ChirpDriver(None, "Any", about, print)
    driver.header = {"driver": "a:b", "metadata": {key: 0, "chirp_version": "new"}}
    for value, differs in ((1, True), (0, False)):
        stored = {"driver": "a:b", "metadata": {key: value, "chirp_version": "old"}}
        assert bool(driver.other_firmware(b"", b"", stored)) == differs


def metadata_keys(source):
    """Those that it assigns, as in `radio.metadata = {"key": ...}` or `_metadata["key"] = ...`."""
    for node in (x for x in ast.walk(ast.parse(source)) if isinstance(x, ast.Assign)):
        if "metadata" in ast.unparse(target := node.targets[0]):
            keys = node.value.keys if isinstance(node.value, ast.Dict) else []
            keys += [target.slice] if isinstance(target, ast.Subscript) else []
            yield from (each.value for each in keys if isinstance(each, ast.Constant))


@pytest.mark.filterwarnings("ignore:invalid escape")
def test_every_key_that_a_driver_of_this_chirp_notes_is_judged(installed_chirp):
    assert set(metadata_keys("r.metadata = {'a': 1}; r._metadata['b'] = 2")) == {"a", "b"}
    script = "import chirp; print(chirp.__path__[0])"
    folder = subprocess.check_output([installed_chirp[0].python, "-c", script], text=True).strip()
    sources = (each.read_text("utf-8-sig") for each in Path(folder).glob("drivers/*.py"))
    keys = {key for text in sources if "metadata" in text for key in metadata_keys(text)}
    assert {key for key in keys | OTHERS if not names_firmware(key)} == OTHERS
