"""Lends this computer's ports to a server. It needs no database."""

import re
import threading
import time
from argparse import Namespace
from contextlib import nullcontext, suppress
from urllib.parse import urlsplit

from programming.cables.far_end import Lender, TurnedAway
from programming.cables.near_end import MOST_CABLES
from programming.cables.port import check_url
from programming.running.awake import awake
from records.findings import Refused, error
from records.terminal import complain, say

_RESTART_S = 3  # A port that has been closed for this long is taken to be done with.


def _checked(args: Namespace) -> list[str]:
    try:
        parts = urlsplit(args.url)
        plain = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        plain = plain and parts.hostname and parts.hostname.encode("idna")
    except ValueError:
        plain = None
    if not plain or parts.username or parts.query or parts.fragment:
        message = "Give the address of Fleetplug's pages, such as https://radios.example.com."
        raise Refused(error("invalid", args.url[:100], message))
    if not re.fullmatch(r"[!-~]{1,200}", args.token):
        raise Refused(error("invalid", "--token", "Get one on the server: fleetplug token USER"))
    if len(devices := list(dict.fromkeys(args.devices))) > MOST_CABLES:
        raise Refused(error("too-large", "The devices", f"Give at most {MOST_CABLES}."))
    for device in devices:
        try:
            check_url(device)
        except ValueError as problem:
            raise Refused(error("invalid", "The device", str(problem))) from None
    if parts.scheme == "http" and parts.hostname not in ("localhost", "127.0.0.1", "::1"):
        complain("Without https, anyone on the way can read the token and the radios' memories.")
    return devices


def cable(args: Namespace) -> None:
    server = re.sub(r"/admin/.*", "", args.url)
    lenders = [Lender(server, args.token, each, say) for each in _checked(args)]
    refusals: list[str] = []

    def lend(lender: Lender) -> None:
        try:
            lender.run()
        except TurnedAway as refusal:
            refusals.append(str(refusal))

    def is_busy() -> bool:
        return any(each.is_busy for each in lenders)

    for each in lenders:
        threading.Thread(target=lend, args=[each], daemon=True).start()
    busy_at = 0.0
    with suppress(KeyboardInterrupt):
        while not refusals:
            with awake() if is_busy() else nullcontext():
                while is_busy():
                    busy_at = time.monotonic()
                    time.sleep(0.2)
            time.sleep(0.2)
    if time.monotonic() - busy_at < _RESTART_S:
        complain("Stopping when the radio is done. Another Ctrl-C stops at once.")
    while time.monotonic() - busy_at < _RESTART_S:
        busy_at = time.monotonic() if is_busy() else busy_at
        time.sleep(0.1)
    if refusals:
        raise Refused(error("invalid", server, refusals[0]))
