"""Settings that are never managed, and settings whose values are not shown.

CHIRP marks neither, so both go by the words in its drivers' names, labels and groups.
"""

import re
from collections.abc import Mapping
from typing import Any

HIDDEN = "(hidden)"
# Calibration, band limits, and what tells one radio or model from another.
_PROTECTED = re.compile(
    r"calib|(?<![a-z])cal(?![a-z])|xtal|rssi\d|bias|^service|^squelch.*\.sql\d|^test\.|powerrank"
    r"|serial(?![ _]?(port|baud|speed|data))|(?<![a-z])(esn|s/n)(?![a-z])|^not\.|^oem_?info"
    r"|limits|unlimit|(band|[tr]x|vhf|uhf|freq)(?!.*time).{0,12}limit|([tr]x|all|work_)range"
    r"|^range\d|^txallow|txlocked|^flock$|^(tx|en)\d{3}$|^[uv][tr]x_(start|stop)|firmware_msg"
    r"|^settings_bands\."
)
_PROTECTED_GROUP = re.compile(
    r"calib|^service|test (mode|freq)|^lock ranges|^oem|model.{0,6}info|limits|^unlock|tx allow"
    r"|freq(uency)? ranges"
)
_SECRET = re.compile(
    r"passw|passcode|pwd|pswd|(?<![a-z])(psw|pw|pin)(?![a-z])|kill|stun|reviv"
    r"|dbd_code|remote_wake|^dtmf2?\.(wakeup|code3)$|crypt.*key"
)


def is_protected(key: str, label: str = "", *groups: str) -> bool:
    named = any(_PROTECTED.search(each.casefold().strip()) for each in (key, label))
    return named or any(_PROTECTED_GROUP.search(each.casefold()) for each in groups)


def is_secret(key: str) -> bool:
    return bool(_SECRET.search(key.casefold()))


def concealed(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {key: HIDDEN if is_secret(key) else value for key, value in settings.items()}


def may_see(user: Any) -> bool:
    return bool(user.has_perm("fleet.change_radio"))
